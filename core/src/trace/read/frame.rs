//! Columns that are already in memory: data frames and arrays.

use super::plan::Plan;
use super::rows::{Cell, Rows};
use super::{Halt, Sink};
use crate::{Error, Result, Timestamp};

/// Small enough that converted times are still in the cache when the advertiser reads them.
const CHUNK_ROWS: usize = 2048;
const CHUNKS_PER_POLL: usize = 128;

/// One column's values.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Array<'a> {
    /// NaN is no value.
    Floats(&'a [f64]),
    Integers(&'a [i64]),
    /// `i64::MIN` is no time.
    Times {
        ticks: &'a [i64],
        per_second: i64,
    },
    /// Indices into `labels`; a negative one is no value.
    Labels {
        codes: &'a [i64],
        labels: &'a [String],
    },
}

/// Named columns, in one or more batches of rows.
pub struct Frame<'a> {
    /// The headers.
    pub names: Vec<String>,
    /// Each has one array for each name.
    pub batches: Vec<Vec<Array<'a>>>,
    /// Called now and then; an error ends the reading.
    pub poll: &'a dyn Fn() -> Result<()>,
}

#[inline]
fn ticks_to_micros(ticks: i64, per_second: i64) -> i64 {
    match per_second {
        1_000_000 => ticks,
        1_000_000_000 => ticks.div_euclid(1000),
        _ => ticks.saturating_mul(1_000_000 / per_second.max(1)),
    }
}

impl<'a> Array<'a> {
    fn len(self) -> usize {
        match self {
            Self::Floats(values) => values.len(),
            Self::Integers(values)
            | Self::Times { ticks: values, .. }
            | Self::Labels { codes: values, .. } => values.len(),
        }
    }

    #[inline]
    fn cell(self, row: usize) -> Cell<'a> {
        match self {
            Self::Floats(values) => Cell::Number(values[row]),
            Self::Integers(values) => Cell::Integer(values[row]),
            Self::Times { ticks, .. } if ticks[row] == i64::MIN => Cell::Empty,
            Self::Times { ticks, per_second } => {
                Cell::Time(Timestamp(ticks_to_micros(ticks[row], per_second)))
            }
            Self::Labels { codes, labels } => {
                match usize::try_from(codes[row]).ok().and_then(|code| labels.get(code)) {
                    Some(label) if !label.trim().is_empty() => Cell::Text(label.trim().as_bytes()),
                    _ => Cell::Empty,
                }
            }
        }
    }
}

impl Frame<'_> {
    pub(super) fn read(&self, rows: &mut Rows<'_, impl Sink>) -> Result<(), Halt> {
        let length = |batch: &[Array<'_>]| batch.first().map_or(0, |array| array.len());
        for batch in &self.batches {
            if batch.len() != self.names.len()
                || batch.iter().any(|array| array.len() != length(batch))
            {
                let lengths: Vec<_> = batch.iter().map(|array| array.len().to_string()).collect();
                return Err(Error::trace(
                    "ragged-row",
                    format!(
                        "the columns have {} values; make them equally long",
                        lengths.join(", ")
                    ),
                )
                .into());
            }
        }
        let Some(first) = self.batches.iter().find(|batch| length(batch) > 0) else {
            return Ok(());
        };
        let plan = rows.plan(&self.names, |column| first[column].cell(0))?;
        let (mut line, mut chunk) = (0, Chunk::default());
        for batch in &self.batches {
            for (index, start) in (0..length(batch)).step_by(CHUNK_ROWS).enumerate() {
                if index % CHUNKS_PER_POLL == 0 {
                    (self.poll)()?;
                }
                let range = start..length(batch).min(start + CHUNK_ROWS);
                if !chunk.try_whole(&plan, batch, range.clone(), rows)? {
                    for row in range {
                        rows.row(&plan, line + row as u64 + 1, |column| batch[column].cell(row))?;
                    }
                }
            }
            line += length(batch) as u64;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Chunk {
    times_us: Vec<i64>,
    values: Vec<f64>,
}

impl Chunk {
    /// Passes on one link's one series in bulk. Anything irregular in it is left to the rows.
    fn try_whole(
        &mut self,
        plan: &Plan,
        batch: &[Array<'_>],
        range: std::ops::Range<usize>,
        rows: &mut Rows<'_, impl Sink>,
    ) -> Result<bool, Halt> {
        let (Some(time), None, None, [column], false) =
            (plan.time, plan.link, plan.member, &plan.values[..], plan.has_unused_columns)
        else {
            return Ok(false);
        };
        let Some(scale) = column.scale.map(|scale| scale * column.share) else { return Ok(false) };
        self.values.clear();
        let values = match batch[column.index] {
            Array::Floats(values) if scale == 1.0 => &values[range.clone()],
            Array::Floats(values) => {
                fill(&mut self.values, &values[range.clone()], |value| value * scale)
            }
            Array::Integers(values) => {
                fill(&mut self.values, &values[range.clone()], |value| value as f64 * scale)
            }
            _ => return Ok(false),
        };
        self.times_us.clear();
        let times_us = match batch[time] {
            Array::Times { ticks, per_second: 1_000_000 } => &ticks[range],
            Array::Times { ticks, .. } if ticks[range.clone()].contains(&i64::MIN) => {
                return Ok(false);
            }
            Array::Times { ticks, per_second } => {
                fill(&mut self.times_us, &ticks[range], |ticks| ticks_to_micros(ticks, per_second))
            }
            Array::Integers(ticks) => match rows.times.scale_for(ticks[range.start] as f64) {
                scale @ ..=1e6 => {
                    let per_second = (1e6 / scale).round() as i64;
                    fill(&mut self.times_us, &ticks[range], |ticks| {
                        ticks_to_micros(ticks, per_second)
                    })
                }
                _ => return Ok(false),
            },
            Array::Floats(times) => match rows.times.scale_for(times[range.start]) {
                scale @ ..=1e6
                    if !rows.times.may_be_spreadsheet_days()
                        && all(&times[range.clone()], |time| time >= 0.0) =>
                {
                    fill(&mut self.times_us, &times[range], |time| (time * scale + 0.5) as i64)
                }
                _ => return Ok(false),
            },
            Array::Labels { .. } => return Ok(false),
        };
        let ceiling = column.measure.ceiling();
        if !all(values, |value| value >= 0.0 && value <= ceiling)
            || !all(times_us, |time_us| Timestamp(time_us).in_range())
        {
            return Ok(false);
        }
        let link = rows.link(b"")?;
        rows.add(link, 0, column.measure, times_us, values).map(|()| true)
    }
}

#[inline]
fn fill<'a, T: Copy, U>(buffer: &'a mut Vec<U>, from: &[T], convert: impl Fn(T) -> U) -> &'a [U] {
    buffer.extend(from.iter().map(|&item| convert(item)));
    buffer
}

/// Without an early exit, so that it vectorises.
#[inline]
fn all<T: Copy>(items: &[T], test: impl Fn(T) -> bool) -> bool {
    items.iter().fold(true, |all, &item| all & test(item))
}
