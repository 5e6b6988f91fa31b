"""The TE LSA for scapy, as far as it takes to reach the delay."""

from typing import Any

from scapy.contrib.ospf import OSPF_Area_Scope_Opaque_LSA
from scapy.fields import PacketListField, ShortField, StrLenField
from scapy.packet import Packet

DELAY_SUB_TLV = 27


class SubTlv(Packet):  # type: ignore[misc]
    fields_desc = (
        ShortField("type", 0),
        ShortField("len", 0),
        StrLenField("value", b"", length_from=lambda tlv: (tlv.len + 3) // 4 * 4),
    )

    def extract_padding(self, rest: bytes) -> tuple[bytes, bytes]:
        return b"", rest


class LinkTlv(Packet):  # type: ignore[misc]
    fields_desc = (
        ShortField("type", 2),
        ShortField("len", 0),
        PacketListField("sub_tlvs", [], SubTlv, length_from=lambda tlv: tlv.len),
    )


def delay_us(lsa: bytes) -> int:
    sub_tlvs: list[Any] = LinkTlv(OSPF_Area_Scope_Opaque_LSA(lsa).data).sub_tlvs
    return next(int.from_bytes(tlv.value[1:]) for tlv in sub_tlvs if tlv.type == DELAY_SUB_TLV)
