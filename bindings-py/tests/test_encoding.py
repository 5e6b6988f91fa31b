"""Descriptions and edits, against messages that the tests build by hand."""

import math
import struct

import pytest

import temetrics as te
from support import LSP, PITFALLS, UPDATE, lsa, lsp, neighbor, pick, short_tlv, tlv, word

H = bytes.fromhex
ENDS = {"local_addr": "10.0.0.1", "remote_addr": "10.0.0.2"}
IDS = short_tlv(6, word(0x0A000001)) + short_tlv(8, word(0x0A000002))
TO_2 = {"neighbor": "0000.0000.0002", **ENDS}
DELAY = short_tlv(33, word(5))


def isis(*links, **router):
    return te.encode({"protocol": "isis", "router": "0000.0000.0001", "links": links, **router})[0]


def ospf(version, link, **router):
    messages = te.encode({"protocol": version, "router": "0.0.0.1", "links": link, **router})
    return [message.encode() for message in messages]


@pytest.mark.parametrize(("code", "topology"), [(22, 0), (23, 0), (222, 2), (223, 2)])
def test_isis_neighbor_tlvs(code, topology):
    value = (topology.to_bytes(2) if topology else b"") + neighbor("00000000000200", IDS + DELAY)
    message = isis(TO_2 | {"delay_us": 5, "tlv": code, "topology": topology})
    assert message.encode() == lsp("0000000000010000", short_tlv(code, value))
    assert pick(message.links, "topology", "delay_us") == [(topology, 5)]


def test_isis_inter_as():
    link = ENDS | {"remote_as": 64500, "remote_asbr": "0.0.0.9", "delay_us": 5}
    subs = IDS + short_tlv(24, word(64500)) + short_tlv(25, word(9)) + DELAY
    body = short_tlv(134, word(1)) + short_tlv(
        141, word(1) + H("00000a00") + bytes([len(subs)]) + subs
    )
    message = isis(link, router_address="0.0.0.1")
    assert message.encode() == lsp("0000000000010000", body)
    assert pick(message.links, "neighbor", "delay_us") == [("0.0.0.9", 5)]


def test_isis_applications():
    sets = [{"names": ["flex-algo", "user-8"], "delay_us": 5}, {"names": "rsvp-te", "legacy": True}]
    subs = IDS + short_tlv(16, H("0102100080") + DELAY) + short_tlv(16, H("810080"))
    assert isis(TO_2 | {"applications": sets}).encode().endswith(subs)


def test_ospfv3_te_with_the_ordinary_attributes():
    link = {
        "neighbor": "0.0.0.2",
        "remote_id": 7,
        "local_addr": "::1",
        "te_metric": 3,
        "delay_us": 5,
    }
    link |= {"admin_group": "0x10", "max_bytes_per_s": 1e8, "unreserved_bytes_per_s": [1] * 8}
    subs = tlv(1, b"\1") + tlv(5, word(3)) + tlv(6, H("4cbebc20")) + tlv(8, H("3f800000") * 8)
    subs += (
        tlv(9, word(16))
        + tlv(18, word(7) + word(2))
        + tlv(19, bytes(15) + b"\1")
        + tlv(27, word(5))
    )
    name = lsa(0xA00C, 0, 1, tlv(7, b"r1"))
    assert ospf("ospfv3", link, hostname="r1") == [lsa(0xA00A, 1, 1, tlv(2, subs)), name]


def test_ospf_applications_and_inter_as():
    link = {"neighbor": "0.0.0.2", "local_id": 4, "applications": {"names": "lfa", "delay_us": 5}}
    masks = H("0400000020000000")
    v2 = (
        H("01000000")
        + word(2)
        + word(4)
        + tlv(9, word(4) + word(0))
        + tlv(10, masks + tlv(12, word(5)))
    )
    v3 = struct.pack("!BBHIII", 1, 0, 10, 4, 0, 2) + tlv(11, masks + tlv(13, word(5)))
    assert ospf("ospfv2", link) == [lsa(0x420A, 0x08000001, 1, tlv(1, v2))]
    assert ospf("ospfv3", link) == [lsa(0xA021, 1, 1, H("00000013") + tlv(1, v3))]
    subs = tlv(1, b"\1") + tlv(21, word(1)) + tlv(24, bytes(16))
    assert ospf("ospfv3", {"remote_as": 1, "remote_asbr": "::"}) == [
        lsa(0xA00D, 1, 1, tlv(2, subs))
    ]


def test_an_edit_keeps_unknown_tlvs_and_mends_lengths():
    second = neighbor("00000000000300", short_tlv(33, word(2000)), 20)
    first = neighbor("00000000000200", H("2104000003e8fa00240400000001"))
    edited = te.decode(LSP)[0].replace(0, loss_raw=1, sequence=2)
    assert edited.encode() == lsp("0000000000010000", short_tlv(22, first + second), 2)


def test_an_edit_sends_four_octets_for_five():
    message = te.decode(PITFALLS[7])[0]
    assert message.encode().hex() == PITFALLS[7]
    assert message.replace(0, delay_us=1).encode().hex().endswith("25044cbebc20210400000001")


def test_edits_reach_into_applications_and_updates():
    for given, link in [(PITFALLS[11], 0), (PITFALLS[12], 1), (PITFALLS[13], 1), (UPDATE, 0)]:
        edited = te.decode(given)[0].replace(link, utilized_bytes_per_s=8)
        [again] = te.decode(edited.encode())
        assert (again.metrics[link].utilized_bytes_per_s, again.diagnostics) == (8, [])


def filler(octets):
    return {"other": {"type": 250, "hex": "00" * (octets - 2)}}


def test_a_neighbor_never_outgrows_its_tlv():
    full = isis(TO_2 | filler(244 - 12))
    for attempt in [
        lambda: full.replace(delay_us=1),
        lambda: isis(TO_2 | filler(245 - 12)),
        lambda: isis(TO_2 | filler(243 - 12) | {"topology": 2}),
    ]:
        with pytest.raises(te.EncodeError) as refusal:
            attempt()
        assert refusal.value.code == "too-long"


def test_neighbors_that_outgrow_one_tlv_move_to_a_second():
    message = isis(TO_2 | filler(100), TO_2 | filler(107) | {"neighbor": "0000.0000.0003"})
    assert [field.code for field in message.fields] == [None, 22]
    [edited] = te.decode(message.replace(0, delay_us=1).encode())
    assert [field.code for field in edited.fields] == [None, 22, 22]
    assert (edited.links["delay_us"], edited.diagnostics) == ([1, None], [])


@pytest.mark.parametrize("value", [-1, math.nan, math.inf])
@pytest.mark.parametrize("column", ["delay_us", "loss_pct", "residual_bytes_per_s"])
def test_what_is_no_measurement_is_refused(column, value):
    with pytest.raises(te.EncodeError, match=column):
        te.Metrics(**{column: value})


def test_isis_metrics_need_both_addresses():
    with pytest.raises(te.EncodeError, match="RFC 8570 §3"):
        isis({"neighbor": "0000.0000.0002", "local_addr": "10.0.0.1", "delay_us": 1})


def test_a_mistyped_key_has_its_line_and_a_suggestion():
    text = 'protocol = "isis"\nrouter = "0000.0000.0001"\n[[links]]\n\ndelay_ms = 1\n'
    with pytest.raises(te.EncodeError, match=r'line 5: links.0..delay_ms: .* "delay_us"'):
        te.encode(text)


def test_fields_have_their_octets_and_bits():
    sub_tlv = te.decode(PITFALLS[0])[0].fields[1].children[2].children[3]
    assert (sub_tlv.metric, sub_tlv.offset, sub_tlv.length) == ("delay", 40, 6)
    assert [(f.name, f.offset, f.bits, f.value) for f in sub_tlv.children[2:]] == [
        ("A", 42, (0, 1), 1),
        ("Reserved", 42, (1, 7), 0),
        ("Delay", 43, (0, 24), 1000),
    ]


def test_special_values_are_spelled_out():
    text = str(te.decode("210400ffffff230400000000240400ffffff", kind="isis")[0])
    assert all(part in text for part in ["at least 16.777215 s", "not measured", "all ones"])


def test_a_name_in_a_legacy_code_page_is_not_guessed():
    text = 'protocol = "isis"\nrouter = "0000.0000.0001"\nhostname = "Москва"\n'
    assert te.encode(text.encode("utf-16"))[0].hostname == "Москва"
    with pytest.raises(te.EncodeError, match=r"line 3: hostname: .* UTF-8"):
        te.encode(text.encode("cp1251"))


def test_an_edit_must_say_which_of_several_links_it_means():
    with pytest.raises(te.UsageError, match="link="):
        te.decode(LSP)[0].replace(delay_us=1)
    assert te.decode(LSP)[0].replace(sequence=9).sequence == 9
