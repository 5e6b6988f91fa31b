"""Every way to write the same octets gives the same message."""

import base64
import gzip
import textwrap

import pytest

import temetrics as te
from support import (
    LSA,
    LSP,
    UPDATE,
    ethernet,
    ipv4,
    isis_frame,
    ls_update,
    lsa,
    lsp,
    neighbor,
    pcap,
    short_tlv,
    tlv,
    word,
)

# Its last rows spell hex digits, so that a text column would pass for data.
NAMED = lsp("0000000000010000", short_tlv(137, b"face 0123456789abcdef0123456789ab cd ef 12"))
ZEROS = lsp("0000000000010000", short_tlv(8, bytes(101)))


def dump(data, offset, group=1, text="  {}", width=16, swap=False):
    lines = []
    for at in range(0, len(data), width):
        row = data[at : at + width]
        groups = [row[i : i + group][:: -1 if swap else 1].hex() for i in range(0, len(row), group)]
        shown = "".join(chr(octet) if 32 <= octet < 127 else "." for octet in row)
        columns = width * 2 + width // group - 1
        lines.append(offset.format(at) + " ".join(groups).ljust(columns) + text.format(shown))
    return "\n".join(lines) + "\n"


def squeezed(data):
    """As hexdump and od print by default: little-endian words, and * for repeats."""
    padded, lines, last = data + bytes(len(data) % 2), [], None
    for line in dump(padded, "{:07x} ", 2, "", swap=True).splitlines():
        lines += [line] if line[8:] != last else [] if lines[-1] == "*" else ["*"]
        last = line[8:]
    return "\n".join([*lines, f"{len(data):07x}"])


def wrapped(text, width, prefix=""):
    return "".join(f"{prefix}{text[at : at + width]}\n" for at in range(0, len(text), width))


def c_array(data):
    rows = textwrap.wrap(", ".join(f"0x{octet:02x}" for octet in data), 48)
    body = "".join(f"{row} /* ..ab.. */\n" for row in rows)
    return f"/* Frame (60 bytes) */\nstatic const unsigned char pkt1[{len(data)}] = {{\n{body}}};"


FORMS = {
    "tcpdump -x": lambda d: "12:00:01.5 IS-IS, length 472\n" + dump(d, "\t0x{:04x}:  ", 2, ""),
    "tcpdump -X": lambda d: dump(d, "\t0x{:04x}:  ", 2),
    "wireshark": lambda d: dump(d, "{:04x}   ", text="   {}"),
    "collapsed spaces": lambda d: "\n".join(
        " ".join(x.split()) for x in dump(d, "{:04x} ").split("\n")
    ),
    "xxd": lambda d: dump(d, "{:08x}: ", 2),
    "xxd -e": lambda d: dump(d, "{:08x}: ", 4, swap=True),
    "od -t x1z": lambda d: dump(d, "{:07o} ", text="  >{}<") + f"{len(d):07o}\n",
    "od -A d": lambda d: dump(d, "{:07d} ", text=""),
    "hexdump -C": lambda d: dump(d, "{:08x}  ", text="  |{}|") + f"{len(d):08x}\n",
    "hexdump": squeezed,
    "logged dump": lambda d: dump(d, "Dec 21 10:00:01 r1 isisd[77]: 0x{:04x}: "),
    "pager": lambda d: dump(d, "{:04x}  ").replace("\n0020", "\n --More-- \n0020"),
    "double spacing": lambda d: dump(d, "{:08x}: ", 2).replace("\n", "\n\n"),
    "dated dump": lambda d: dump(d, "[Mon Dec 21 05:20:56 2026] {:04x}  "),
    "epoch prefix": lambda d: f"received at 1797830456123\n1797830456 {d.hex()}",
    "shortened value": lambda d: f"Data: {d.hex()[:70]}…\n\n" + dump(d, "{:04x}  "),
    "hexlify": lambda d: repr(d.hex().encode()),
    "colons": lambda d: d.hex(":"),
    "wrapped colons": lambda d: wrapped(d.hex(":"), 40),
    "short colons": lambda d: ":".join(f"{octet:x}" for octet in d),
    "dashes": lambda d: d.hex("-").upper(),
    "0x": lambda d: "0x" + d.hex(),
    "0x list": lambda d: "data = bytes([" + ", ".join(map(hex, d)) + "])",
    "C array": c_array,
    "escapes": lambda d: "".join(f"\\x{octet:02x}" for octet in d),
    "python": lambda d: f">>> packet\n{d!r}\n>>> ",
    "python lines": lambda d: (
        "x = (\n" + "".join(f"  {d[i : i + 9]!r}\n" for i in range(0, len(d), 9)) + ")"
    ),
    "base64": base64.b64encode,
    "wrapped base64": lambda d: wrapped(base64.b64encode(d).decode(), 28),
    "snmp": lambda d: (
        "OSPF-MIB::ospfLsdbAdvertisement.0.0.0.0 = Hex-STRING: " + wrapped(d.hex(" "), 48)
    ),
    "mid-octet": lambda d: wrapped(d.hex(), 37, "    "),
    "prompt": lambda d: f"ce1# show raw\n{d.hex(' ')}\nce1#",
    "log": lambda d: wrapped(d.hex(" "), 48, "2026-12-21 10:00:01 r1 isisd[77]: "),
    "length": lambda d: f"rx on eth0 len {len(d)} {d.hex(' ')}",
    "json": lambda d: f'{{"seq": 12, "raw": "{d.hex()}"}}',
    "colours": lambda d: f"\x1b[32m{d.hex()}\x1b[0m",
    "no-break spaces": lambda d: d.hex(" ").replace(" ", "\xa0"),
    "bom and crlf": lambda d: wrapped(d.hex(), 32).replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda d: dump(d, "{:04x}  ").encode("utf-16"),
    "utf-16 without a mark": lambda d: d.hex().encode("utf-16-be"),
    "binary": lambda d: d,
    "gzip": lambda d: gzip.compress(d.hex().encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    for message in [LSA, LSP, UPDATE, NAMED, ZEROS]:
        assert [found.encode() for found in te.decode(FORMS[form](message))] == [message]


@pytest.mark.parametrize(
    "form", ["tcpdump -X", "wireshark", "C array", "colons", "python", "base64"]
)
def test_several_packets_in_one_paste(form):
    frames = [isis_frame(LSP), ethernet(ipv4(ls_update(LSA))), isis_frame(NAMED)]
    texts = [FORMS[form](frame) for frame in frames]
    paste = (b"\n" if form == "base64" else "\n").join(texts)
    assert [found.encode() for found in te.decode(paste)] == [LSP, LSA, NAMED]


@pytest.mark.parametrize(
    ("data", "protocol"),
    [
        (ls_update(LSA), "ospfv2"),
        (ipv4(ls_update(LSA)), "ospfv2"),
        (ethernet(ipv4(ls_update(LSA))) + b"\xde\xad\xbe\xef", "ospfv2"),
        (LSA[20:], "ospfv2"),
        (LSA[40:], "ospfv2"),
        (tlv(2, tlv(18, word(1) + word(2)) + tlv(27, word(5))), "ospfv3"),
        (LSP[12:], "isis"),
        (short_tlv(22, neighbor("00000000000200", short_tlv(33, word(5)))), "isis"),
        (short_tlv(33, word(5)), "isis"),
        (UPDATE[19:], "bgp-ls"),
        (UPDATE[-12:], "bgp-ls"),
        (UPDATE[-8:], "bgp-ls"),
        (pcap([isis_frame(LSP)]), "isis"),
    ],
)
def test_what_lacks_its_front_or_has_more(data, protocol):
    [message] = te.decode(data.hex())
    assert message.protocol == protocol
    assert message.metrics[0] != te.Metrics()


def test_one_row_whose_text_looks_like_hex():
    [message] = te.decode("0000  21 04 00 31 32 33 fa 02 61 62   !..123..ab", kind="isis")
    assert message.encode().hex() == "210400313233fa026162"


@pytest.mark.parametrize(
    ("paste", "code", "line"),
    [
        ("", "no-data", None),
        ("hello there", "no-data", None),
        (LSP.hex()[:-1], "odd-digits", 1),
        ("\n" + LSP.hex().replace("f", "g", 1), "bad-hex", 2),
        (LSP.hex(" ").replace("fa", "fo"), "bad-hex", 1),
        (LSP.hex()[:-2], "cut-off", 1),
        (
            "".join(x for i, x in enumerate(dump(LSP, "{:04x}  ").splitlines(True)) if i != 2),
            "bad-dump",
            3,
        ),
        ("0000000 0001 0002\n*\n7ffffff\n", "bad-dump", 3),
        ("deadbeef" * 10, "unrecognized", 1),
        (b"\x28\xb5\x2f\xfd" + bytes(20), "compressed", None),
        (lsa(0x2003, 0, 1, bytes(8)).hex(), "ambiguous", 1),
    ],
)
def test_refusals_name_the_cause_and_the_line(paste, code, line):
    with pytest.raises(te.DecodeError) as refusal:
        te.decode(paste)
    assert (refusal.value.code, refusal.value.line) == (code, line)


def test_a_damaged_second_message_is_a_warning():
    with pytest.warns(te.InputWarning, match="cut off"):
        assert len(te.decode(LSP.hex() + "\n\n" + LSP.hex()[:-8])) == 1


def test_a_paste_past_the_limit_is_refused():
    with pytest.raises(te.DecodeError, match="64 MiB"):
        te.decode(b"00" * (33 << 20))


def test_sub_tlvs_with_remarks():
    [message] = te.decode("21 04 00 00 03 e8  delay\n24 04 00 00 00 10", kind="isis")
    assert message.metrics == [te.Metrics(delay_us=1000, loss_raw=16)]
