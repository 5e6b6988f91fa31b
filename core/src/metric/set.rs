//! The metrics of one link.

use std::fmt;

use super::{Metric, MetricKind};

/// At most one of each of the seven sub-TLVs.
///
/// ```
/// use temetrics::{Carrier, Delay, Metric, Metrics};
///
/// let delay = Metric::Delay { delay: Delay::from_us(1000.0)?, anomalous: true };
/// let bytes = Metrics::from_iter([delay]).encode(Carrier::Isis)?;
/// assert_eq!(bytes, [33, 4, 0x80, 0x00, 0x03, 0xe8]);
/// assert_eq!(Metrics::decode(&bytes, Carrier::Isis)?.delay_us(), Some(1000));
/// # Ok::<(), temetrics::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Metrics {
    /// Each sub-TLV's first word, then the maximum delay: a capture holds millions of these.
    words: [u32; 8],
    present: u8,
}

const MAX_DELAY_WORD: usize = 7;

impl Metrics {
    /// The sub-TLV of this kind, if present.
    #[inline]
    pub fn get(&self, kind: MetricKind) -> Option<Metric> {
        self.contains(kind).then(|| {
            Metric::from_words(kind, [self.words[kind as usize], self.words[MAX_DELAY_WORD]])
        })
    }

    /// Adds a sub-TLV, or replaces the one of its kind.
    #[inline]
    pub fn set(&mut self, metric: Metric) {
        self.set_words(metric.kind(), metric.words());
    }

    /// Removes the sub-TLV of this kind.
    pub fn remove(&mut self, kind: MetricKind) {
        self.set_words(kind, [0, 0]);
        self.present &= !(1 << kind as u8);
    }

    /// The sub-TLVs present, in type order.
    pub fn iter(&self) -> impl Iterator<Item = Metric> + '_ {
        MetricKind::ALL.iter().filter_map(|&kind| self.get(kind))
    }

    /// Whether no sub-TLV is present.
    pub const fn is_empty(&self) -> bool {
        self.present == 0
    }

    /// Whether any A bit is set.
    pub fn is_anomalous(&self) -> bool {
        self.iter().any(|metric| metric.anomalous() == Some(true))
    }

    /// For pickling: unlike encoding, it keeps values that a router should not have sent.
    #[doc(hidden)]
    pub fn to_parts(&self) -> ([u32; 8], u8) {
        (self.words, self.present)
    }

    #[doc(hidden)]
    pub fn from_parts((words, present): ([u32; 8], u8)) -> Self {
        Self { words, present }.iter().collect()
    }

    #[inline]
    pub(crate) const fn contains(&self, kind: MetricKind) -> bool {
        self.present & 1 << kind as u8 != 0
    }

    /// The words must have their reserved bits clear.
    #[inline]
    pub(crate) fn set_words(&mut self, kind: MetricKind, [first, second]: [u32; 2]) {
        self.present |= 1 << kind as u8;
        self.words[kind as usize] = first;
        if kind == MetricKind::MinMaxDelay {
            self.words[MAX_DELAY_WORD] = second;
        }
    }
}

impl FromIterator<Metric> for Metrics {
    fn from_iter<I: IntoIterator<Item = Metric>>(metrics: I) -> Self {
        let mut set = Self::default();
        metrics.into_iter().for_each(|metric| set.set(metric));
        set
    }
}

impl fmt::Debug for Metrics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
