//! Under Live rules: which notes sound, and for how long.

use halfdome_core::{Device, NoteAction, VoiceMode};

use crate::rig::{DRUMS, PITCHED, Rig, polyphonic};

const WITH_KITS: [Device; 6] =
    [Device::AdLib, Device::SbPro, Device::Amiga, Device::Mac, Device::Iigs, Device::Gm];
const SMOOTH: [Device; 5] = [Device::AdLib, Device::SbPro, Device::Amiga, Device::Iigs, Device::Gm];
const CLICK_DB: f64 = -35.0;

#[test]
fn a_cymbal_rings_on_under_a_hi_hat_and_a_closed_hat_stops_an_open_one() {
    for device in WITH_KITS {
        let tail_db = |first: u8, then: Option<u8>| {
            let mut rig = Rig::new(device);
            rig.hit(first, 110).wait(0.04);
            if let Some(key) = then {
                rig.hit(key, 1);
            }
            rig.wait(0.1).hear(0.08).level_db()
        };
        assert!(tail_db(49, Some(42)) > tail_db(49, None) - 1.0, "{device}");
        for closing in [42, 44] {
            assert!(tail_db(46, Some(closing)) < tail_db(46, None) - 12.0, "{device}");
        }
    }
}

#[test]
fn a_drum_that_the_kit_lacks_takes_its_relative() {
    for device in [Device::Amiga, Device::Iigs] {
        // The shaker, and the maracas beside it in its family.
        let [lacking, relative] = [82, 54].map(|key| Rig::new(device).hit(key, 100).hear(0.2));
        assert!(lacking.level_db() > -50.0 && lacking == relative, "{device}");
    }
}

#[test]
fn a_released_voice_is_taken_before_a_held_one() {
    for (device, voices) in
        [(Device::Amiga, 4), (Device::Tandy, 3), (Device::AdLib, 9), (Device::Iigs, 14)]
    {
        let mut rig = Rig::new(device);
        for key in 60..60 + voices {
            rig.press(if key == 60 { 50 } else { key }).wait(0.05);
        }
        rig.lift(61).wait(0.02).press(90);
        assert_eq!(rig.holds([50, 90]), [true; 2], "{device}");
    }
}

#[test]
fn taking_a_sounding_voice_does_not_click() {
    for device in SMOOTH {
        let mut rig = Rig::new(device);
        rig.set(|settings| settings.expression.mode = VoiceMode::Mono).press(55);
        for key in [57, 53, 56, 52] {
            let splatter = rig.wait(0.2013).splatter_db(|rig| _ = rig.press(key));
            assert!(splatter < CLICK_DB, "{device}: {splatter}");
        }
    }
}

#[test]
fn a_key_sounds_until_the_last_of_its_overlapping_notes_ends() {
    for device in PITCHED {
        let mut rig = Rig::new(device);
        assert_eq!(
            rig.press(60).wait(0.2).press(60).wait(0.1).lift(60).holds([60]),
            [true],
            "{device}"
        );
        assert_eq!(rig.lift(60).holds([60]), [false], "{device}");
    }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    for device in polyphonic() {
        let mut rig = Rig::new(device);
        rig.press(60).control(66, 127).lift(60).press(65).wait(0.1).lift(65);
        assert_eq!(rig.holds([60, 65]), [true, false], "{device}");
        assert_eq!(rig.control(66, 0).holds([60]), [false], "{device}");
    }
}

#[test]
fn the_pedal_outlasts_all_notes_off_and_a_change_of_device() {
    let mut rig = Rig::new(Device::AdLib);
    rig.control(64, 127).press(60).control(123, 0);
    for device in PITCHED {
        assert_eq!(rig.set(|settings| settings.device = device).holds([60]), [true], "{device}");
    }
    assert_eq!(rig.control(64, 0).holds([60]), [false]);
}

#[test]
fn pan_moves_every_note_and_drops_none() {
    for device in PITCHED {
        for by_controller in [true, false] {
            let mut rig = Rig::new(device);
            match by_controller {
                true => rig.control(10, 0),
                false => rig.set(|settings| settings.parts[0].pan = -1.0),
            };
            for key in 60..66 {
                let audio = rig.press(key).wait(0.1).hear(0.1);
                let [left, right] = [0, 1].map(|side| audio.side(side).level_db());
                assert!(
                    left > -36.0 && right < left - 15.0,
                    "{device}, key {key}: {left} and {right}"
                );
                rig.lift(key).wait(0.4);
            }
        }
    }
}

#[test]
fn volume_and_expression_of_0_are_silence_and_the_note_comes_back() {
    for device in PITCHED {
        for controller in [7, 11] {
            let mut rig = Rig::new(device);
            let before = rig.press(60).wait(0.3).hear(0.1).level_db();
            assert!(
                rig.control(controller, 0).wait(0.5).hear(0.1).level_db() < before - 70.0,
                "{device}"
            );
            let after = rig.control(controller, 127).wait(0.1).hear(0.1).level_db();
            assert!((after - before).abs() < 1.0, "{device}");
        }
    }
}

#[test]
fn a_jump_of_any_level_is_prompt_and_does_not_click() {
    let gestures: [fn(&mut Rig); 8] = [
        |rig| _ = rig.control(7, 20),
        |rig| _ = rig.control(11, 20),
        |rig| _ = rig.control(10, 127),
        |rig| _ = rig.set(|settings| settings.parts[0].gain = 0.1),
        |rig| _ = rig.set(|settings| settings.parts[0].pan = 1.0),
        |rig| _ = rig.set(|settings| settings.parts[0].mute = true),
        |rig| _ = rig.set(|settings| settings.parts[1].solo = true),
        |rig| _ = rig.set(|settings| settings.gain = 0.1),
    ];
    for device in SMOOTH {
        for (index, gesture) in gestures.into_iter().enumerate() {
            let mut rig = Rig::new(device);
            let before = rig.press(57).wait(0.3).hear(0.1).side(0).level_db();
            let splatter = rig.splatter_db(gesture);
            let after = rig.hear(0.05).side(0).level_db();
            assert!(
                splatter < CLICK_DB && after < before - 6.0,
                "{device}, gesture {index}: {splatter}"
            );
        }
    }
}

#[test]
fn a_host_ends_chokes_and_tunes_notes_by_their_ids() {
    for device in polyphonic() {
        let mut rig = Rig::new(device);
        rig.note(1, Some(60), NoteAction::On(100)).note(2, Some(65), NoteAction::On(100));
        assert_eq!(
            rig.note(2, None, NoteAction::Tuning(3.0)).holds([60, 65, 68]),
            [true, false, true],
            "{device}"
        );
        assert_eq!(rig.note(1, None, NoteAction::Off).holds([60, 68]), [false, true], "{device}");
        assert_eq!(rig.note(2, None, NoteAction::Volume(0.0)).holds([68]), [false], "{device}");

        let mut rig = Rig::new(device);
        let before = rig.program(14).note(3, Some(60), NoteAction::On(100)).hear(0.2).level_db();
        let after = rig.note(3, None, NoteAction::Choke).wait(0.15).hear(0.05).level_db();
        assert!(after < before - 40.0, "{device}");
    }
}

#[test]
fn gs_and_xg_files_choose_drum_parts_and_a_reset_puts_things_back() {
    const XG_ON: [u8; 9] = [0xF0, 0x43, 0x10, 0x4C, 0, 0, 0x7E, 0, 0xF7];
    const PART_1_IS_DRUMS: [u8; 11] =
        [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x15, 1, 0x19, 0xF7];
    const QUARTER_VOLUME: [u8; 8] = [0xF0, 0x7F, 0x7F, 4, 1, 0, 32, 0xF7];
    for device in WITH_KITS {
        let snare = Rig::new(device).send([0x90 | DRUMS, 38, 100]).hear(0.2);
        assert!(Rig::new(device).sysex(&PART_1_IS_DRUMS).press(38).hear(0.2) == snare, "{device}");
        assert!(
            Rig::new(device).sysex(&XG_ON).control(0, 127).program(0).press(38).hear(0.2) == snare,
            "{device}"
        );

        let piano = Rig::new(device).program(0).press(60).hear(0.2);
        let mut rig = Rig::new(device);
        rig.control(11, 30).send([0xE0, 0, 0]).sysex(&QUARTER_VOLUME).sysex(&XG_ON);
        // Controller 75 now takes no voices from anyone.
        assert!(rig.send([0xB1, 75, 14]).press(60).hear(0.2) == piano, "{device}");
        let quiet = Rig::new(device).program(0).sysex(&QUARTER_VOLUME).press(60).hear(0.2);
        assert!(quiet.level_db() < piano.level_db() - 6.0, "{device}");
    }
}

#[test]
fn no_storm_of_gestures_leaves_a_note_hanging() {
    let mut random = halfdome_tests::Random(7);
    for device in PITCHED {
        let mut rig = Rig::new(device);
        let mut down = Vec::new();
        for _ in 0..1500 {
            let [channel, key, value] =
                [random.below(3), 50 + random.below(12), random.below(128)].map(|n| n as u8);
            match random.below(8) {
                0..3 => {
                    down.push([0x80 | channel, key, 0]);
                    rig.send([0x90 | channel, key, value | 1])
                }
                3..6 if !down.is_empty() => rig.send(down.swap_remove(random.below(down.len()))),
                6 => rig.send([
                    0xB0 | channel,
                    [64, 66, 68, 65, 126, 127, 107, 75][random.below(8)],
                    value / 64 * 65,
                ]),
                _ => rig.wait(0.003),
            };
        }
        for message in down
            .into_iter()
            .chain((0..3).flat_map(|channel| [64, 66].map(|pedal| [0xB0 | channel, pedal, 0])))
        {
            rig.send(message);
        }
        assert_eq!(rig.wait(8.0).hear(0.1).peak(), 0.0, "{device}");
    }
}

#[test]
fn one_machine_stays_under_the_limiter_and_gain_makes_room_for_four() {
    let chord = |device, chips, gain| {
        let mut rig = Rig::new(device);
        rig.set(|settings| settings.chips = chips).set(|settings| settings.gain = gain).program(61);
        for step in 0..device.info().voices * chips {
            rig.send([0x90, 40 + step, 127]).wait(0.003);
        }
        rig.hear(1.0)
    };
    for device in PITCHED.into_iter().filter(|&device| device != Device::Gm) {
        let peak = chord(device, 1, 1.0).peak();
        assert!(peak < 0.9, "{device}: {peak}");
        assert!(chord(device, 4, 1.0).peak() < 1.0, "{device}");
        let [quarter, eighth] = [0.25, 0.125].map(|gain| chord(device, 4, gain));
        assert_eq!(quarter.peak(), 2.0 * eighth.peak(), "{device}");
    }
}

#[test]
fn period_rules_have_no_limiter() {
    let mut rig = Rig::new(Device::AdLib);
    rig.set(|settings| settings.rules = Some(halfdome_core::Rules::Period)).control(104, 127);
    // Nine organ notes in unison reach the end of the converter's range.
    for channel in 0..9 {
        rig.send([0xC0 | channel, 16, 0]).send([0x90 | channel, 60, 127]);
    }
    let [whole, half] =
        [1.0, 0.5].map(|gain| rig.set(|settings| settings.gain = gain).wait(0.1).hear(1.0).peak());
    assert!(whole > 0.9 && (whole / half - 2.0).abs() < 0.005, "{whole} and {half}");
}
