#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| syncrete::fuzz_parsers::reply(bytes));
