#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| temetrics_fuzz::input(text.as_bytes(), None));
