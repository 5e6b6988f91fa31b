//! Delay samples, each of which feeds three sub-TLVs: one by one, in runs, or folded already.

use super::Advertiser;
use crate::MetricKind::{Delay, DelayVariation, MinMaxDelay};
use crate::advertise::fold::{Fold, Intervals, Run};
use crate::advertise::meter::{Origin, Tally};
use crate::advertise::sample::DELAY_KINDS;
use crate::advertise::track::NEVER;

impl Advertiser {
    #[inline(always)]
    pub(super) fn add_delay(&mut self, time_us: i64, delay_us: f64) {
        self.now_us = time_us;
        if time_us >= self.deadline_us || !self.are_delay_tracks_open {
            self.open_delay_tracks(time_us);
        }
        self.meter_delays(&[delay_us]);
    }

    pub(crate) fn add_delays(&mut self, mut run: Run<'_, impl Fn(usize) -> i64>) {
        while let Some(next_us) = run.next_us() {
            self.open_delay_tracks(next_us);
            self.meter_delays(run.take_until(self.deadline_us));
        }
        self.now_us = run.last_us().unwrap_or(self.now_us);
    }

    /// Whole intervals need neither meters nor timers.
    pub(crate) fn add_intervals(&mut self, intervals: &Intervals) {
        self.move_to(intervals.start_us);
        for fold in &intervals.folds {
            self.now_us += intervals.interval_us;
            let (end_us, steps) = (self.now_us, Tally { sum: fold.steps_us, ..fold.delays });
            let [delay, extremes, variation, ..] = &mut self.tracks;
            // Spelled out, so that each is compiled for its own kind.
            let reasons = [
                delay.conclude_if_enabled(Delay, &fold.delays, end_us),
                extremes.conclude_if_enabled(MinMaxDelay, &fold.delays, end_us),
                variation.conclude_if_enabled(DelayVariation, &steps, end_us),
            ];
            if reasons != [None; DELAY_KINDS] {
                self.advertise(end_us, std::array::from_fn(|index| *reasons.get(index)?));
            }
        }
        (self.last_delay_us, self.deadline_us) = (intervals.last_delay_us, NEVER);
        for track in &mut self.tracks {
            track.reschedule();
            self.deadline_us = self.deadline_us.min(track.deadline_us);
        }
    }

    #[inline(never)]
    fn open_delay_tracks(&mut self, time_us: i64) {
        self.move_to(time_us);
        for track in &mut self.tracks[..DELAY_KINDS] {
            track.open(time_us);
            self.deadline_us = self.deadline_us.min(track.deadline_us);
        }
        self.are_delay_tracks_open = true;
    }

    /// Adds samples that no deadline parts to the running intervals.
    #[inline(always)]
    fn meter_delays(&mut self, delays_us: &[f64]) {
        let [delay, extremes, variation, ..] = &mut self.tracks;
        let (mean, range, steps) = (
            delay.meter.tallies.of(Origin::Own),
            extremes.meter.tallies.of(Origin::Own),
            variation.meter.tallies.of(Origin::Derived),
        );
        let mut fold =
            Fold { delays: Tally { sum: mean.sum, weight: 0.0, ..*range }, steps_us: steps.sum };
        let is_first_ever = self.last_delay_us.is_nan();
        fold.add(if is_first_ever { delays_us[0] } else { self.last_delay_us }, delays_us);
        self.last_delay_us = delays_us[delays_us.len() - 1];
        let count = fold.delays.weight;
        if delay.switches.enabled {
            (mean.sum, mean.weight) = (fold.delays.sum, mean.weight + count);
        }
        if variation.switches.enabled {
            (steps.sum, steps.weight) =
                (fold.steps_us, steps.weight + count - f64::from(is_first_ever));
        }
        if extremes.switches.enabled {
            *range = fold.delays;
            if extremes.trims_outliers() {
                extremes.meter.samples.extend_from_slice(delays_us);
            }
        }
    }
}
