//! Trace files and frames to samples. Every format but ping's becomes rows of cells under a
//! header, so that columns, units, times and numbers are understood in one place.

mod dates;
mod delimited;
mod file;
mod frame;
mod header;
mod json;
mod links;
mod numbers;
mod ping;
mod plain;
mod plan;
mod records;
mod rows;
mod times;

use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::sync::Arc;

use crate::base::named_enum;
use crate::{Diagnostic, Error, Measure, Result};
pub use file::all as read_to_end;
pub use frame::{Array, Frame};
use rows::Rows;

named_enum! {
    /// How a date such as 01/02/2026 is meant.
    DateOrder, "date order" {
        /// The first of February.
        DayFirst = "dmy",
        /// The second of January.
        MonthFirst = "mdy",
    }
}

/// What a trace cannot say for itself. Most need none of these.
#[derive(Clone, Debug, Default, PartialEq, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TraceOptions {
    /// The unit of values that have none in their header or cell, such as `ms`.
    pub unit: Option<String>,
    /// The time between samples, for a trace without times, such as `10ms`.
    pub interval: Option<String>,
    /// Headers by role: `time`, `link`, `member`, `delay`, `rtt`, `loss` and so on.
    pub columns: Option<BTreeMap<String, String>>,
    /// The role of all columns but the time, each of which is then one link.
    pub wide: Option<String>,
    /// For dates that the data cannot settle.
    pub date_order: Option<DateOrder>,
    /// The decimal mark, `.` or `,`, for numbers that the data cannot settle.
    pub decimal: Option<char>,
    /// The unit of numeric times: `s`, `ms`, `us`, `ns`, or `days` for spreadsheet dates.
    pub time_unit: Option<String>,
    /// The zone of times without an offset, such as `+01:00` or `Europe/Paris`. UTC by default.
    pub timezone: Option<String>,
    /// The code page of a file that is neither UTF-8, UTF-16 nor Windows-1252.
    pub encoding: Option<String>,
}

/// Takes checked samples. Links and members are numbered as they are first met.
pub(crate) trait Sink {
    /// Forgets everything, as the reading starts over.
    fn clear(&mut self);
    fn add(&mut self, link: usize, member: usize, measure: Measure, time_us: i64, value: f64);
    /// One or more delays in order of time, of a link that has no other kind of sample.
    /// `time_us` gives the time of each by its index.
    fn add_delays(&mut self, link: usize, time_us: impl Fn(usize) -> i64, delays_us: &[f64]);
    /// Says that about so many times the samples so far are to come in all.
    fn expect_growth(&mut self, _factor: usize) {}
    fn has_given_up(&self) -> bool {
        false
    }
}

pub(crate) trait File: Read + Seek {}
impl<T: Read + Seek> File for T {}

pub(crate) enum Source<'a> {
    File(&'a mut dyn File),
    Frame(&'a Frame<'a>),
}

/// What a file's spelling has been found, or been said, to mean.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Style {
    date_order: Option<DateOrder>,
    decimal: Option<u8>,
}

/// Why a pass over the rows ends early.
enum Halt {
    /// A later row has settled the style against what earlier rows were read by.
    StartOver(Style),
    SinkGaveUp,
    Refused(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

type LinkNames = Vec<Option<Arc<str>>>;

pub(crate) fn read(
    source: &mut Source<'_>,
    options: &TraceOptions,
    sink: &mut impl Sink,
) -> Result<(LinkNames, Vec<Diagnostic>)> {
    let decimal = match options.decimal {
        Some(mark @ ('.' | ',')) => Some(mark as u8),
        Some(_) => {
            return Err(
                Error::usage("bad-value", "the decimal mark is \".\" or \",\"").at_key("decimal")
            );
        }
        None => None,
    };
    let mut style = Style { date_order: options.date_order, decimal };
    // Each start-over settles one of the two for good, so there are at most three passes.
    loop {
        let mut rows = Rows::new(options, style, sink)?;
        let outcome = match source {
            Source::File(file) => file::read(*file, &mut rows),
            Source::Frame(frame) => frame.read(&mut rows),
        };
        match outcome {
            Ok(()) | Err(Halt::SinkGaveUp) => return rows.finish(),
            Err(Halt::StartOver(settled)) => style = settled,
            Err(Halt::Refused(error))
                if matches!(error.kind(), crate::ErrorKind::Io | crate::ErrorKind::Usage) =>
            {
                return Err(error);
            }
            Err(Halt::Refused(error)) => return Err(error.of_kind(crate::ErrorKind::Trace)),
        }
        sink.clear();
    }
}
