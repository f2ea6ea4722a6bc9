//! The CLAP bundle in a host.

use std::time::Instant;

use halfdome_core::Game;
use halfdome_tests::host::Plugin;
use halfdome_tests::{Random, fixture, resident_bytes};
use serde_json::json;

use crate::timing::quantile;

const RATE_HZ: u32 = 48_000;
const FRAMES: usize = 64;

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

/// The share of each block's duration that it took, by the wall clock. A clip plays under 1,500
/// messages a second, with a seek every third of a second and a bank swap every half, so that both
/// are well inside the slowest thousandth.
fn block_percents(device: &str, game: &str) -> Vec<f64> {
    let demo = Game::demo();
    let clip = json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()});
    let mut plugin = Plugin::playing(device, RATE_HZ);
    let mut random = Random(1990);
    plugin.change_session(clip.clone());
    let built_in = plugin.save();
    plugin.open(fixture(game), None);
    plugin.change_session(clip);
    let states = [built_in, plugin.save()];
    let time_block = |block: usize| {
        if block.is_multiple_of(375) {
            assert!(plugin.load(&states[block / 375 % 2]));
        }
        if block.is_multiple_of(250) {
            plugin.transport = Some(random.below(20 * RATE_HZ as usize) as i64);
        }
        let midi = [0, FRAMES / 2].map(|start| (start + random.below(FRAMES / 2), random.midi()));
        plugin.midi_out.clear();
        let start = Instant::now();
        plugin.process(FRAMES, midi);
        100.0 * start.elapsed().as_secs_f64() * f64::from(RATE_HZ) / FRAMES as f64
    };
    (0..45_000).map(time_block).collect()
}

/// What the system alone does to the figure: blocks that only wait out 1 % of their duration.
fn control_percent() -> f64 {
    let block_seconds = FRAMES as f64 / f64::from(RATE_HZ);
    let wait = |_| {
        let start = Instant::now();
        let mut percents =
            std::iter::repeat_with(|| 100.0 * start.elapsed().as_secs_f64() / block_seconds);
        percents.find(|&percent| percent >= 1.0).unwrap()
    };
    quantile(&mut (0..7 * 45_000).map(wait).collect::<Vec<_>>(), 0.999)
}

/// The same minute is played several times. An interruption by the system strikes a different block
/// each time, so each block's median is the plugin's own cost.
pub fn blocks() {
    println!("  an idle wait of 1 % has a 99.9th percentile of {:.2} %", control_percent());
    for (device, game) in [
        ("AdLib", "made/sci0-early-pc"),
        ("Amiga", "made/sci1-amiga"),
        ("Apple IIgs", "made/agi"),
        ("Tandy 1000", "made/agi"),
    ] {
        let runs = [(); 7].map(|()| block_percents(device, game));
        let median_of_block =
            |block: usize| quantile(&mut runs.each_ref().map(|run| run[block]), 0.5);
        let mut own: Vec<f64> = (0..runs[0].len()).map(median_of_block).collect();
        let mut all = runs.concat();
        println!(
            "  {device:10} median {:.2} %, 99.9th percentile {:.2} % ({:.2} % without interruptions)",
            quantile(&mut all, 0.5),
            quantile(&mut all, 0.999),
            quantile(&mut own, 0.999)
        );
    }
}
