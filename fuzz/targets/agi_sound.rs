//! AGI sounds, version 1 rows and IIgs sequences.
#![no_main]

use halfdome_core::internals::{Target, exercise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise(Target::AgiSound, data);
});
