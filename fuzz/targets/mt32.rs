//! Damaged MT-32 ROM images, and any timbres.
#![no_main]

use halfdome_core::internals::{Target, exercise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise(Target::Mt32, data);
});
