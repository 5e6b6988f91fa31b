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
            return self.add_delays(&[time_us], &[value]);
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

    /// Takes in checked delay samples in order of time. One pass over each run of samples
    /// between two deadlines feeds all three sub-TLVs.
    #[inline]
    pub(crate) fn add_delays(&mut self, mut times_us: &[i64], mut delays_us: &[f64]) {
        while let (Some(&first_us), Some(&first_delay_us)) = (times_us.first(), delays_us.first()) {
            self.move_to(first_us);
            let [delay, extremes, variation, ..] = &mut self.tracks;
            let open = [delay.open(first_us), extremes.open(first_us), variation.open(first_us)];
            self.deadline_us = self
                .deadline_us
                .min(delay.deadline_us)
                .min(extremes.deadline_us)
                .min(variation.deadline_us);

            let mut mean = *delay.meter.tallies.of(Origin::Own);
            let mut range = *extremes.meter.tallies.of(Origin::Own);
            let mut steps = *variation.meter.tallies.of(Origin::Derived);
            let is_first_ever = self.last_delay_us.is_nan();
            let mut previous_us = if is_first_ever { first_delay_us } else { self.last_delay_us };
            let mut count = 0;
            for (_, &delay_us) in times_us
                .iter()
                .zip(delays_us)
                .take_while(|(time_us, _)| **time_us < self.deadline_us)
            {
                mean.sum += delay_us;
                range.widen(delay_us, delay_us);
                steps.sum += (delay_us - previous_us).abs();
                previous_us = delay_us;
                count += 1;
            }
            if open[0] {
                *delay.meter.tallies.of(Origin::Own) =
                    Tally { weight: mean.weight + count as f64, ..mean };
            }
            if open[1] {
                *extremes.meter.tallies.of(Origin::Own) = Tally { weight: 1.0, ..range };
                if extremes.trims_outliers() {
                    extremes.meter.samples.extend_from_slice(&delays_us[..count]);
                }
            }
            if open[2] {
                let pairs = count - usize::from(is_first_ever);
                *variation.meter.tallies.of(Origin::Derived) =
                    Tally { weight: steps.weight + pairs as f64, ..steps };
            }
            (self.last_delay_us, self.now_us) = (previous_us, times_us[count - 1]);
            (times_us, delays_us) = (&times_us[count..], &delays_us[count..]);
        }
    }
}
