#![doc = include_str!("../README.md")]

// Each module uses only those above it.
mod base;

mod metric;

mod wire;

mod input;

mod dissect;

mod lsdb;

mod advertise;

mod trace;

mod analysis;

pub use advertise::{Advertisement, Advertiser, Measure, Outcome, Policy, Reason};
pub use analysis::{
    Audit, AuditOptions, Cost, Finding, FrontRow, NetworkPath, PathCheck, PathOptions, PathSearch,
    Score, TuneOptions, Tuning, TuningScore,
};
pub use base::diagnostic::{Diagnostic, Severity};
pub use base::error::{Error, ErrorKind, Result};
pub use base::time::Timestamp;
pub use dissect::Field;
pub use input::{Decoded, Input, InputKind, decode};
pub use lsdb::{Links, Network};
pub use metric::{Bandwidth, Delay, Loss, Metric, MetricKind, Metrics};
pub use trace::{
    AdvertisementRow, DateOrder, IntervalRow, Replay, SampleRow, SummaryRow, Trace, TraceOptions,
    replay,
};
pub use wire::{Application, Area, Carrier, Link, Message, NodeId, Protocol, encode, to_pcap};

/// What the Python and JavaScript bindings need beyond the API. It may change in any release.
#[doc(hidden)]
pub mod bindings {
    pub use crate::base::document::float;
    pub use crate::base::{export, table, text, units};
    pub use crate::dissect::MessageJson;
    pub use crate::input::open_file;
    pub use crate::trace::read::{Array, Frame, read_to_end};
    pub use crate::wire::{MessageParts, encode_value};
}
