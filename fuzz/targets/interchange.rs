//! Other people's FM banks, and WAV and FLAC files as instruments.
#![no_main]

use halfdome_core::internals::{Target, exercise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise(Target::Interchange, data);
});
