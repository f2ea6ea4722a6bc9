//! Every device against our own AdLib.

use std::hint::black_box;

use halfdome_core::{Device, Engine, Rack, Settings};

use crate::timing::{in_turns, thread_seconds};

pub const RATE_HZ: u32 = 48_000;
pub const BLOCK_FRAMES: usize = 500;
pub const SECONDS: usize = 10;
/// General MIDI's string ensemble, which sustains in every built-in bank.
const STRINGS: u8 = 48;

#[derive(Clone, Copy, PartialEq)]
enum Load {
    /// 16 keys over three octaves, more than any chip has voices, struck every second.
    Busy,
    /// The same off the middle, where a stereo card's two chips differ.
    Panned,
    /// After those have died away.
    Silent,
}

const LOADS: [Load; 3] = [Load::Busy, Load::Panned, Load::Silent];

fn cpu_seconds(device: Device, load: Load) -> f64 {
    let rack = Rack::default();
    let mut engine = Engine::new(&rack, &Settings::new(device), RATE_HZ, false).unwrap();
    let strings = rack.bank(device).and_then(|bank| {
        bank.programs().iter().find(|program| program.1.contains("String")).map(|program| program.0)
    });
    engine.send([0xC0, strings.unwrap_or(STRINGS), 0]);
    if load == Load::Panned {
        engine.send([0xB0, 10, 32]);
    }
    let mut second = |velocity: Option<u8>| {
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        for (velocity, key) in velocity
            .into_iter()
            .flat_map(|velocity| (0..16).map(move |index| (velocity, 48 + index * 7 % 36)))
        {
            engine.send([0x80, key, 0]);
            engine.send([0x90, key, velocity]);
        }
        for _ in 0..RATE_HZ as usize / BLOCK_FRAMES {
            engine.render(black_box(&mut left), &mut right);
            engine.midi_out().for_each(drop);
        }
    };
    second(Some(100));
    second(Some(0));
    for _ in 0..SECONDS {
        second(None);
    }
    thread_seconds(|| (0..SECONDS).for_each(|_| second((load != Load::Silent).then_some(100))))
}

pub fn busy_adlib_seconds() -> f64 {
    cpu_seconds(Device::AdLib, Load::Busy)
}

pub fn busy_and_silent() {
    let seconds = in_turns(9, LOADS.len() * Device::ALL.len(), |index| {
        cpu_seconds(Device::ALL[index / LOADS.len()], LOADS[index % LOADS.len()])
    });
    let adlib = seconds[0];
    println!(
        "  busy AdLib runs at {:.0} times real time; as shares of its cost:",
        SECONDS as f64 / adlib
    );
    for (device, costs) in Device::ALL.iter().zip(seconds.chunks(LOADS.len())) {
        let [busy, panned, silent] = [0, 1, 2].map(|load| 100.0 * costs[load] / adlib);
        println!(
            "  {:8} busy {busy:5.1} %, panned {panned:5.1} %, silent {silent:.2} %",
            device.to_string()
        );
    }
}
