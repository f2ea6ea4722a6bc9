//! The slowest of small blocks, in the CLAP bundle.

use std::time::Instant;

use halfdome_core::{Bank, Device, Edit, Game, Subject};
use halfdome_tests::Random;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use serde_json::json;

use crate::timing::{Core, quantile};

const RATE_HZ: u32 = 48_000;
const FRAMES: usize = 64;
const BLOCKS_A_SECOND: usize = RATE_HZ as usize / FRAMES;
const BLOCKS: usize = 20 * BLOCKS_A_SECOND;
const RUNS: usize = 7;

/// The share of a block's duration that has passed.
fn percent_since(start: Instant) -> f64 {
    100.0 * start.elapsed().as_secs_f64() * BLOCKS_A_SECOND as f64
}

/// One that is not the built-in bank, and so is read from its own bytes.
fn other_bank(device: Device) -> Option<Bank> {
    let renamed = Bank::built_in(device)?
        .edited(Subject { program: Some(0), key: 60 }, &Edit::Name("Other".into()));
    let of_recording = || {
        let scratch = Scratch::default();
        scratch.expect(0, "render", "demo", "--max-seconds 1 -o sample.wav");
        let game = Game::open(scratch.path("sample.wav"), &Default::default()).ok()?.remove(0);
        game.recordings(None, device).ok()
    };
    Some(renamed.ok().map(|edited| edited.bank).or_else(of_recording).expect("a second bank"))
}

fn expressive(device: Device) -> Plugin {
    let mut plugin = Plugin::playing(device.label(), RATE_HZ);
    plugin.set("Glide", "On");
    plugin.set("Vibrato", "50");
    plugin
}

/// A clip plays under 1,500 messages a second, with vibrato, glide and a parameter moving. There is
/// a seek every third of a second and a bank swap every half, so both are well inside the slowest
/// thousandth. With no `loader` there are no seeks or swaps, and every voice is merely busy.
fn block_percents(device: Device, loader: Option<Core>) -> Vec<f64> {
    let demo = Game::demo();
    let mut plugin = expressive(device);
    let mut random = Random(1990);
    plugin.change_session(json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()}));
    let built_in = plugin.save();
    plugin.change_session(json!({"banks": Vec::from_iter(other_bank(device))}));
    let states = [built_in, plugin.save()];
    plugin.transport = Some(0);

    let time_block = |block: usize| {
        if let Some(core) = loader.filter(|_| block.is_multiple_of(BLOCKS_A_SECOND / 2)) {
            let state = &states[block / (BLOCKS_A_SECOND / 2) % 2];
            assert!(core.run(|| plugin.load(state)));
        }
        if loader.is_some() && block.is_multiple_of(BLOCKS_A_SECOND / 3) {
            plugin.transport = Some(random.below(20 * RATE_HZ as usize) as i64);
        }
        if block % 8 == 4 {
            plugin.set("Brightness", &(block / 8 % 100).to_string());
        }
        let midi = [0, FRAMES / 2].map(|start| (start + random.below(FRAMES / 2), random.midi()));
        plugin.midi_out.clear();
        let start = Instant::now();
        plugin.process(FRAMES, midi);
        percent_since(start)
    };
    (0..BLOCKS).map(time_block).collect()
}

/// What the system alone does to the figure: blocks that only wait out 1 % of their duration.
fn control_percent() -> f64 {
    let wait = |_| {
        let start = Instant::now();
        std::iter::repeat_with(|| percent_since(start)).find(|&percent| percent >= 1.0).unwrap()
    };
    quantile(&mut (0..RUNS * BLOCKS).map(wait).collect::<Vec<_>>(), 0.999)
}

/// The 99.9th percentile, without interruptions and with them. The same music is played several
/// times. The system interrupts a different block each time, so each block's median is our own cost.
fn slowest_percents(device: Device, loader: Core) -> [f64; 2] {
    let runs = [(); RUNS].map(|()| block_percents(device, Some(loader)));
    let median_of_block = |block: usize| quantile(&mut runs.each_ref().map(|run| run[block]), 0.5);
    let own = (0..BLOCKS).map(median_of_block).collect();
    [own, runs.concat()].map(|mut percents| quantile(&mut percents, 0.999))
}

pub fn slowest() {
    println!("  an idle wait of 1 % has a 99.9th percentile of {:.2} %", control_percent());
    for &device in Device::ALL.iter().filter(|device| device.makes_audio()) {
        let busy = quantile(&mut block_percents(device, None), 0.5);
        let [own, interrupted] = slowest_percents(device, Core::Same);
        let [cold, _] = slowest_percents(device, Core::Other);
        println!(
            "  {device:8} busy median {busy:.2} %; 99.9th percentile {own:.2} %, {:.1} times that; \
             with interruptions {interrupted:.2} %; loaded on another core {cold:.2} %",
            own / busy,
        );
    }
}
