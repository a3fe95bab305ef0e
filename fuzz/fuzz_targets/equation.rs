#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| keplergen_fuzz::equation(input));
