//! The public API, tested from outside.

mod advertiser;
mod conformance;
mod invariants;
mod paths;
mod properties;
mod support;
