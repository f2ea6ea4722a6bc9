//! The CLAP bundle in a host.

use std::time::Instant;

use halfdome_tests::host::Plugin;
use halfdome_tests::resident_bytes;

const RATE_HZ: u32 = 48_000;

pub fn instance() {
    const MORE: usize = 50;
    let create = |count: usize| {
        let bytes = resident_bytes().unwrap_or(0);
        let start = Instant::now();
        let plugins: Vec<Plugin> = (0..count).map(|_| Plugin::playing("AdLib", RATE_HZ)).collect();
        let milliseconds = start.elapsed().as_secs_f64() * 1e3 / count as f64;
        let megabytes =
            resident_bytes().unwrap_or(0).saturating_sub(bytes) as f64 / 1e6 / count as f64;
        (plugins, format!("{milliseconds:.1} ms, {megabytes:.1} MB"))
    };
    let first = create(1);
    let others = create(MORE);
    println!(
        "  the first, with loading the library: {}\n  each of {MORE} more: {}",
        first.1, others.1
    );
}
