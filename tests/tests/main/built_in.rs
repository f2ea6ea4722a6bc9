//! The built-in banks.

use halfdome_core::{Bank, Device, Rack, Settings};
use halfdome_tests::audio::Audio;

use crate::rig::Rig;

/// The rest of General MIDI is sound effects.
const PITCHED_PROGRAMS: std::ops::Range<u8> = 0..119;

fn note(rig: &mut Rig, program: u8) -> Audio {
    rig.engine.reset();
    let mut audio = rig.program(program).press(60).hear(0.5);
    audio.frames.extend(rig.lift(60).hear(0.2).frames);
    audio
}

/// The note is held for long enough that the slowest pad has risen.
fn loudest_tenth_db(rig: &mut Rig, program: u8) -> f64 {
    rig.engine.reset();
    rig.program(program).press(60);
    (0..25).map(|_| rig.hear(0.1).level_db()).fold(-140.0, f64::max)
}

/// Levels in octaves and tenths of a second, over the 40 dB below the loudest of them.
fn portrait(audio: &Audio) -> Vec<f64> {
    let mut powers = vec![1e-14; 7 * 6];
    for (tenth, row) in powers.chunks_mut(6).enumerate() {
        for (hz, power) in audio.between(0.1 * tenth as f64, 0.1 * (tenth + 1) as f64).spectrum() {
            row[((hz / 180.0).log2().max(0.0) as usize).min(5)] += power;
        }
    }
    let top = powers.iter().copied().fold(0.0, f64::max);
    powers.iter().map(|power| (10.0 * (power / top).log10()).max(-40.0)).collect()
}

#[test]
fn programs_are_distinct_in_their_octave_and_even_in_loudness() {
    for (device, wanted) in
        [(Device::AdLib, 96), (Device::Amiga, 96), (Device::Iigs, 96), (Device::Tandy, 32)]
    {
        let mut rig = Rig::new(device);
        let mut distinct: Vec<Vec<f64>> = Vec::new();
        let mut levels = Vec::new();
        for program in PITCHED_PROGRAMS {
            let audio = note(&mut rig, program);
            let picture = portrait(&audio);
            let is_like = |other: &Vec<f64>| {
                picture.iter().zip(other).map(|(a, b)| (a - b).abs()).sum::<f64>() < 21.0
            };
            if !distinct.iter().any(is_like) {
                distinct.push(picture);
            }
            let held = audio.between(0.0, 0.5);
            let odd_db =
                [60.0, 79.02, 87.86].map(|key| held.key_db(key)).into_iter().fold(-140.0, f64::max);
            assert!(
                odd_db > held.band_db(100.0..20_000.0) - 18.0,
                "{device}, program {program} is an octave high"
            );
            levels.push(loudest_tenth_db(&mut rig, program));
        }
        assert!(distinct.len() >= wanted, "{device}: {}", distinct.len());
        levels.sort_by(f64::total_cmp);
        assert!(levels[levels.len() - 1] - levels[0] < 7.0, "{device}: {levels:?}");
    }
}

#[test]
fn only_the_whistle_and_the_ocarina_are_nearly_sines_on_the_opl2() {
    let mut rig = Rig::new(Device::AdLib);
    let is_sine = |&program: &u8| {
        let held = note(&mut rig, program).between(0.05, 0.5);
        let hz = held.pitch_hz();
        held.band_db(30.0..0.9 * hz).max(held.band_db(1.1 * hz..20_000.0))
            < held.key_db(held.key()) - 17.0
    };
    assert_eq!(PITCHED_PROGRAMS.filter(is_sine).collect::<Vec<_>>(), [78, 79]);
}

#[test]
fn the_high_agogo_is_the_higher() {
    for device in [Device::AdLib, Device::Amiga, Device::Mac, Device::Iigs] {
        let [high, low] = [67, 68].map(|key| {
            let spectrum = Rig::new(device).hit(key, 110).hear(0.1).spectrum();
            let top = spectrum.iter().map(|bin| bin.1).fold(0.0, f64::max);
            spectrum.iter().find(|&&(hz, power)| hz > 100.0 && power > top / 10.0).unwrap().0
        });
        assert!(high > 1.1 * low, "{device}");
    }
}

#[test]
fn a_tandy_piano_fades_under_its_key_and_is_damped_without_it() {
    assert_eq!(Rig::new(Device::Tandy).program(0).press(60).wait(7.0).hear(0.1).peak(), 0.0);
    assert_eq!(Rig::new(Device::Tandy).program(0).press(60).wait(0.1).holds([60]), [true]);
    assert_eq!(
        Rig::new(Device::Tandy).program(0).press(60).wait(0.1).lift(60).holds([60]),
        [false]
    );
}

#[test]
fn a_stored_design_is_played_in_place_of_this_releases() {
    for device in [Device::AdLib, Device::Amiga, Device::Mac, Device::Iigs, Device::Tandy] {
        let mut stored = serde_json::to_value(Bank::built_in(device)).unwrap();
        let play = |stored: &serde_json::Value| {
            let mut rack = Rack::default();
            rack.built_ins = vec![serde_json::from_value(stored.clone()).unwrap()];
            Rig::on(&rack, Settings::new(device)).program(0).press(60).hear(0.3)
        };
        let usual = Rig::new(device).program(0).press(60).hear(0.3);
        assert!(play(&stored) == usual, "{device}");
        stored["data"] =
            format!("{}{}", "AQEB".repeat(14), &stored["data"].as_str().unwrap()[56..]).into();
        assert!(play(&stored) != usual, "{device}");
    }
}
