mod swaps;
mod vectors;

use proptest::prelude::*;

use super::*;
use crate::dsp::testing::*;
use crate::model::bank::FIRST_SAMPLE_KEY;
use crate::model::{Bank, BankKind, Generation, Rules, Sample};

const RATE_HZ: u32 = 48_000;
const SECOND: usize = RATE_HZ as usize;

fn synthesisers() -> impl Iterator<Item = Device> {
    Device::ALL.iter().copied().filter(|device| device.makes_audio() && *device != Device::Dac)
}

fn engine(rack: &Rack, settings: &Settings) -> Engine {
    Engine::build(&Blueprint::single(rack, settings, RATE_HZ)).unwrap()
}

fn built_in(device: Device) -> Engine {
    engine(&Rack::default(), &Settings::new(device))
}

fn render(engine: &mut Engine, frames: usize) -> Vec<f32> {
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames]);
    engine.render(&mut left, &mut right);
    left.iter().zip(right).map(|(left, right)| left + right).collect()
}

fn play(engine: &mut Engine, messages: &[[u8; 3]], frames: usize) -> Vec<f32> {
    for &message in messages.iter() {
        engine.send(message);
    }
    render(engine, frames)
}

fn demo(index: usize) -> Rack {
    Rack { clip: Some(crate::factory::demo::PIECES[index].sound().unwrap()), ..Rack::default() }
}

#[test]
fn every_device_is_in_tune_and_bends_two_semitones() {
    for device in synthesisers() {
        // Square Lead; on the MT-32, SquareWave.
        let program = [0xC0, if device == Device::Mt32 { 47 } else { 80 }, 0];
        for (key, wheel, hz) in [(69, 64, 440.0), (57, 64, 220.0), (83, 0, 880.0)] {
            let samples =
                play(&mut built_in(device), &[program, [0xE0, 0, wheel], [0x90, key, 100]], SECOND);
            let error = cents(peak_hz(&samples, RATE_HZ), hz);
            assert!(error.abs() < 7.0, "{device} is {error} cents off at key {key}");
        }
    }
}

#[test]
fn the_macintosh_mixes_at_11127_hz_unless_told_to_be_in_tune() {
    let bank = Bank::parse(
        "",
        "",
        BankKind::MacSci0,
        &include_bytes!("../../../../tests/fixtures/made/sci0-mac/patch.200")[2..],
        None,
    );
    let rack = Rack { banks: vec![bank.unwrap()], ..Rack::default() };
    for (rules, is_in_tune, mixer_hz) in [
        (Rules::Period, false, 11_127.0),
        (Rules::Period, true, 11_000.0),
        (Rules::Live, true, 11_127.0),
    ] {
        let mut settings = Settings { rules: Some(rules), ..Settings::new(Device::Mac) };
        settings.hardware.mac_in_tune = is_in_tune;
        let messages = [[0xB0, 0x4B, 1], [0x90, 60, 127]];
        let samples = play(&mut engine(&rack, &settings), &messages, SECOND);
        // Note 60 takes one step for each sample, through a cycle of 32.
        assert!(cents(peak_hz(&samples, RATE_HZ), mixer_hz / 32.0).abs() < 0.5);
    }
}

#[test]
fn devices_are_matched_in_level_and_a_full_chord_on_four_chips_does_not_clip() {
    for device in synthesisers().filter(|device| !device.sends_midi()) {
        let level = decibels(
            rms(&play(&mut built_in(device), &[[0xC0, 80, 0], [0x90, 69, 127]], SECOND / 2)) / 2.0,
        );
        assert!((-28.0..=-20.0).contains(&level), "{device}: {level} dB");
        let mut loud = engine(&Rack::default(), &Settings { chips: 4, ..Settings::new(device) });
        for key in 40..100 {
            loud.send([0x90, key, 127]);
        }
        let [mut left, mut right] = [[0.0; 9600]; 2];
        loud.render(&mut left, &mut right);
        assert!(peak(&left).max(peak(&right)) < 1.0, "{device}");
    }
}

#[test]
fn every_built_in_program_and_drum_sounds_and_then_stops() {
    for device in [Device::AdLib, Device::Tandy, Device::Amiga, Device::Iigs] {
        let notes =
            (0..128).map(|program| (0, program, 60)).chain((35..=81).map(|key| (9, 0, key)));
        for (channel, program, key) in notes {
            let mut engine = built_in(device);
            let held = play(
                &mut engine,
                &[[0xC0 | channel, program, 0], [0x90 | channel, key, 127]],
                SECOND,
            );
            assert!(peak(&held) > 0.015, "{device} program {program} key {key}: {}", peak(&held));
            engine.send([0x80 | channel, key, 0]);
            assert!(
                (0..30).any(|_| peak(&render(&mut engine, SECOND / 2)) == 0.0),
                "{device} program {program} key {key} rings on"
            );
        }
    }
    let programs = crate::factory::fm_programs::PROGRAMS;
    assert!(
        (0..128).all(|index| !programs[..index].contains(&programs[index])),
        "two FM programs are the same"
    );
}

#[test]
fn notes_start_on_their_own_sample() {
    for device in
        [Device::AdLib, Device::Tandy, Device::Speaker, Device::Amiga, Device::Iigs, Device::Cms]
    {
        let mut engine = built_in(device);
        assert_eq!(peak(&play(&mut engine, &[[0xC0, 80, 0]], 1234)), 0.0);
        let samples = play(&mut engine, &[[0x90, 93, 127]], 100);
        assert!(peak(&samples[..16]) > 0.01, "{device}");
    }
}

#[test]
fn any_block_size_gives_the_same_samples() {
    for device in synthesisers() {
        let run = |block: usize| {
            let mut engine = engine(&demo(0), &Settings::new(device));
            engine.start_clip(0);
            let mut samples = Vec::new();
            for message in
                [[0x90, 60, 90], [0x80, 60, 0], [0xB0, 1, 0], [0x92, 72, 90], [0xB2, 120, 0]]
            {
                engine.send(message);
                for done in (0..9000).step_by(block) {
                    samples.extend(render(&mut engine, block.min(9000 - done)));
                }
            }
            samples
        };
        assert!(run(7) == run(9000), "{device}");
    }
}

#[test]
fn panic_silences_a_release_rate_of_zero() {
    let drone =
        [[0, 1, 0, 15, 0, 1, 0, 0, 63, 0, 0, 0, 1], [0, 1, 0, 15, 0, 1, 0, 0, 0, 0, 0, 0, 0]]
            .concat();
    let bank =
        Bank::parse("", "", BankKind::Adlib, &[&drone[..], &[0, 0]].concat().repeat(48), None)
            .unwrap();
    let rack = Rack { banks: vec![bank], ..Rack::default() };
    let mut live = engine(&rack, &Settings::new(Device::AdLib));
    play(&mut live, &[[0x90, 60, 127]], 100);
    assert_eq!(peak(&play(&mut live, &[[0x80, 60, 0]], 3 * SECOND)[3 * SECOND - 500..]), 0.0);

    let droning = || {
        let mut engine =
            engine(&rack, &Settings { rules: Some(Rules::Period), ..Settings::new(Device::AdLib) });
        play(&mut engine, &[[0xB0, 0x4B, 1], [0xC0, 0, 0], [0x90, 60, 127]], 100);
        assert!(peak(&play(&mut engine, &[[0x80, 60, 0]], SECOND)[SECOND - 500..]) > 0.1);
        engine
    };
    assert_eq!(peak(&play(&mut droning(), &[[0xB0, 120, 0]], 1000)[240..]), 0.0);
    let mut engine = droning();
    engine.panic();
    assert_eq!(peak(&render(&mut engine, 1000)[240..]), 0.0);
}

#[test]
fn the_timbre_does_not_shift_once_every_voice_has_been_used() {
    let mut engine = built_in(Device::AdLib);
    let mut strike = |program| {
        let level = rms(&play(&mut engine, &[[0xC0, program, 0], [0x90, 60, 100]], 4800));
        play(&mut engine, &[[0x80, 60, 0]], SECOND);
        level
    };
    let first = strike(12);
    for program in 20..40 {
        assert!(strike(program) > 0.0);
    }
    assert!((strike(12) / first - 1.0).abs() < 0.02);
}

#[test]
fn mute_solo_gain_and_pan_act_on_one_part() {
    let level = |change: fn(&mut Settings)| {
        let mut settings = Settings::new(Device::Tandy);
        change(&mut settings);
        let mut engine = engine(&Rack::default(), &settings);
        engine.send([0x91, 69, 127]);
        let [mut left, mut right] = [[0.0; 4800]; 2];
        engine.render(&mut left, &mut right);
        [rms(&left), rms(&right)]
    };
    let [full, _] = level(|_| {});
    assert_eq!(
        [
            level(|settings| settings.parts[1].mute = true),
            level(|settings| settings.parts[0].solo = true)
        ],
        [[0.0; 2]; 2]
    );
    assert_eq!(level(|settings| settings.parts[0].mute = true), [full; 2]);
    assert!((level(|settings| settings.parts[1].gain = 0.5)[0] / full - 0.5).abs() < 1e-4);
    let [left, right] = level(|settings| settings.parts[1].pan = 1.0);
    assert!(left < 1e-6 && (right / full - 1.0).abs() < 1e-4);
}

#[test]
fn an_exported_clips_rules_last_until_the_next_note_after_it() {
    let mark = crate::model::message::PeriodMark::value(crate::model::Family::Fm, Generation::Sci0);
    let mut engine = built_in(Device::AdLib);
    assert_eq!(
        peak(&play(
            &mut engine,
            &[[0xB0, 103, mark], [0xB1, 0x4B, 9], [0x90, 60, 100], [0x80, 60, 0]],
            4800
        )),
        0.0
    );
    assert!(peak(&play(&mut engine, &[[0xB0, 103, 0], [0x90, 60, 100]], 4800)) > 0.01);
    let mut forced = self::engine(
        &Rack::default(),
        &Settings { rules: Some(Rules::Live), ..Settings::new(Device::AdLib) },
    );
    assert!(peak(&play(&mut forced, &[[0xB0, 103, mark], [0x90, 60, 100]], 4800)) > 0.01);
}

#[test]
fn a_recording_plays_at_its_own_pitch_on_the_sampler_and_on_both_chips() {
    let bytes: Vec<u8> = (0..8000)
        .map(|i| (128.0 + 100.0 * (f64::from(i) * std::f64::consts::TAU / 20.0).sin()) as u8)
        .collect();
    let sample = Sample::from_bytes(&bytes, crate::model::Coding::Unsigned, 11_025);
    for device in [Device::Dac, Device::Amiga, Device::Iigs] {
        let rack = Rack {
            banks: vec![Bank::from_samples("", std::slice::from_ref(&sample), device).unwrap()],
            ..Rack::default()
        };
        for (key, hz) in [(60, 551.25), (72, 1102.5), (84, 2205.0)] {
            let samples =
                play(&mut engine(&rack, &Settings::new(device)), &[[0x90, key, 127]], SECOND / 6);
            assert!(cents(peak_hz(&samples, RATE_HZ), hz).abs() < 10.0, "{device} on key {key}");
        }
    }
    let kit =
        Bank::from_samples("", &[Sample { repeats: 0, ..sample.clone() }, sample], Device::Dac)
            .unwrap();
    let rack = Rack { banks: vec![kit], ..Rack::default() };
    let mut settings = Settings::new(Device::Dac);
    let image_db = |samples: &[f32]| {
        decibels(
            amplitude_at(samples, 11_025.0 - 551.25, RATE_HZ)
                / amplitude_at(samples, 551.25, RATE_HZ),
        )
    };
    let looped = play(&mut engine(&rack, &settings), &[[0x90, FIRST_SAMPLE_KEY, 127]], 2 * SECOND);
    assert!(
        (image_db(&looped[SECOND..]) - decibels(1.0 / 19.0)).abs() < 0.2,
        "a staircase keeps its images"
    );
    settings.hardware.stepped = false;
    assert!(
        image_db(&play(
            &mut engine(&rack, &settings),
            &[[0x90, FIRST_SAMPLE_KEY + 1, 127]],
            SECOND / 2
        )) < -80.0
    );
}

fn any_message() -> impl Strategy<Value = [u8; 3]> {
    let controllers = prop::sample::select(vec![
        1, 6, 7, 10, 11, 64, 75, 78, 80, 100, 101, 102, 103, 104, 105, 106, 120, 121, 123,
    ]);
    let channel = prop::sample::select(vec![0u8, 1, 2, 9]);
    prop_oneof![
        4 => (channel.clone(), 0..128u8, 0..128u8).prop_map(|(channel, key, velocity)| [0x90 | channel, key, velocity]),
        2 => (channel.clone(), 58..62u8, 0..2u8).prop_map(|(channel, key, on)| [0x90 | channel, key, 100 * on]),
        3 => (channel, controllers, prop_oneof![0..5u8, 0..128u8]).prop_map(|(channel, number, value)| [0xB0 | channel, number, value]),
        2 => any::<[u8; 3]>(),
    ]
}

proptest! {
    #![proptest_config(crate::internals::seeded(400))]

    /// Under Live rules every note-off finds its note; under Period rules all-notes-off does.
    #[test]
    fn random_midi_never_leaves_a_stuck_voice(
        device in prop::sample::select(Device::ALL),
        generation in prop::option::of(prop::sample::select(Generation::ALL)),
        period in any::<bool>(),
        chips in 1..=4u8,
        messages in prop::collection::vec(any_message(), 0..200),
    ) {
        let rules = Some(if period { Rules::Period } else { Rules::Live });
        let mut engine = engine(&Rack::default(), &Settings { generation, rules, chips, ..Settings::new(device) });
        // Period rules have no limiter: twelve squares in step reach 1.6, twice that across a
        // restart, and a preview is four chips.
        let bound = if period { 8.0 } else { 2.0 };
        for burst in messages.chunks(5) {
            prop_assert!(play(&mut engine, burst, 200).iter().all(|sample| sample.abs() < bound));
        }
        for &[status, key, _] in messages.iter().filter(|message| message[0] >> 4 == 9) {
            engine.send([status, key, 0]);
        }
        for channel in 0..16 {
            engine.send([0xB0 | channel, 64, 0]);
            engine.send([0xB0 | channel, if period { 123 } else { 1 }, 0]);
        }
        prop_assert!((0..60).any(|_| peak(&render(&mut engine, SECOND / 2)) == 0.0 && engine.is_silent()));
    }
}

#[test]
fn what_the_host_left_in_its_buffers_is_never_heard() {
    for &device in Device::ALL {
        let play = |stale: f32| {
            let mut engine =
                Engine::new(&Rack::default(), &Settings::new(device), 48_000, false).unwrap();
            let acts: [fn(&mut Engine); 4] =
                [|_| (), |engine| engine.send([0x90, 38, 127]), Engine::panic, |_| ()];
            acts.map(|act| {
                let [mut left, mut right] = [[stale; 700]; 2];
                act(&mut engine);
                engine.render(&mut left, &mut right);
                [left, right]
            })
        };
        assert!(play(f32::NAN) == play(0.0), "{device}");
    }
}

/// Ticks and control steps fall within a long block, but a bus must fall silent where it would have.
#[test]
fn moving_notes_and_their_silences_do_not_depend_on_the_block_size() {
    for device in synthesisers() {
        let mut settings = Settings::new(device);
        settings.expression.vibrato = 0.5;
        let in_blocks_of = |frames: usize| {
            let mut engine = engine(&Rack::default(), &settings);
            let mut samples = Vec::new();
            for message in
                [[0x90, 60, 100], [0xB0, 10, 0], [0xB0, 10, 64], [0x80, 60, 0], [0x90, 72, 90]]
            {
                engine.send(message);
                for _ in 0..SECOND / frames {
                    samples.extend(render(&mut engine, frames));
                }
            }
            samples
        };
        assert!(in_blocks_of(SECOND) == in_blocks_of(25), "{device}");
    }
}

#[test]
fn a_key_too_many_ends_the_oldest_on_any_part() {
    let mut engine = built_in(Device::AdLib);
    // An organ, and a silent part that has one voice for all its keys.
    play(&mut engine, &[[0xC0, 19, 0], [0x90, 60, 100], [0xB1, 7, 0], [0xB1, 126, 0]], SECOND / 10);
    let crowded = play(&mut engine, &[[0x91, 40, 1]; 159], 3 * SECOND);
    assert!(peak(&crowded[2 * SECOND..]) > 0.01);
    assert_eq!(peak(&play(&mut engine, &[[0x91, 40, 1]], 3 * SECOND)[2 * SECOND..]), 0.0);
}
