//! Zips, disk images and resource forks.
#![no_main]

use halfdome_core::internals::{Target, exercise};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise(Target::Archives, data);
});
