//! The sub-TLVs of one link.

use std::net::IpAddr;

use super::next_sound;
use crate::base::diagnostic::Diagnostics;
use crate::wire::codes::{Body, LOCAL_ID, REMOTE_ID, Role};
use crate::wire::layout::{address, number};
use crate::wire::link::Attributes;
use crate::wire::rows::{Asla, Entry};
use crate::wire::tlv::{AslaHeader, Tlv, Tlvs};
use crate::wire::{NodeId, Protocol, isis, ospf};
use crate::{Bandwidth, Metric, MetricKind, Severity};

impl Entry {
    pub(super) fn read_attributes(&mut self, mut tlvs: Tlvs<'_>, diagnostics: &mut Diagnostics) {
        while let Some((role, tlv)) = next_sound(&mut tlvs, diagnostics) {
            let link = &mut self.link;
            match role {
                Role::Metric(kind) => link.attributes.read_metric(kind, &tlv, diagnostics),
                Role::TeMetric | Role::MaxBandwidth => {
                    link.attributes.read_other(role, &tlv, diagnostics)
                }
                Role::LocalAddress => prefer_ipv4(&mut link.local_addr, first_address(&tlv)),
                Role::RemoteAddress => prefer_ipv4(&mut link.remote_addr, first_address(&tlv)),
                Role::LinkType => link.is_lan = tlv.value == [ospf::TRANSIT],
                // OSPFv3 disregards the Link ID (RFC 5329 §4.1).
                Role::LinkId if link.protocol != Protocol::Ospfv3 => {
                    link.neighbor.get_or_insert(NodeId::Ipv4(number(tlv.value).into()));
                }
                Role::NeighborId if link.neighbor.is_none() => {
                    link.remote_id = ospf::NEIGHBOR_ID[0].number(tlv.value);
                    link.neighbor = Some(NodeId::Ipv4(ospf::NEIGHBOR_ID[1].ipv4(tlv.value)));
                }
                Role::RemoteAsbr => match (link.neighbor, first_address(&tlv)) {
                    (None | Some(NodeId::Ipv6(_)), Some(IpAddr::V4(id))) => {
                        link.neighbor = Some(NodeId::Ipv4(id))
                    }
                    (None, Some(IpAddr::V6(id))) => link.neighbor = Some(NodeId::Ipv6(id)),
                    _ => {}
                },
                Role::InterfaceIds if link.local_id == 0 => {
                    link.local_id = LOCAL_ID.number(tlv.value);
                    if link.remote_id == 0 {
                        link.remote_id = REMOTE_ID.number(tlv.value);
                    }
                }
                // One octet is an IS-IS narrow metric of six bits (RFC 7752 §3.3.2.4).
                Role::IgpMetric if tlv.value.len() == 1 => {
                    link.igp_metric = Some(number(tlv.value) & 0x3f)
                }
                Role::IgpMetric => link.igp_metric = Some(number(tlv.value)),
                Role::Topology => {
                    link.topology = isis::TOPOLOGY.number(tlv.value) as u16 & isis::TOPOLOGY_BITS
                }
                Role::Asla => self.aslas.extend(read_asla(tlv, diagnostics)),
                _ => {}
            }
        }
    }
}

#[inline]
fn first_address(tlv: &Tlv<'_>) -> Option<IpAddr> {
    match *tlv.body() {
        Body::One(format) | Body::List(format) => address(format, tlv.value),
        _ => None,
    }
}

#[inline]
fn prefer_ipv4(kept: &mut Option<IpAddr>, found: Option<IpAddr>) {
    if matches!((*kept, found), (None, _) | (Some(IpAddr::V6(_)), Some(IpAddr::V4(_)))) {
        *kept = found;
    }
}

fn read_asla(tlv: Tlv<'_>, diagnostics: &mut Diagnostics) -> Option<Asla> {
    let mut tlvs = tlv.children()?;
    let header = AslaHeader::read(tlv.value, tlvs.scope.framing)?;
    let mut asla = Asla {
        offset: tlv.offset,
        masks: header.masks(),
        is_for_any: header.standard_mask.is_empty() && header.user_mask.is_empty(),
        uses_legacy: header.uses_legacy,
        attributes: Attributes::default(),
    };
    if !tlvs.rest.is_empty() && (asla.uses_legacy || (asla.masks == [0, 0] && !asla.is_for_any)) {
        let cause =
            if asla.uses_legacy { "the L flag is set" } else { "the masks name no application" };
        diagnostics.at(tlv.range(), Severity::Warning, "unused-attributes", || {
            format!("{cause}, so the attributes nested here are not used")
        });
    }
    while let Some((role, tlv)) = next_sound(&mut tlvs, diagnostics) {
        match role {
            Role::Metric(kind) => asla.attributes.read_metric(kind, &tlv, diagnostics),
            _ => asla.attributes.read_other(role, &tlv, diagnostics),
        }
    }
    Some(asla)
}

impl Attributes {
    #[inline(always)]
    fn read_metric(&mut self, kind: MetricKind, tlv: &Tlv<'_>, diagnostics: &mut Diagnostics) {
        if self.metrics.contains(kind) {
            return report_duplicate(*tlv, diagnostics);
        }
        let (sent, used) = (tlv.metric_words(), kind.used_bits());
        let words = [sent[0] & used[0], sent[1] & used[1]];
        self.metrics.set_words(kind, words);
        if words != sent
            || tlv.value.len() == 5
            || oddity(Metric::from_words(kind, words)).is_some()
        {
            self.has_reserved_bits |= words != sent;
            report_oddities(Metric::from_words(kind, words), words != sent, *tlv, diagnostics);
        }
    }

    #[inline(always)]
    fn read_other(&mut self, role: Role, tlv: &Tlv<'_>, diagnostics: &mut Diagnostics) {
        match role {
            Role::TeMetric if self.te_metric.is_none() => self.te_metric = Some(number(tlv.value)),
            Role::MaxBandwidth if self.max_bandwidth.is_none() => {
                let bandwidth = Bandwidth(f32::from_bits(number(tlv.value)));
                self.max_bandwidth = Some(bandwidth);
                if !bandwidth.is_valid() {
                    let (severity, code, fault) = BAD_BANDWIDTH;
                    diagnostics
                        .at(tlv.range(), severity, code, || format!("Maximum Bandwidth {fault}"));
                }
            }
            Role::TeMetric | Role::MaxBandwidth => report_duplicate(*tlv, diagnostics),
            _ => {}
        }
    }
}

type Oddity = (Severity, &'static str, &'static str);
const BAD_BANDWIDTH: Oddity =
    (Severity::Warning, "bad-bandwidth", "is negative, infinite or not a number");

#[inline(always)]
fn oddity(metric: Metric) -> Option<Oddity> {
    match metric {
        Metric::MinMaxDelay { min, max, .. } if min > max => Some((
            Severity::Warning,
            "min-above-max",
            "has its minimum above its maximum; both are kept as sent",
        )),
        Metric::Loss { loss, .. } if loss > crate::Loss::MAX => Some((
            Severity::Note,
            "loss-undefined",
            "is all ones, which is no percentage; drafts used it for \"not measured\"",
        )),
        Metric::ResidualBandwidth(rate)
        | Metric::AvailableBandwidth(rate)
        | Metric::UtilizedBandwidth(rate) => (!rate.is_valid()).then_some(BAD_BANDWIDTH),
        _ => None,
    }
}

#[cold]
fn report_oddities(
    metric: Metric,
    has_reserved_bits: bool,
    tlv: Tlv<'_>,
    diagnostics: &mut Diagnostics,
) {
    let reserved = (Severity::Note, "reserved-bits", "has reserved bits set; they are ignored");
    let five_octets = (
        Severity::Warning,
        "five-octet-bandwidth",
        "has the five octets that RFC 7810 drew; RFC 8570 sends four",
    );
    let oddities = [
        has_reserved_bits.then_some(reserved),
        tlv.is_five_octet_bandwidth().then_some(five_octets),
        oddity(metric),
    ];
    for (severity, code, fault) in oddities.into_iter().flatten() {
        diagnostics
            .at(tlv.range(), severity, code, || format!("{} {fault}", metric.kind().title()));
    }
}

#[cold]
fn report_duplicate(tlv: Tlv<'_>, diagnostics: &mut Diagnostics) {
    diagnostics.at(tlv.range(), Severity::Warning, "duplicate", || {
        format!("{} is repeated; the first one counts", tlv.spec.map_or("", |spec| spec.name))
    });
}
