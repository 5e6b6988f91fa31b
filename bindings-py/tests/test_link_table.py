"""Which instance is newest (RFC 2328 §13.1, RFC 1142 §7.3.16), and which rows it makes."""

import struct

import pytest

import temetrics as te
from support import (
    ethernet,
    ipv4,
    isis_frame,
    ls_update,
    lsa,
    lsp,
    neighbor,
    pcap,
    pick,
    short_tlv,
    tlv,
    word,
)

H = bytes.fromhex
IDS = short_tlv(6, word(0x0A000001)) + short_tlv(8, word(0x0A000002))


def te_lsa(delay_us, sequence=0x80000001, age=1, area=0):
    body = tlv(2, tlv(1, b"\1") + tlv(2, word(2)) + tlv(27, word(delay_us)))
    return ethernet(ipv4(ls_update(lsa(0x420A, 0x01000001, 1, body, sequence, age), area=area)))


def isis(delay_us, sequence=1, fragment=0, to=2, more=b"", **header):
    body = more + short_tlv(22, neighbor(f"{to:012x}00", short_tlv(33, word(delay_us))))
    return isis_frame(lsp(f"00000000000100{fragment:02x}", body, sequence, **header))


def purge(sequence=1, fragment=0):
    return isis_frame(lsp(f"00000000000100{fragment:02x}", b"", sequence, lifetime=0))


def delays(*frames, times=None, history=False):
    return te.read_links(pcap(frames, times=times), history=history)["delay_us"]


def test_ospf_sequence_numbers_are_signed_and_isis_ones_are_not():
    assert delays(te_lsa(1, 0x00000001), te_lsa(2, 0xFFFFFFFF)) == [1]
    assert delays(isis(1, 0x00000001), isis(2, 0xFFFFFFFF)) == [2]


def test_at_equal_sequence_the_greater_ospf_checksum_wins():
    frames = sorted([te_lsa(1), te_lsa(2)], key=lambda frame: frame[78:80])
    assert delays(*frames) == delays(*reversed(frames)) == delays(frames[1])


def test_at_equal_sequence_two_isis_checksums_are_confusion():
    with pytest.warns(te.InputWarning, match="two checksums"):
        assert delays(isis(1), isis(2)) == []
    assert delays(isis(1), isis(2), isis(3, 2)) == [3]


@pytest.mark.parametrize(
    ("live", "gone", "restarted"),
    [
        (te_lsa(1, 0x80000009), te_lsa(1, 0x80000009, 3600), te_lsa(2)),
        (isis(1, 9), purge(9), isis(2)),
    ],
    ids=["ospf", "isis"],
)
def test_a_withdrawal_outranks_for_a_minute(live, gone, restarted):
    assert delays(live, gone, live, restarted, times=[0, 1, 2, 61]) == []
    assert delays(live, gone, restarted, times=[0, 1, 62]) == [2]
    rows = te.read_links(pcap([live, live, gone, gone]), history=True)
    assert pick(rows, "delay_us", "withdrawn") == [(1, False), (1, True)]


def test_an_instance_outranks_only_for_its_lifetime():
    assert delays(isis(1, 9, lifetime=100), isis(2), times=[0, 99]) == [1]
    assert delays(isis(1, 9, lifetime=100), isis(2), times=[0, 101]) == [2]
    assert delays(te_lsa(1, 0x80000009, 3000), te_lsa(2), times=[0, 601]) == [2]


def test_the_history_has_each_distinct_instance_once():
    assert delays(isis(2, 2), isis(1), isis(2, 2), isis(1), isis(2, 3), history=True) == [2, 1, 2]


def test_areas_are_kept_apart():
    rows = te.read_links(pcap([te_lsa(1), te_lsa(2, area=7)]))
    assert pick(rows, "area", "delay_us") == [("0.0.0.0", 1), ("0.0.0.7", 2)]


def test_fragments_share_a_hostname_and_are_purged_alone():
    frames = [isis(2, fragment=1, to=3), isis(1, more=short_tlv(137, b"r1"))]
    assert te.read_links(pcap(frames), history=True)["hostname"] == ["r1", "r1"]
    assert pick(te.read_links(pcap([*frames, purge(1, 1)])), "hostname", "delay_us") == [("r1", 1)]


def test_a_pseudonode_makes_no_row():
    body = short_tlv(22, neighbor("00000000000200", b"", 0))
    assert len(te.read_links(lsp("0000000000010500", body))) == 0


def asla(head, delay_us=None):
    return short_tlv(16, H(head) + (short_tlv(33, word(delay_us)) if delay_us else b""))


def applications(*fragments):
    lsps = [
        lsp(f"00000000000100{number:02x}", short_tlv(22, neighbor("00000000000200", IDS + subs)))
        for number, subs in enumerate(fragments)
    ]
    return pick(te.read_links(b"".join(reversed(lsps))), "application", "delay_us")


def test_each_application_gets_a_row():
    subs = short_tlv(33, word(1)) + asla("01015080", 2) + asla("810080") + asla("0000", 3)
    assert applications(subs) == [
        (None, 1),
        ("rsvp-te", 1),
        ("sr-policy", 2),
        ("flex-algo", 2),
        ("user-0", 2),
        ("any", 3),
    ]


def test_a_link_goes_on_in_later_fragments_and_the_lowest_counts():
    assert applications(short_tlv(33, word(1)), asla("010010", 2)) == [(None, 1), ("flex-algo", 2)]
    with pytest.warns(te.InputWarning, match="first one counts"):
        assert applications(asla("010010", 2), asla("010010", 3))[1] == ("flex-algo", 2)


def test_conflicting_l_flags_count_as_set():
    subs = short_tlv(33, word(1)) + asla("010010", 2) + asla("810010")
    assert applications(subs) == [(None, 1), ("flex-algo", 1)]


def test_the_ospfv3_e_router_lsa_has_its_own_numbers():
    attributes = tlv(11, H("0400000010000000") + tlv(13, word(7)) + tlv(22, word(9)))
    link = (
        struct.pack("!BBHIII", 1, 0, 30, 4, 5, 0xC0000202) + tlv(24, bytes(15) + b"\1") + attributes
    )
    [row] = te.read_links(lsa(0xA021, 0, 1, H("00000013") + tlv(1, link)))
    columns = (
        "protocol",
        "neighbor",
        "local_addr",
        "igp_metric",
        "application",
        "delay_us",
        "te_metric",
    )
    assert pick([row], *columns) == [("ospfv3", "192.0.2.2", "::1", 30, "flex-algo", 7, 9)]


@pytest.mark.parametrize(
    ("ls_type", "ls_id", "name_type", "name_id", "asbr", "expected"),
    [
        (0x420B, 0x06000001, 0x420A, 0x04000000, tlv(22, word(0xC0000209)), "192.0.2.9"),
        (0xC00D, 1, 0xA00C, 0, tlv(24, bytes(15) + b"\x09"), "::9"),
    ],
)
def test_inter_as_links_and_ospf_hostnames(ls_type, ls_id, name_type, name_id, asbr, expected):
    link = lsa(ls_type, ls_id, 1, tlv(2, tlv(21, word(64500)) + asbr + tlv(27, word(7))))
    rows = te.read_links(link + lsa(name_type, name_id, 1, tlv(7, b"edge1")))
    assert pick(rows, "hostname", "neighbor", "delay_us") == [("edge1", expected, 7)]


def test_bgp_ls_keeps_the_last_word_on_each_link():
    def update(withdrawn=False, **link):
        router = {"protocol": "bgp-ls", "router": "0000.0000.0001", "hostname": "r1"}
        messages = te.encode(router | {"withdrawn": withdrawn, "links": link})
        return b"".join(map(bytes, messages))

    to_2, to_3 = {"neighbor": "0000.0000.0002"}, {"neighbor": "0000.0000.0003"}
    stream = update(**to_2, delay_us=1) + update(**to_3, delay_us=3) + update(**to_2, delay_us=2)
    stream += update(True, **to_3)
    assert pick(te.read_links(stream), "hostname", "area", "delay_us") == [("r1", "L2", 2)]
    assert te.read_links(stream, history=True)["withdrawn"] == [False, False, False, True]
