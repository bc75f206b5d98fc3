#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| powerset_fuzz::check_format(
    powerset_io::Format::Yaml,
    data
));
