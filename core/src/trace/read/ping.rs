//! The output of ping on Linux, BSD, macOS, BusyBox and Windows.

use std::collections::BTreeMap;

use super::rows::Rows;
use super::{Halt, Sink};
use crate::base::text::counted;
use crate::base::units::{Dimension, split_number};
use crate::{Error, Measure, Result, Timestamp};

/// Each missing number becomes a sample, so a few lines must not be able to ask for billions.
const MAX_MISSING: i64 = 10_000_000;

pub(super) fn is_log(head: &str) -> bool {
    head.lines().any(|line| {
        is_banner(line)
            || (line.contains("seq=") && line.contains("time="))
            || line.contains(": bytes=")
    })
}

fn is_banner(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with("PING") || line.starts_with("Pinging ")) && line.contains("bytes")
}

#[derive(Clone, Copy, Default)]
struct Probe {
    stamp_us: Option<i64>,
    round_trip_us: Option<f64>,
}

/// One run of ping.
#[derive(Default)]
struct Run {
    target: String,
    probes: BTreeMap<i64, Probe>,
    /// The first sequence number, where a banner shows that the log starts with it.
    first: Option<i64>,
    transmitted: Option<i64>,
}

fn number_after(line: &str, marks: &[&str]) -> Option<i64> {
    let rest = marks.iter().find_map(|mark| line.split_once(mark))?.1;
    rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok().map(i64::from)
}

impl Run {
    fn read(&mut self, line: &str) -> Result<()> {
        if let Some((count, _)) = line.split_once(" packets transmitted") {
            self.transmitted = count.trim().parse::<u32>().ok().map(i64::from);
        }
        let last = self.probes.last_key_value().map(|(&sequence, _)| sequence);
        let is_unnumbered = ["Reply from", "Request timed out", "General failure"]
            .iter()
            .any(|mark| line.contains(mark));
        let sequence = match (number_after(line, &["seq=", "icmp_seq ", "icmp_req="]), last) {
            // The number has 16 bits: take the one nearest to the last.
            (Some(sequence), Some(last)) => last + i64::from((sequence - last) as i16),
            (Some(sequence), None) => sequence,
            (None, _) if is_unnumbered => last.unwrap_or(0) + 1,
            (None, _) => return Ok(()),
        };
        let round_trip = |(_, rest): (&str, &str)| {
            let (number, rest) = split_number(rest);
            let unit = rest.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            let round_trip_us =
                Dimension::Time.parse(&format!("{}{unit}", number.replace(',', ".")));
            round_trip_us
                .and_then(|us| Measure::DelayUs.check(us).map(|()| us))
                .map_err(|error| error.of_kind(crate::ErrorKind::Trace))
        };
        let round_trip_us = line
            .split_once("time=")
            .or_else(|| line.split_once("time<"))
            .map(round_trip)
            .transpose()?;
        let stamp = line
            .trim_start()
            .strip_prefix('[')
            .and_then(|rest| fast_float2::parse(rest.split_once(']')?.0).ok());
        let probe = self.probes.entry(sequence).or_default();
        // A duplicate changes nothing; a late reply undoes "no answer yet".
        if probe.round_trip_us.is_none() {
            *probe = Probe {
                stamp_us: stamp
                    .map(Timestamp::from_secs_f64)
                    .transpose()?
                    .map(Timestamp::as_micros),
                round_trip_us,
            };
        }
        Ok(())
    }
}

pub(super) fn read(text: &str, rows: &mut Rows<'_, impl Sink>) -> Result<(), Halt> {
    let mut runs = vec![Run::default()];
    for (number, line) in (1..).zip(text.lines().flat_map(|line| line.split('\r'))) {
        if is_banner(line) {
            let target = line
                .split_whitespace()
                .nth(1)
                .and_then(|word| word.split('(').next())
                .unwrap_or_default()
                .into();
            // BSD and BusyBox say "56 data bytes" and count from 0.
            let first = i64::from(!line.contains("): 56 data bytes") || line.contains("Pinging"));
            runs.push(Run { target, first: Some(first), ..Run::default() });
        } else if let Some(run) = runs.last_mut() {
            run.read(line).map_err(|error| error.at_line(number))?;
        }
    }
    runs.retain(|run| !run.probes.is_empty());
    let has_one_target = runs.iter().all(|run| run.target == runs[0].target);
    let (mut missing, mut lost, mut resume_us) = (0, 0, BTreeMap::new());
    for run in &runs {
        let link = rows.link(if has_one_target { b"" } else { run.target.as_bytes() })?;
        let (Some((&lowest, _)), Some((&highest, _))) =
            (run.probes.first_key_value(), run.probes.last_key_value())
        else {
            continue;
        };
        let first = run.first.unwrap_or(lowest).min(lowest);
        let last = run
            .transmitted
            .filter(|_| run.first.is_some())
            .map_or(highest, |count| highest.max(first + count - 1));
        missing += last - first + 1 - run.probes.len() as i64;
        if missing > MAX_MISSING {
            return Err(Error::trace("too-large", format!("more than {MAX_MISSING} sequence numbers are missing; split the log into its runs")).into());
        }
        let clock = Clock::new(run, first, rows.interval_us, *resume_us.get(&link).unwrap_or(&0))?;
        for sequence in first..=last {
            let time_us = Timestamp(clock.time_us(sequence)).checked()?.0;
            let round_trip_us = run.probes.get(&sequence).and_then(|probe| probe.round_trip_us);
            if let Some(round_trip_us) = round_trip_us {
                rows.add(link, 0, Measure::DelayUs, time_us, round_trip_us / 2.0)?;
            }
            lost += u64::from(round_trip_us.is_none());
            rows.add(link, 0, Measure::PacketsSent, time_us, 1.0)?;
            rows.add(link, 0, Measure::PacketsLost, time_us, f64::from(round_trip_us.is_none()))?;
        }
        resume_us.insert(link, clock.time_us(last + 1));
    }
    rows.diagnostics.note("halved", || {
        format!("ping's round-trip times are halved to give one-way delay; {} without a reply count as loss, in whichever direction", counted(lost, "probe"))
    });
    Ok(())
}

/// When each probe happened: between the replies around it, or by the interval.
struct Clock {
    stamps: Vec<(i64, i64)>,
    step_us: f64,
}

impl Clock {
    fn new(run: &Run, first: i64, interval_us: Option<f64>, start_us: i64) -> Result<Self> {
        let stamped = |answered: bool| {
            let probes =
                run.probes.iter().filter(|(_, probe)| probe.round_trip_us.is_some() == answered);
            probes
                .filter_map(|(&sequence, probe)| Some((sequence, probe.stamp_us?)))
                .collect::<Vec<_>>()
        };
        let stamps = Some(stamped(true))
            .filter(|stamps| !stamps.is_empty())
            .unwrap_or_else(|| stamped(false));
        match (&stamps[..], interval_us) {
            ([], None) => Err(Error::trace(
                "no-time-column",
                "this ping log has no times; record with ping -D, or pass --interval 1s for ping's default",
            )),
            ([], Some(step_us)) => Ok(Self { stamps: vec![(first, start_us)], step_us }),
            ([a, .., b], None) => {
                Ok(Self { step_us: (b.1 - a.1) as f64 / (b.0 - a.0) as f64, stamps })
            }
            _ => Ok(Self { stamps, step_us: interval_us.unwrap_or(1e6) }),
        }
    }

    fn time_us(&self, sequence: i64) -> i64 {
        let next = self.stamps.partition_point(|stamp| stamp.0 <= sequence);
        let from = self.stamps[next.saturating_sub(1)];
        let step_us = match self.stamps.get(next) {
            Some(to) if next > 0 => (to.1 - from.1) as f64 / (to.0 - from.0) as f64,
            _ => self.step_us,
        };
        from.1.saturating_add(((sequence - from.0) as f64 * step_us).round() as i64)
    }
}
