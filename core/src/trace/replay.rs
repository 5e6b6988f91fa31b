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

impl Live<'_> {
    /// The link's advertiser, unless this time or one before went backwards.
    #[inline]
    fn advertiser(&mut self, link: usize, time_us: i64) -> Option<&mut Advertiser> {
        if link >= self.advertisers.len() {
            self.grow(link + 1);
        }
        self.is_out_of_order |= time_us < self.advertisers[link].now_us();
        (!self.is_out_of_order).then(|| &mut self.advertisers[link])
    }

    #[cold]
    fn grow(&mut self, links: usize) {
        self.advertisers.resize_with(links, || Advertiser::new(self.policy).with_log());
    }
}

impl Sink for Live<'_> {
    fn clear(&mut self) {
        self.advertisers.clear();
        self.is_out_of_order = false;
    }

    #[inline]
    fn add(&mut self, link: usize, member: usize, measure: Measure, time_us: i64, value: f64) {
        if let Some(advertiser) = self.advertiser(link, time_us) {
            advertiser.add(time_us, member, measure, value);
        }
    }

    fn add_run(
        &mut self,
        link: usize,
        measure: Measure,
        time_us: impl Fn(usize) -> i64,
        values: &[f64],
    ) {
        match self.advertiser(link, time_us(0)) {
            Some(advertiser) if measure == Measure::DelayUs => {
                advertiser.add_delays(time_us, values)
            }
            Some(advertiser) => (0..)
                .zip(values)
                .for_each(|(index, &value)| advertiser.add(time_us(index), 0, measure, value)),
            None => {}
        }
    }

    #[inline]
    fn has_given_up(&self) -> bool {
        self.is_out_of_order
    }
}
