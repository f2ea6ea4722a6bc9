//! The slowest of small blocks, in the CLAP bundle.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use halfdome_core::{Bank, Device, Edit, Game, Subject};
use halfdome_tests::Random;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::{Plugin, load};
use halfdome_tests::player::Player;
use serde_json::json;

use crate::timing::{Cores, quantile};

const RATE_HZ: u32 = 48_000;
const FRAMES: usize = 64;
const BLOCKS_A_SECOND: usize = RATE_HZ as usize / FRAMES;
const BLOCK_DURATION: Duration = Duration::from_nanos(1_000_000_000 / BLOCKS_A_SECOND as u64);
const BLOCKS: usize = 20 * BLOCKS_A_SECOND;
const RUNS: usize = 7;

/// What the audio thread does while the main thread loads state.
#[derive(Clone, Copy, PartialEq)]
enum Loading {
    /// There are no swaps and no seeks, and every voice is merely busy.
    Never,
    /// It plays on in real time on a core of its own, as in a host.
    Beside,
}

/// The audio thread's way to the main thread.
struct Loader {
    requests: Sender<()>,
    answers: Receiver<()>,
}

fn percent_of_block(duration: Duration) -> f64 {
    100.0 * duration.div_duration_f64(BLOCK_DURATION)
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

/// It has a clip, vibrato and glide. The two states differ in their bank.
fn plugin_and_states(device: Device) -> (Plugin, [Vec<u8>; 2]) {
    let demo = Game::demo();
    let mut plugin = Plugin::playing(device.label(), RATE_HZ);
    plugin.set("Glide", "On");
    plugin.set("Vibrato", "50");
    plugin.process(FRAMES, []);
    plugin.change_session(json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()}));
    let built_in = plugin.save();
    plugin.change_session(json!({"banks": Vec::from_iter(other_bank(device))}));
    let other = plugin.save();
    plugin.transport = Some(0);
    (plugin, [built_in, other])
}

/// Under 1,500 messages a second.
fn block_percent(player: &mut Player, random: &mut Random) -> f64 {
    let midi = [0, FRAMES / 2].map(|start| (start + random.below(FRAMES / 2), random.midi()));
    player.midi_out.clear();
    player.process(FRAMES, midi);
    percent_of_block(player.time_taken)
}

/// Plays in real time until the load is over, and for one block more. Any of those may have taken
/// up the change, so the slowest stands for it.
fn swap_percent(player: &mut Player, mut random: Random, loader: &Loader) -> f64 {
    let mut slowest = 0.0;
    let mut play = || {
        let start = Instant::now();
        slowest = block_percent(player, &mut random).max(slowest);
        while start.elapsed() < BLOCK_DURATION {
            std::hint::spin_loop();
        }
    };
    while loader.answers.try_recv().is_err() {
        play();
    }
    play();
    slowest
}

/// A parameter moves throughout. There is a seek every third of a second and a bank swap every
/// half, so both are well inside the slowest thousandth.
fn block_percents(device: Device, loading: Loading) -> Vec<f64> {
    let (mut plugin, states) = plugin_and_states(device);
    let sweep =
        Vec::from_iter((0..100).map(|value| plugin.setting("Brightness", &value.to_string())));
    let Plugin { player, instance } = &mut plugin;
    let (requests, asked) = channel();
    let (answer, answers) = channel();
    let loader = Loader { requests, answers };
    let cores = Cores::of_this_thread();

    let mut random = Random(1990);
    let mut time_block = move |block: usize| {
        if block % 8 == 4 {
            player.events.push(&sweep[block / 8 % sweep.len()]);
        }
        if loading != Loading::Never && block.is_multiple_of(BLOCKS_A_SECOND / 3) {
            player.transport = Some(random.below(20 * RATE_HZ as usize) as i64);
        }
        if loading == Loading::Never || !block.is_multiple_of(BLOCKS_A_SECOND / 2) {
            return block_percent(player, &mut random);
        }
        loader.requests.send(()).unwrap();
        swap_percent(player, Random(block as u64), &loader)
    };
    std::thread::scope(|scope| {
        let audio = scope.spawn(move || {
            cores.keep_to_first();
            (0..BLOCKS).map(&mut time_block).collect()
        });
        cores.keep_to_last();
        for ((), state) in asked.iter().zip(states.iter().cycle()) {
            assert!(load(instance, state));
            answer.send(()).unwrap();
        }
        cores.release();
        audio.join().unwrap()
    })
}

/// The same music is played several times. The system interrupts a different block each time, so
/// each block's median is our own cost.
fn uninterrupted(runs: &[Vec<f64>]) -> Vec<f64> {
    let of_block =
        |block: usize| quantile(&mut Vec::from_iter(runs.iter().map(|run| run[block])), 0.5);
    (0..BLOCKS).map(of_block).collect()
}

pub fn slowest() {
    for &device in Device::ALL.iter().filter(|device| device.makes_audio()) {
        let [mut busy, mut disturbed] = [Loading::Never, Loading::Beside].map(|loading| {
            uninterrupted(&Vec::from_iter((0..RUNS).map(|_| block_percents(device, loading))))
        });
        let median = quantile(&mut busy, 0.5);
        let slowest = quantile(&mut disturbed, 0.999);
        println!("  {device:8} busy median {median:.2} %; 99.9th percentile {slowest:.2} %");
    }
}
