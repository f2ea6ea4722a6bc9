//! Our chips against other emulators of them.

use std::hint::black_box;

use game_music_emu::GameMusicEmu;
use halfdome_core::internals::{BareOpl2, BareOpp};
use halfdome_core::{Device, Engine, Game, Job, Settings};
use halfdome_tests::Random;
use halfdome_tests::command::Scratch;
use nuked_opl3::Opl3Chip;
use ymfm_sys::ffi::{ChipType, create_chip};

use crate::timing::{in_turns, thread_seconds};

const OPL2_CLOCK_HZ: u32 = 3_579_545;
const OPL2_RATE_HZ: u32 = OPL2_CLOCK_HZ / 72;
const TICK_SAMPLES: usize = OPL2_RATE_HZ as usize / 60;
const SECONDS: usize = 20;

/// Register writes for each tick. All nine voices sustain throughout, with feedback, and every
/// fourth tick one of them is struck again with another instrument.
fn nine_busy_voices() -> Vec<Vec<(u8, u8)>> {
    let mut random = Random(1988);
    let mut strike = |voice: u8| {
        let mut below = |limit: u8| random.below(limit.into()) as u8;
        let modulator = voice / 3 * 8 + voice % 3;
        let mut writes = vec![(0xB0 + voice, 0)];
        for slot in [modulator, modulator + 3] {
            writes.extend([
                (0x20 + slot, below(4) << 6 | 0x20 | (1 + below(4))),
                (0x40 + slot, below(24)),
                (0x60 + slot, (8 + below(8)) << 4 | (2 + below(4))),
                (0x80 + slot, (1 + below(5)) << 4 | 5),
                (0xE0 + slot, below(4)),
            ]);
        }
        writes.push((0xC0 + voice, (1 + below(7)) << 1));
        writes.extend([(0xA0 + voice, below(255)), (0xB0 + voice, 0x21 | (2 + below(4)) << 2)]);
        writes
    };
    let mut ticks = vec![Vec::new(); 60 * SECONDS];
    ticks[0] = [(0x01, 0x20)].into_iter().chain((0..9).flat_map(&mut strike)).collect();
    for tick in (4..ticks.len()).step_by(4) {
        ticks[tick] = strike((tick / 4 % 9) as u8);
    }
    ticks
}

pub fn opl2() {
    let ticks = nine_busy_voices();
    let ours = || {
        let mut chip = BareOpl2::default();
        let mut out = [0; TICK_SAMPLES];
        for writes in &ticks {
            for &(register, value) in writes.iter() {
                chip.write(register, value);
            }
            chip.generate(black_box(&mut out));
        }
    };
    let nuked = || {
        let mut chip = Opl3Chip::new(OPL2_RATE_HZ);
        let mut out = [0; 2];
        for writes in &ticks {
            for &(register, value) in writes.iter() {
                chip.write_register(register.into(), value);
            }
            for _ in 0..TICK_SAMPLES {
                chip.generate(black_box(&mut out)).unwrap();
            }
        }
    };
    let ymfm = || {
        let mut chip = create_chip(ChipType::Ym3812, OPL2_CLOCK_HZ);
        let mut out = vec![0; TICK_SAMPLES * chip.channels() as usize];
        for writes in &ticks {
            for &(register, value) in writes {
                chip.pin_mut().write(0, register);
                chip.pin_mut().write(1, value);
            }
            chip.pin_mut().generate(black_box(&mut out));
        }
    };
    let contestants: [&dyn Fn(); 3] = [&ours, &nuked, &ymfm];
    let seconds = in_turns(9, 3, |index| thread_seconds(contestants[index]));
    println!("  {:.0} times real time", SECONDS as f64 / seconds[0]);
    println!("  {:.2} times as fast as nuked-opl3", seconds[1] / seconds[0]);
    println!("  {:.2} times as fast as ymfm-sys", seconds[2] / seconds[0]);
}

/// Our side includes the sequencer and the driver, whose work the VGM file has done for libgme.
pub fn sn76496() {
    const RATE_HZ: u32 = 44_100;
    const SECONDS: usize = 12;
    const BLOCKS: usize = SECONDS * RATE_HZ as usize / 512;
    let demo = Game::demo();
    let scratch = Scratch::default();
    let settings = Settings::new(Device::Pcjr);
    let mut rack = demo.rack();
    rack.clip = Some(demo.sound(&demo.sounds()[0], Some(Device::Pcjr)).unwrap());
    Job::new(rack.clone(), settings).export(&scratch.path("demo.vgm")).unwrap();
    let ours = || {
        let mut engine = Engine::new(&rack, &settings, RATE_HZ, false).unwrap();
        let [mut left, mut right] = [[0.0; 512]; 2];
        engine.start_clip(0);
        let seconds = thread_seconds(|| {
            for _ in 0..BLOCKS {
                engine.render(black_box(&mut left), &mut right);
            }
        });
        assert!(!engine.clip_is_over());
        seconds
    };
    let libgme = || {
        let emulator = GameMusicEmu::from_data(scratch.read("demo.vgm"), RATE_HZ).unwrap();
        let mut out = [0; 1024];
        emulator.start_track(0).unwrap();
        let seconds = thread_seconds(|| {
            for _ in 0..BLOCKS {
                emulator.play(1024, black_box(&mut out)).unwrap();
            }
        });
        assert!(!emulator.track_ended());
        seconds
    };
    let seconds = in_turns(21, 2, |index| if index == 0 { ours() } else { libgme() });
    println!("  {:.0} times real time", SECONDS as f64 / seconds[0]);
    println!("  {:.2} times as fast as libgme", seconds[1] / seconds[0]);
}

const OPP_CLOCK_HZ: u32 = 4_000_000;
const OPP_TICK_SAMPLES: usize = OPP_CLOCK_HZ as usize / 64 / 60;

/// As [`nine_busy_voices`], with four operators each, and the LFO on half of them.
fn eight_busy_voices() -> Vec<Vec<(u8, u8)>> {
    let mut random = Random(1986);
    let mut strike = |voice: u8| {
        let mut below = |limit: u8| random.below(limit.into()) as u8;
        let mut writes = vec![(0x08, voice)];
        for slot in [0, 8, 16, 24].map(|operator| voice + operator) {
            writes.extend([
                (0x40 + slot, below(8) << 4 | (1 + below(4))),
                (0x60 + slot, 8 + below(24)),
                (0x80 + slot, below(3) << 6 | (16 + below(16))),
                (0xA0 + slot, below(2) << 7 | (4 + below(10))),
                (0xC0 + slot, below(5)),
                (0xE0 + slot, (1 + below(5)) << 4 | 7),
            ]);
        }
        writes.push((0x20 + voice, 0xC0 | (1 + below(7)) << 3 | below(8)));
        writes.extend([(0x28 + voice, 0x20 + 4 * below(16)), (0x38 + voice, voice % 2 * 0x31)]);
        [writes, vec![(0x08, 0x78 | voice)]]
    };
    let mut ticks = vec![Vec::new(); 60 * SECONDS];
    ticks[0] = vec![(0x18, 0xC8), (0x19, 0x18), (0x19, 0xC0), (0x1B, 2)];
    ticks[0].extend((0..8).flat_map(&mut strike).flatten());
    for tick in (4..ticks.len()).step_by(4) {
        [ticks[tick], ticks[tick + 1]] = strike((tick / 4 % 8) as u8);
    }
    ticks
}

pub fn opp() {
    let ticks = eight_busy_voices();
    let ours = || {
        let mut chip = BareOpp::default();
        let mut out = [[0; 2]; OPP_TICK_SAMPLES];
        for writes in &ticks {
            for &(register, value) in writes {
                chip.write(register, value);
            }
            chip.generate(black_box(&mut out));
        }
    };
    let ymfm = || {
        let mut chip = create_chip(ChipType::Ym2164, OPP_CLOCK_HZ);
        let mut out = vec![0; OPP_TICK_SAMPLES * chip.channels() as usize];
        for writes in &ticks {
            for &(register, value) in writes {
                chip.pin_mut().write(0, register);
                chip.pin_mut().write(1, value);
            }
            chip.pin_mut().generate(black_box(&mut out));
        }
    };
    let contestants: [&dyn Fn(); 2] = [&ours, &ymfm];
    let seconds = in_turns(9, 2, |index| thread_seconds(contestants[index]));
    println!("  {:.0} times real time", SECONDS as f64 / seconds[0]);
    println!("  {:.2} times as fast as ymfm-sys", seconds[1] / seconds[0]);
}
