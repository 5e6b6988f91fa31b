//! Samples out of files and arrays, and their replay through the advertiser.

mod explain;
mod live;
pub(crate) mod read;
mod replay;
mod results;
mod store;

pub use read::{DateOrder, TraceOptions};
pub use replay::replay;
pub(crate) use results::is_anomalous;
pub use results::{AdvertisementRow, IntervalRow, Replay, SummaryRow};
pub(crate) use store::LinkSamples;
pub use store::{SampleRow, Trace};
