//! Replay while reading, so that memory goes with the result and not with the trace.

use std::io::{Read, Seek};

use super::read::{self, Frame, Sink, Source, TraceOptions};
use crate::{Advertiser, Measure, Policy, Replay, Result, Trace};

/// Runs a trace file through the advertiser, one for each link.
///
/// ```
/// use temetrics::{Policy, TraceOptions};
///
/// let csv = std::io::Cursor::new("time,delay_ms\n0,10\n30,10.2\n120,14\n");
/// let replay = temetrics::replay(csv, &Policy::default(), &TraceOptions::default())?;
/// assert_eq!(replay.advertisements()[0].value, Some(10_000.0));
/// # Ok::<(), temetrics::Error>(())
/// ```
pub fn replay(
    mut file: impl Read + Seek,
    policy: &Policy,
    options: &TraceOptions,
) -> Result<Replay> {
    replay_source(&mut Source::File(&mut file), policy, options)
}

impl Frame<'_> {
    /// As [`replay`].
    pub fn replay(&self, policy: &Policy, options: &TraceOptions) -> Result<Replay> {
        replay_source(&mut Source::Frame(self), policy, options)
    }

    /// As [`Trace::read`].
    pub fn trace(&self, options: &TraceOptions) -> Result<Trace> {
        Trace::from_source(&mut Source::Frame(self), options)
    }
}

fn replay_source(
    source: &mut Source<'_>,
    policy: &Policy,
    options: &TraceOptions,
) -> Result<Replay> {
    let mut live = Live { policy, advertisers: Vec::new(), is_out_of_order: false };
    let outcome = read::read(source, options, &mut live);
    if live.is_out_of_order {
        drop(live);
        return Ok(Trace::from_source(source, options)?.replay(policy));
    }
    let (names, diagnostics) = outcome?;
    let links = names
        .into_iter()
        .zip(live.advertisers)
        .filter_map(|(name, advertiser)| Some((name, advertiser.finish()?)));
    Ok(Replay::new(policy, links.collect(), diagnostics))
}

struct Live<'a> {
    policy: &'a Policy,
    advertisers: Vec<Advertiser>,
    is_out_of_order: bool,
}

impl Sink for Live<'_> {
    fn clear(&mut self) {
        self.advertisers.clear();
        self.is_out_of_order = false;
    }

    #[inline]
    fn add(
        &mut self,
        link: usize,
        member: usize,
        measure: Measure,
        times_us: &[i64],
        values: &[f64],
    ) {
        if link >= self.advertisers.len() {
            self.advertisers.resize_with(link + 1, || Advertiser::new(self.policy).with_log());
        }
        let advertiser = &mut self.advertisers[link];
        self.is_out_of_order |=
            times_us.first().is_some_and(|&first_us| first_us < advertiser.now_us())
                || !times_us.is_sorted();
        match measure {
            _ if self.is_out_of_order => {}
            Measure::DelayUs => advertiser.add_delays(times_us, values),
            _ => times_us
                .iter()
                .zip(values)
                .for_each(|(&time_us, &value)| advertiser.add(time_us, member, measure, value)),
        }
    }

    #[inline]
    fn has_given_up(&self) -> bool {
        self.is_out_of_order
    }
}
