//! The CLAP bundle in a host.

use std::time::Instant;

use halfdome_core::Game;
use halfdome_tests::host::Plugin;
use halfdome_tests::{Random, fixture, resident_bytes};
use serde_json::json;

use crate::timing::quantile;

const RATE_HZ: u32 = 48_000;

pub fn instance() {
    const MORE: usize = 50;
    let create = |count: usize| {
        let (bytes, start) = (resident_bytes().unwrap_or(0), Instant::now());
        let plugins: Vec<Plugin> = (0..count).map(|_| Plugin::playing("AdLib", RATE_HZ)).collect();
        let milliseconds = start.elapsed().as_secs_f64() * 1e3 / count as f64;
        let megabytes =
            resident_bytes().unwrap_or(0).saturating_sub(bytes) as f64 / 1e6 / count as f64;
        (plugins, format!("{milliseconds:.1} ms, {megabytes:.1} MB"))
    };
    let (first, others) = (create(1), create(MORE));
    println!(
        "  the first, with loading the library: {}\n  each of {MORE} more: {}",
        first.1, others.1
    );
}

/// By the wall clock. A clip plays under 1,500 messages a second, with a seek every third of a
/// second and a bank swap every half, so that both are well inside the slowest thousandth.
pub fn blocks() {
    const FRAMES: usize = 64;
    let demo = Game::demo();
    let clip = json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()});
    for (device, game) in [
        ("AdLib", "made/sci0-early-pc"),
        ("Amiga", "made/sci1-amiga"),
        ("Apple IIgs", "made/agi"),
        ("Tandy 1000", "made/agi"),
    ] {
        let (mut plugin, mut random) = (Plugin::playing(device, RATE_HZ), Random(1990));
        plugin.change_session(clip.clone());
        let built_in = plugin.save();
        plugin.open(fixture(game), None);
        plugin.change_session(clip.clone());
        let states = [built_in, plugin.save()];
        let mut percent: Vec<f64> = (0..45_000)
            .map(|block| {
                if block % 375 == 0 {
                    assert!(plugin.load(&states[block / 375 % 2]));
                }
                if block % 250 == 0 {
                    plugin.transport = Some(random.below(20 * RATE_HZ as usize) as i64);
                }
                let midi =
                    [0, FRAMES / 2].map(|start| (start + random.below(FRAMES / 2), random.midi()));
                let start = Instant::now();
                plugin.process(FRAMES, midi);
                100.0 * start.elapsed().as_secs_f64() * f64::from(RATE_HZ) / FRAMES as f64
            })
            .collect();
        let [median, high] = [0.5, 0.999].map(|share| quantile(&mut percent, share));
        println!("  {device:10} median {median:.2} %, 99.9th percentile {high:.2} % of a block");
    }
}
