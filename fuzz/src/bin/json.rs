#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    powerset_fuzz::check_diagrams(powerset_io::Format::Json, data);
    powerset_fuzz::check_format(powerset_io::Format::Json, data);
});
