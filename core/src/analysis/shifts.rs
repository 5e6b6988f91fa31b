//! Lasting shifts in raw samples. They depend on no policy, so every policy faces the same ones.

const MIN_CHANGE: f64 = 0.10;
const MIN_DURATION_US: i64 = 300_000_000;
const MIN_SAMPLES: usize = 5;

pub(super) struct Shift {
    pub(super) at_us: i64,
    pub(super) from: f64,
    pub(super) to: f64,
}

pub(super) fn median(values: &[f64]) -> f64 {
    let mut values = values.to_vec();
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// Each starts a run of samples that all lie to one side of the level before, beyond `MIN_CHANGE`.
pub(super) fn find(times_us: &[i64], values: &[f64]) -> Vec<Shift> {
    let has_lasted = |start: usize, last: usize| {
        last + 1 - start >= MIN_SAMPLES && times_us[last] - times_us[start] >= MIN_DURATION_US
    };
    let Some(settled) = (0..values.len()).find(|&last| has_lasted(0, last)) else {
        return Vec::new();
    };
    let mut level = median(&values[..=settled]);
    let (mut shifts, mut run) = (Vec::new(), None);
    for (index, &value) in values.iter().enumerate().skip(settled + 1) {
        let side = ((value - level).abs() > MIN_CHANGE * level).then_some(value > level);
        run =
            side.map(|side| run.filter(|&(_, run_side)| run_side == side).unwrap_or((index, side)));
        if let Some((start, _)) = run.filter(|&(start, _)| has_lasted(start, index)) {
            let to = median(&values[start..=index]);
            shifts.push(Shift { at_us: times_us[start], from: level, to });
            (level, run) = (to, None);
        }
    }
    shifts
}
