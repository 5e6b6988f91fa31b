//! The link-state database: the newest instances, and the links in them.

mod contents;
mod current;
mod database;
mod instance;
mod rejected;
mod router;

use foldhash::HashMap;

use crate::{Area, Diagnostic, Input, Link, NodeId, Protocol, Result};
pub(crate) use database::Database;
pub(crate) use rejected::{Fault, Rejected};

/// A link table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Links {
    /// One for each directed link, topology and application.
    pub rows: Vec<Link>,
    /// What was left out or found wrong.
    pub diagnostics: Vec<Diagnostic>,
}

/// One protocol's area or level.
pub(crate) type Domain = (Protocol, Option<Area>);

/// A LAN as its links name it: the pseudonode or designated router, and for OSPFv3 that
/// router's interface.
pub(crate) type LanId = (NodeId, u32);

/// The current links, with what a path needs to know beyond them.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) links: Vec<Link>,
    pub(crate) routers: HashMap<(Domain, NodeId), RouterFacts>,
    /// The routers on each LAN whose own LSP or LSA was seen; none, once that is withdrawn.
    pub(crate) lans: HashMap<(Domain, LanId), Vec<NodeId>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RouterFacts {
    pub(crate) hostname: Option<std::sync::Arc<str>>,
    /// IS-IS: the TE router ID, by which OSPF knows the same router.
    pub(crate) address: Option<std::net::Ipv4Addr>,
    pub(crate) overloaded: Vec<u16>,
    /// Its LSP number 0 is purged, which voids the others for routing (RFC 1142 §7.2.5).
    pub(crate) is_void: bool,
    /// Whom its Router-LSAs list.
    pub(crate) adjacent: Vec<NodeId>,
}

impl Network {
    /// The current links.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// What was left out or found wrong.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl Link {
    pub(crate) fn domain(&self) -> Domain {
        (self.protocol, self.area)
    }

    /// Which of the neighbour's rows towards this router may be this link's other direction.
    /// `outward` has this router's rows towards the neighbour, this one among them.
    pub(crate) fn ways_back<'a>(&self, outward: &[&Self], inward: &[&'a Self]) -> Vec<&'a Self> {
        let is_pair = |a: &Self, b: &Self| {
            let by_address =
                |a: &Self, b: &Self| a.remote_addr.is_some() && a.remote_addr == b.local_addr;
            by_address(a, b) || by_address(b, a) || (a.remote_id != 0 && a.remote_id == b.local_id)
        };
        let own: Vec<_> = inward.iter().copied().filter(|back| is_pair(self, back)).collect();
        let is_free = |back: &&Self| {
            !outward.iter().any(|other| other.key() != self.key() && is_pair(other, back))
        };
        if own.is_empty() { inward.iter().copied().filter(is_free).collect() } else { own }
    }
}

impl Input<'_> {
    /// The links of the newest instances, less what was flushed or purged, sorted by router.
    pub fn links(self) -> Result<Links> {
        self.network()
            .map(|network| Links { rows: network.links, diagnostics: network.diagnostics })
    }

    /// The links of every distinct instance, in the order met.
    pub fn link_history(self) -> Result<Links> {
        let (mut database, diagnostics) = Database::read(self, true)?;
        Ok(Links { rows: database.take_history().0, diagnostics: diagnostics.finish() })
    }

    /// The current links, ready for path questions.
    pub fn network(self) -> Result<Network> {
        let (database, diagnostics) = Database::read(self, false)?;
        Ok(database.into_network(diagnostics))
    }
}
