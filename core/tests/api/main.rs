//! The public API, tested from outside.

mod conformance;
mod support;
