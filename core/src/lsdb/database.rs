//! Takes in messages one by one. Without the history it holds one instance of each, so its size
//! is the network's and not the capture's.

use std::ops::Range;

use foldhash::HashMap;

use super::instance::{Instance, Seen, Verdict};
use super::router::Router;
use crate::base::diagnostic::Diagnostics;
use crate::wire::content::Content;
use crate::wire::ospf::LsaKind;
use crate::wire::rows::{Entry, join_continued};
use crate::wire::view::Context;
use crate::wire::{Form, View, isis, ospf};
use crate::{Area, Input, Link, NodeId, Protocol, Result, Timestamp};

/// What makes two messages instances of one LSA or LSP.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key {
    /// The protocol, the area or level, and the LS type.
    scope: u64,
    /// The router and Link State ID, or the LSP ID.
    id: u64,
    instance: u32,
}

impl Key {
    #[inline]
    fn of(view: &View<'_>) -> Option<Self> {
        let area = match (view.form, view.area()) {
            (Form::Lsa(version), _) if version.has_as_scope(view.bytes) => 0,
            (_, Some(Area::Ospf(id))) => 1 << 32 | u64::from(id.to_bits()),
            (_, Some(Area::Level(level))) => level.into(),
            (_, None) => 0,
        };
        let scope = (view.protocol() as u64) << 56 | area << 16;
        if let Form::Lsa(version) = view.form {
            let id = u64::from(ospf::ROUTER.number(view.bytes)) << 32
                | u64::from(ospf::ID.number(view.bytes));
            return Some(Self {
                scope: scope | u64::from(version.ls_type(view.bytes)),
                id,
                instance: view.context.instance.into(),
            });
        }
        let body = view.lsp_body()?;
        Some(Self {
            scope,
            id: u64::from_be_bytes(*body.first_chunk()?),
            instance: isis::instance(body),
        })
    }

    /// The same for all fragments of one LSP.
    pub(super) fn without_fragment(self) -> Self {
        Self { id: self.id >> 8, ..self }
    }
}

/// The newest instance of one LSA or LSP.
pub(super) struct Held {
    pub(super) key: Key,
    pub(super) instance: Instance,
    pub(super) is_confused: bool,
    /// Its place in `Database::routers`.
    pub(super) router: usize,
    form: Form,
    /// After a purge, which has no body, those of the instance before.
    bytes: Vec<u8>,
    context: Context,
}

impl Held {
    pub(super) fn view(&self) -> View<'_> {
        View { form: self.form, bytes: &self.bytes, context: self.context }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    BadChecksum,
    Malformed,
}

/// One router's messages that were left out, in whole or in part.
pub(crate) struct Rejected {
    pub(crate) fault: Fault,
    pub(crate) link: Link,
    pub(crate) title: String,
    pub(crate) copies: usize,
}

#[derive(Default)]
pub(crate) struct Database {
    pub(super) held: Vec<Held>,
    places: HashMap<Key, u32>,
    pub(super) routers: Vec<Router>,
    router_places: HashMap<(Protocol, Option<NodeId>), usize>,
    /// The current links of BGP-LS by their NLRI, and those without any header by their number.
    pub(super) keyless: HashMap<Vec<u8>, Vec<Link>>,
    pub(super) overloaded_nodes: HashMap<(super::Domain, Option<NodeId>), bool>,
    pub(crate) rejected: Vec<Rejected>,
    rejected_places: HashMap<(Fault, Option<NodeId>), usize>,
    pub(super) latest_time: Option<Timestamp>,
    history: Option<History>,
    content: Content,
}

#[derive(Default)]
struct History {
    rows: Vec<Link>,
    seen: Seen,
    /// Rows by their router's place, to be completed by what arrives later.
    spans: Vec<(usize, Range<usize>)>,
    /// Rows of instances that were already superseded when they arrived.
    stale: Vec<Range<usize>>,
}

impl Database {
    pub(crate) fn read(input: Input<'_>, with_history: bool) -> Result<(Self, Diagnostics)> {
        let mut database = Self { history: with_history.then(History::default), ..Self::default() };
        let diagnostics = input.scan(&mut |view, diagnostics| {
            let errors = diagnostics.errors;
            database.add(&view, diagnostics);
            if diagnostics.errors > errors {
                database.blame(&view, Fault::Malformed);
            }
            Ok(())
        })?;
        Ok((database, diagnostics))
    }

    /// The rows, and which of them arrived after a newer instance.
    pub(crate) fn take_history(&mut self) -> (Vec<Link>, Vec<Range<usize>>) {
        let mut history = self.history.take().unwrap_or_default();
        for (router, span) in history.spans {
            if self.routers[router].knows_anything() {
                history.rows[span].iter_mut().for_each(|link| self.routers[router].complete(link));
            }
        }
        (history.rows, history.stale)
    }

    pub(super) fn router_of(&self, link: &Link) -> Option<&Router> {
        self.router_places.get(&(link.protocol, link.router)).map(|&place| &self.routers[place])
    }

    fn router_place(&mut self, protocol: Protocol, router: Option<NodeId>) -> usize {
        *self.router_places.entry((protocol, router)).or_insert_with(|| {
            self.routers.push(Router::default());
            self.routers.len() - 1
        })
    }

    fn add(&mut self, view: &View<'_>, diagnostics: &mut Diagnostics) {
        self.latest_time = self.latest_time.max(view.context.time);
        if view.checksum_ok() == Some(false) {
            return self.reject(view, diagnostics);
        }
        let Some(key) = Key::of(view) else { return self.add_keyless(view, diagnostics) };
        if matches!(view.form, Form::Lsa(_)) && view.lsa_kind() == LsaKind::Other {
            return;
        }
        let instance = Instance::of(view);
        let place = *self.places.entry(key).or_insert(self.held.len() as u32);
        let verdict = match self.held.get(place as usize) {
            Some(held) => instance.against(&held.instance),
            None => {
                let router = self.router_place(view.protocol(), view.router());
                let (form, context, bytes) = (view.form, view.context, view.bytes.to_vec());
                self.held.push(Held {
                    key,
                    instance,
                    is_confused: false,
                    router,
                    form,
                    bytes,
                    context,
                });
                Verdict::Newer
            }
        };
        let held = &mut self.held[place as usize];
        let is_purge = instance.withdrawn && view.form == Form::Lsp;
        let mut is_repeat = false;
        match verdict {
            Verdict::Same => return,
            Verdict::Older => {}
            Verdict::Confused => held.is_confused = true,
            Verdict::Newer => {
                is_repeat = held.instance.identity() == instance.identity();
                (held.instance, held.is_confused, held.context) = (instance, false, view.context);
                if !is_purge {
                    held.form = view.form;
                    view.bytes.clone_into(&mut held.bytes);
                }
            }
        }
        let Some(history) = &mut self.history else { return };
        // A router that restarts may send an instance that it has sent before.
        if !history.seen.insert(place, instance.identity())
            && (verdict != Verdict::Newer || is_repeat)
        {
            return;
        }

        let router = &mut self.routers[held.router];
        if is_purge && verdict == Verdict::Newer {
            self.content.read(&held.view(), &mut Diagnostics::default());
            for entry in &mut self.content.entries {
                (entry.link.sequence, entry.link.withdrawn) = (view.sequence(), true);
            }
        } else {
            self.content.read(view, diagnostics);
        }
        match (verdict, instance.withdrawn) {
            (Verdict::Newer, false) => router.learn(&self.content, view.area(), place),
            (Verdict::Newer, true) => router.forget(view.area(), place),
            _ => {}
        }
        let (start, mut is_complete) = (history.rows.len(), true);
        join_continued(&mut self.content.entries, diagnostics);
        for mut entry in self.content.entries.drain(..) {
            router.complete(&mut entry.link);
            is_complete &= entry.link.hostname.is_some() && entry.link.igp_metric.is_some();
            match entry.aslas.is_empty() && entry.has_plain_row {
                true => history.rows.push(entry.link),
                false => entry.push_rows(&mut history.rows, diagnostics),
            }
        }
        if verdict == Verdict::Older {
            history.stale.push(start..history.rows.len());
        }
        match history.spans.last_mut() {
            _ if is_complete => {}
            Some((router, span)) if *router == held.router && span.end == start => {
                span.end = history.rows.len()
            }
            _ => history.spans.push((held.router, start..history.rows.len())),
        }
    }

    #[cold]
    fn reject(&mut self, view: &View<'_>, diagnostics: &mut Diagnostics) {
        diagnostics.warn("bad-checksum", || {
            format!("{} has a bad checksum and is left out; decode shows it", view.title())
        });
        self.blame(view, Fault::BadChecksum);
    }

    #[cold]
    fn blame(&mut self, view: &View<'_>, fault: Fault) {
        const MAX_ROUTERS: usize = 1000;
        // The router ID may be what is damaged, so there is no end to the distinct ones.
        let router = view.router().filter(|&id| {
            self.rejected.len() < MAX_ROUTERS
                || self.rejected_places.contains_key(&(fault, Some(id)))
        });
        let place = *self.rejected_places.entry((fault, router)).or_insert_with(|| {
            let link = Link {
                router,
                area: view.area(),
                time: view.context.time,
                ..Link::new(view.protocol())
            };
            self.rejected.push(Rejected { fault, link, title: view.title(), copies: 0 });
            self.rejected.len() - 1
        });
        self.rejected[place].copies += 1;
    }

    /// BGP has no sequence numbers: the last word on each NLRI counts.
    fn add_keyless(&mut self, view: &View<'_>, diagnostics: &mut Diagnostics) {
        let mut content = std::mem::take(&mut self.content);
        content.read(view, diagnostics);
        join_continued(&mut content.entries, diagnostics);
        for node in &content.nodes {
            let place = self.router_place(node.protocol, node.router);
            self.routers[place].learn(&content, node.area, 0);
            self.overloaded_nodes.insert(
                (node.domain(), node.router),
                !node.withdrawn && !content.overloaded.is_empty(),
            );
        }
        content.entries.iter().for_each(|entry| self.add_keyless_entry(entry, view, diagnostics));
        self.content = content;
    }

    fn add_keyless_entry(&mut self, entry: &Entry, view: &View<'_>, diagnostics: &mut Diagnostics) {
        let mut rows = Vec::new();
        entry.push_rows(&mut rows, diagnostics);
        let key = match &view.bytes[entry.nlri.clone()] {
            [] => self.keyless.len().to_be_bytes().to_vec(),
            nlri => nlri.to_vec(),
        };
        let router = self.router_place(entry.link.protocol, entry.link.router);
        if let Some(history) =
            self.history.as_mut().filter(|_| self.keyless.get(&key) != Some(&rows))
        {
            history.spans.push((router, history.rows.len()..history.rows.len() + rows.len()));
            history.rows.extend(rows.iter().cloned());
        }
        self.keyless.insert(key, rows);
    }
}
