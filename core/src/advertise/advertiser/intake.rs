//! Which sub-TLVs a sample feeds, and what is derived from it.

use super::{Advertiser, Member};
use crate::advertise::meter::{Origin, Tally};
use crate::advertise::track::Track;
use crate::{Measure, MetricKind};

impl Advertiser {
    /// Takes in one checked sample, at a time that does not go backwards.
    #[inline]
    pub(crate) fn add(&mut self, time_us: i64, member: usize, measure: Measure, value: f64) {
        if measure == Measure::DelayUs {
            self.open_delay_tracks(time_us);
            return self.fold_delays(&[value]);
        }
        self.move_to(time_us);
        let counts = |sum, weight| Tally { sum, weight, ..Tally::default() };
        match measure {
            Measure::MinDelayUs | Measure::MaxDelayUs => {
                self.feed(MetricKind::MinMaxDelay, |track| {
                    track.meter.tallies.of(Origin::Own).add(value);
                    if track.trims_outliers() {
                        track.meter.samples.push(value);
                    }
                })
            }
            Measure::DelayVariationUs => self.feed(MetricKind::DelayVariation, |track| {
                track.meter.tallies.of(Origin::Own).add(value)
            }),
            Measure::LossPct => {
                self.feed(MetricKind::Loss, |track| track.meter.tallies.of(Origin::Own).add(value))
            }
            Measure::PacketsSent => self.feed(MetricKind::Loss, |track| {
                track.meter.tallies.of(Origin::Derived).merge(&counts(0.0, value))
            }),
            Measure::PacketsLost => {
                self.feed(MetricKind::Loss, |track| {
                    track.meter.tallies.of(Origin::Derived).merge(&counts(100.0 * value, 0.0))
                });
            }
            _ => self.add_bandwidth(member, measure, value),
        }
    }

    #[inline]
    fn feed(&mut self, kind: MetricKind, add: impl FnOnce(&mut Track)) {
        let track = &mut self.tracks[kind as usize];
        if track.open(self.now_us) {
            add(track);
            self.deadline_us = self.deadline_us.min(track.deadline_us);
            self.tracks_in_use = self.tracks_in_use.max(kind as usize + 1);
        }
    }

    /// RFC 7471 §4.5.3 and §4.6.3 define the derived ones.
    fn add_bandwidth(&mut self, index: usize, measure: Measure, value: f64) {
        self.members.resize_with(self.members.len().max(index + 1), Member::default);
        let member = &mut self.members[index];
        let less = |whole: Option<f64>, part: Option<f64>| Some((whole? - part?).max(0.0));
        let (kind, origin, value) = match measure {
            Measure::MaxBytesPerS | Measure::ReservedBytesPerS => {
                *(if measure == Measure::MaxBytesPerS {
                    &mut member.max
                } else {
                    &mut member.reserved
                }) = Some(value);
                (MetricKind::ResidualBandwidth, Origin::Derived, less(member.max, member.reserved))
            }
            Measure::ResidualBytesPerS => (MetricKind::ResidualBandwidth, Origin::Own, Some(value)),
            Measure::NonRsvpBytesPerS => (
                MetricKind::AvailableBandwidth,
                Origin::Derived,
                less(member.residual, Some(value)),
            ),
            Measure::AvailableBytesPerS => {
                (MetricKind::AvailableBandwidth, Origin::Own, Some(value))
            }
            _ => (MetricKind::UtilizedBandwidth, Origin::Own, Some(value)),
        };
        let Some(value) = value else { return };
        if kind == MetricKind::ResidualBandwidth {
            member.residual = Some(value);
        }
        self.feed(kind, |track| track.meter.add_bandwidth(kind, index, origin, value));
    }

    /// Takes in checked delay samples in order of time. `time_us` gives the time of each by its
    /// index, and is asked only near the ends of intervals.
    #[inline]
    pub(crate) fn add_delays(&mut self, time_us: impl Fn(usize) -> i64, delays_us: &[f64]) {
        let (mut start, mut usual_count) = (0, 1);
        while start < delays_us.len() {
            self.open_delay_tracks(time_us(start));
            let is_inside =
                |index: usize| index < delays_us.len() && time_us(index) < self.deadline_us;
            // Most intervals have as many samples as the one before.
            let mut end = start + if is_inside(start + usual_count - 1) { usual_count } else { 1 };
            while is_inside(end) {
                end += 1;
            }
            self.fold_delays(&delays_us[start..end]);
            (start, usual_count) = (end, end - start);
        }
        if let Some(last) = delays_us.len().checked_sub(1) {
            self.now_us = time_us(last);
        }
    }

    #[inline(always)]
    fn open_delay_tracks(&mut self, time_us: i64) {
        self.move_to(time_us);
        for track in &mut self.tracks[..=MetricKind::DelayVariation as usize] {
            track.open(time_us);
            self.deadline_us = self.deadline_us.min(track.deadline_us);
        }
    }

    /// One pass over samples that no deadline parts feeds all three sub-TLVs.
    #[inline(always)]
    fn fold_delays(&mut self, delays_us: &[f64]) {
        let [delay, extremes, variation, ..] = &mut self.tracks;
        let mut sum = delay.meter.tallies.of(Origin::Own).sum;
        let mut range = *extremes.meter.tallies.of(Origin::Own);
        let mut steps = variation.meter.tallies.of(Origin::Derived).sum;
        let is_first_ever = self.last_delay_us.is_nan();
        let mut previous_us = if is_first_ever { delays_us[0] } else { self.last_delay_us };
        for &delay_us in delays_us {
            sum += delay_us;
            range.widen(delay_us, delay_us);
            steps += (delay_us - previous_us).abs();
            previous_us = delay_us;
        }
        self.last_delay_us = previous_us;
        let count = delays_us.len() as i64 as f64;
        if delay.switches.enabled {
            let tally = delay.meter.tallies.of(Origin::Own);
            (tally.sum, tally.weight) = (sum, tally.weight + count);
        }
        if extremes.switches.enabled {
            *extremes.meter.tallies.of(Origin::Own) = Tally { weight: 1.0, ..range };
            if extremes.trims_outliers() {
                extremes.meter.samples.extend_from_slice(delays_us);
            }
        }
        if variation.switches.enabled {
            let tally = variation.meter.tallies.of(Origin::Derived);
            (tally.sum, tally.weight) = (steps, tally.weight + count - f64::from(is_first_ever));
        }
    }
}
