//! Answers from traces and link tables: thresholds, audits and paths.

mod audit;
mod path;
mod score;
mod shifts;
mod tune;

pub use audit::{Audit, AuditOptions, Finding};
pub use path::{Cost, NetworkPath, PathCheck, PathOptions, PathSearch};
pub use score::Score;
pub use tune::{FrontRow, TuneOptions, Tuning, TuningScore};
