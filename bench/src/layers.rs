//! What presets and pads cost.

use std::hint::black_box;
use std::time::Instant;

use halfdome_core::{
    Device, Engine, FactoryPreset, Game, PARTS, Pad, Preset, Rack, Settings, Update,
};
use halfdome_tests::resident_bytes;

use crate::devices::{BLOCK_FRAMES, RATE_HZ, SECONDS, busy_adlib_seconds};
use crate::timing::{in_turns, quantile, thread_seconds};

const MACHINES: [&str; 4] = ["adlib", "tandy", "amiga", "iigs"];

/// Every part has so many layers of strings, on each of four machines in turn.
fn rack_of(layers_to_a_part: usize) -> Rack {
    let mut machines = MACHINES.iter().cycle();
    let mut rack = Rack::default();
    for preset in &mut rack.presets {
        let mut text = String::from("name = 'Strings'\n");
        for device in machines.by_ref().take(layers_to_a_part) {
            text += &format!("[[layer]]\ndevice = '{device}'\ninstrument.program = 48\n");
            text += "play.chips = 2\n";
        }
        *preset = Some(Preset::parse(text.as_bytes()).unwrap());
    }
    rack
}

fn engine(rack: &Rack) -> Engine {
    Engine::new(rack, &Settings::new(Device::AdLib), RATE_HZ, false).unwrap()
}

/// Strikes so many keys on each part, and plays for a second. A velocity of 0 lets them go.
fn second(engine: &mut Engine, keys: u8, velocity: u8) {
    for channel in 0..PARTS as u8 {
        for key in (0..keys).map(|index| 48 + channel + 5 * index) {
            engine.send([0x80 | channel, key, 0]);
            engine.send([0x90 | channel, key, velocity]);
        }
    }
    let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
    for _ in 0..RATE_HZ as usize / BLOCK_FRAMES {
        engine.render(black_box(&mut left), &mut right);
    }
}

/// Every layer has played, and has died away.
fn rested(rack: &Rack) -> Engine {
    let mut engine = engine(rack);
    second(&mut engine, 1, 100);
    for _ in 0..SECONDS {
        second(&mut engine, 1, 0);
    }
    engine
}

fn cpu_seconds(rack: &Rack, keys: u8) -> f64 {
    let mut engine = rested(rack);
    thread_seconds(|| (0..SECONDS).for_each(|_| second(&mut engine, keys, 100)))
}

/// What is made stays in memory, so that the next thing measured cannot reuse it.
fn megabytes_of<T>(make: impl FnOnce() -> T) -> f64 {
    let before = resident_bytes().unwrap_or(0);
    std::mem::forget(make());
    resident_bytes().unwrap_or(0).saturating_sub(before) as f64 / 1e6
}

/// From a factory preset's record to the end of the first block of a note.
fn loading_milliseconds(factory: &FactoryPreset) -> f64 {
    let empty = Rack::default();
    let mut engine = engine(&empty);
    let start = Instant::now();
    let mut rack = empty.clone();
    rack.presets[0] = Some(factory.load());
    let mut update = Update::between(&empty, &rack, RATE_HZ, false);
    engine.update(&mut update);
    engine.send([0x90, 60, 100]);
    engine.render(black_box(&mut [0.0; 64]), &mut [0.0; 64]);
    start.elapsed().as_secs_f64() * 1e3
}

pub fn busy_and_silent() {
    let mut loads: Vec<f64> = FactoryPreset::all().iter().map(loading_milliseconds).collect();
    println!(
        "  a factory preset is playable in {:.1} ms, and the slowest in {:.1} ms",
        quantile(&mut loads, 0.5),
        quantile(&mut loads, 1.0)
    );
    println!(
        "  64 layers take {:.1} MB",
        megabytes_of(|| {
            let rack = rack_of(4);
            (rested(&rack), rack)
        })
    );

    let [two, four] = [2, 4].map(rack_of);
    let seconds = in_turns(9, 3, |index| match index {
        0 => busy_adlib_seconds(),
        1 => cpu_seconds(&two, 4),
        _ => cpu_seconds(&four, 0),
    });
    println!("  64 keys on 16 parts of two layers cost {:.1} busy AdLibs", seconds[1] / seconds[0]);
    println!("  64 silent layers cost {:.4}", seconds[2] / seconds[0]);
}

/// What each of nine FM voices is given, to move it.
const MODULATION: &str = "
    sequence = [
        { target = 'pitch', steps = '| 0 4 7' },
        { target = 'level', steps = '| 100 80 60 80' },
        { target = 'feedback', steps = '| 0 2 4 6' },
        { target = 'carrier.wave', steps = '| 0 1 2' },
    ]
    route = [
        { source = 'lfo1', target = 'fine', range = [-20, 20] },
        { source = 'lfo2', target = 'modulator.attenuation', range = [0, 20] },
    ]";

pub fn modulation() {
    let racks = ["", MODULATION].map(|lines| {
        let text =
            format!("name = ''\n[[layer]]\ndevice = 'adlib'\ninstrument.program = 48{lines}");
        let mut rack = Rack::default();
        rack.presets[0] = Some(Preset::parse(text.as_bytes()).unwrap());
        rack
    });
    let seconds = in_turns(9, 2, |index| {
        let mut engine = engine(&racks[index]);
        for key in (48..).step_by(3).take(9) {
            engine.send([0x90, key, 100]);
        }
        thread_seconds(|| (0..SECONDS).for_each(|_| second(&mut engine, 0, 0)))
    });
    let ratio = seconds[1] / seconds[0];
    println!("  nine FM voices with four sequences and two LFOs cost {ratio:.2} times as much");
}

pub fn pads() {
    let demo = Game::demo();
    let mut rack = demo.rack();
    let without = megabytes_of(|| engine(&rack));
    let pieces = demo.sounds().iter().cycle().take(49);
    let with_pads = megabytes_of(|| {
        rack.pads = pieces.map(|entry| Pad::new(demo.sound(entry, None).unwrap())).collect();
        engine(&rack)
    });
    println!("  an engine takes {without:.1} MB, and one with 49 pads {with_pads:.1} MB");
}
