"""Capture formats, link layers and damage."""

import gzip
import struct
import subprocess
from datetime import UTC, datetime

import pytest

import temetrics as te
from support import (
    COMMAND,
    LSA,
    LSP,
    ethernet,
    ipv4,
    ipv6,
    isis_frame,
    ls_update,
    lsa,
    pcap,
    tlv,
    word,
)

H = bytes.fromhex
V3 = lsa(0xA00A, 1, 1, tlv(2, tlv(18, word(1) + word(2)) + tlv(27, word(5))))
IP = ipv4(ls_update(LSA))
V3_UPDATE = ls_update(V3, version=3)
WITH_MD5 = bytearray(ls_update(LSA) + bytes(range(16)))
WITH_MD5[15], WITH_MD5[19] = 2, 16


def found(capture):
    return [message.encode() for message in te.decode(capture)]


@pytest.mark.parametrize(
    ("link_type", "frame", "message"),
    [
        (1, ethernet(H("00640800") + IP, 0x8100), LSA),
        (1, ethernet(H("006481000065") + isis_frame(LSP)[12:], 0x88A8), LSP),
        (1, ethernet(H("00010040000201ff") + IP, 0x8847), LSA),
        (1, ethernet(H("000201ff00000000") + isis_frame(LSP), 0x8847), LSP),
        (1, ethernet(ipv4(H("2000080000000007") + IP, 47)), LSA),
        (1, ethernet(ipv4(H("000000fe") + LSP, 47)), LSP),
        (1, ethernet(ipv4(H("100088be00000001") + bytes(8) + isis_frame(LSP), 47)), LSP),
        (1, ethernet(ipv4(bytes(WITH_MD5))), LSA),
        (1, ethernet(ipv6(V3_UPDATE + H("00010030") + bytes(44)), 0x86DD), V3),
        (
            1,
            ethernet(ipv6(H("3300") + bytes(6) + H("5904") + bytes(22) + V3_UPDATE, 0), 0x86DD),
            V3,
        ),
        (0, H("02000000") + IP, LSA),
        (108, H("00000018") + ipv6(V3_UPDATE), V3),
        (9, H("ff030021") + IP, LSA),
        (9, H("0023") + LSP, LSP),
        (101, IP, LSA),
        (104, H("8f00fefe00") + LSP, LSP),
        (107, H("184103cc") + IP, LSA),
        (107, H("184103") + LSP, LSP),
        (113, bytes(14) + H("0004fefe03") + LSP, LSP),
        (276, H("0044") + bytes(18) + H("fefe03") + LSP, LSP),
        (178, H("4d4743800003010100") + ethernet(IP), LSA),
        (178, H("4d47430202000000") + IP, LSA),
    ],
)
def test_link_layers(link_type, frame, message):
    assert found(pcap([frame], link_type)) == [message]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("nano", [False, True])
def test_byte_orders_and_resolutions(order, nano):
    [message] = te.decode(pcap([ethernet(IP)], order=order, nano=nano, times=[86400.25]))
    assert message.time == datetime(1970, 1, 2, 0, 0, 0, 250000, UTC)


def section(order, interfaces, packets):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        length = struct.pack(order + "I", len(body) + 12)
        return struct.pack(order + "I", kind) + length + body + length

    data = block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1))
    for link_type, resolution, offset in interfaces:
        options = struct.pack(order + "HHB3xHHqI", 9, 1, resolution, 14, 8, offset, 0)
        data += block(1, struct.pack(order + "HHI", link_type, 0, 0) + options)
    data += block(0x0BAD, b"anything")
    for interface, ticks, frame in packets:
        fields = interface, *divmod(ticks, 2**32), len(frame), len(frame)
        data += block(6, struct.pack(order + "5I", *fields) + frame)
    return data


def test_pcapng_sections_have_their_own_interfaces():
    first = section(
        "<", [(1, 6, 0), (101, 9, 0)], [(1, 5 * 10**9, IP), (0, 10**6, isis_frame(LSP))]
    )
    second = section(">", [(101, 0x80 | 10, 100)], [(0, 2048, IP)])
    messages = te.decode(gzip.compress(first + second))
    assert [(m.encode(), m.time.timestamp()) for m in messages] == [(LSA, 5), (LSP, 1), (LSA, 102)]


def test_fragments_are_joined_in_any_order():
    update = ls_update(LSA)
    v4 = [ipv4(update[48:], fragment=6), ipv4(update[:48], fragment=0x2000)]
    v6 = [H("59000001") + word(9) + V3_UPDATE[:24], H("59000018") + word(9) + V3_UPDATE[24:]]
    frames = [v4[0], ipv6(v6[0], 44), v4[0], v4[1], ipv6(v6[1], 44)]
    assert found(pcap(frames, 101)) == [LSA, V3]
    with pytest.warns(te.InputWarning, match="1 fragmented IP datagram never"):
        assert found(pcap([IP, v4[0]], 101)) == [LSA]


@pytest.mark.parametrize(
    ("capture", "warning"),
    [
        (pcap([IP, IP], 101)[:-5], "cut off"),
        (section("<", [(101, 6, 0)], [(0, 0, IP)] * 2)[:-9], "cut off"),
        (gzip.compress(pcap([IP], 101))[:-4], "cut off"),
        (pcap([IP], 101) + bytes(8) + b"\xff" * 40, "above the limit"),
        (pcap([ipv4(ls_update(LSA, LSA))[:-10]], 101), "inside LSA 2 of 2"),
        (
            pcap([IP, ipv4(H("00b3c000") + bytes(8) + b"\x50" + bytes(7), 6)], 101),
            "BGP .* not read",
        ),
        (pcap([ethernet(IP), ethernet(H("00018100") * 40 + IP, 0x8100)]), "32 headers"),
    ],
)
def test_what_is_whole_is_read_with_a_warning(capture, warning):
    with pytest.warns(te.InputWarning, match=warning):
        assert found(capture) == [LSA]


def test_a_capture_without_metrics_says_what_it_holds():
    hello = ipv4(b"\x02\x01" + bytes(42))
    capture = pcap([hello, hello, ipv4(ls_update(lsa(0x0201, 1, 1, bytes(4))))], 101)
    with pytest.warns(te.InputWarning, match="holds 2 OSPF hellos, 1 Router-LSA"):
        assert len(te.read_links(capture)) == 0


def test_a_gzip_bomb_is_refused():
    with pytest.raises(te.DecodeError, match="expands more than"):
        te.decode(gzip.compress(pcap([bytes(1 << 20)] * 80)))


def test_standard_input_prints_as_packets_arrive():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([COMMAND, "decode", "-"], **pipes) as process:
        process.stdin.write(pcap([isis_frame(LSP)]))
        process.stdin.flush()
        assert b"0000.0000.0001.00-00" in process.stdout.readline()
        assert process.poll() is None
        process.stdin.close()
    assert process.returncode == 0
