#![no_main]

use powerset_io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    powerset_fuzz::check_diagrams(Format::Mona, data);
    powerset_fuzz::check_format(Format::Mona, data);
});
