//! Under Live rules: what moves a note's pitch and tone.

use halfdome_core::{Arpeggio, Device, PressureTarget, VoiceMode};

use crate::rig::{PITCHED, Rig, polyphonic};

fn swing_cents(keys: &[f64]) -> f64 {
    100.0 * (keys.iter().copied().fold(0.0, f64::max) - keys.iter().copied().fold(128.0, f64::min))
}

#[test]
fn the_wheel_and_pressure_give_a_vibrato_of_the_set_depth() {
    for device in PITCHED {
        for gesture in [[0xB0, 1, 127], [0xD0, 127, 0], [0xA0, 72, 127]] {
            let mut rig = Rig::new(device);
            assert!(swing_cents(&rig.press(72).wait(0.2).track(15)) < 10.0, "{device}");
            let swing = swing_cents(&rig.send(gesture).wait(0.1).track(30));
            assert!((85.0..115.0).contains(&swing), "{device}, {gesture:?}: {swing}");
        }
    }
}

#[test]
fn vibrato_waits_for_its_delay_and_runs_at_its_rate() {
    let mut rig = Rig::new(Device::AdLib);
    rig.set(|settings| {
        settings.expression.vibrato = 1.0;
        settings.expression.vibrato_hz = 3.0;
        settings.expression.vibrato_delay_seconds = 0.5;
    });
    assert!(swing_cents(&rig.press(72).wait(0.1).track(18)) < 5.0);
    let keys = rig.wait(0.3).track(100);
    assert_eq!(keys.windows(2).filter(|pair| pair[0] < 72.0 && pair[1] >= 72.0).count(), 6);
}

#[test]
fn with_the_controllers_switched_off_they_change_nothing() {
    let play = |gestures: &[[u8; 3]]| {
        let mut rig = Rig::new(Device::AdLib);
        rig.set(|settings| settings.expression.follows_controllers = false);
        for &gesture in gestures {
            rig.send(gesture);
        }
        rig.press(60).press(64).hear(0.3)
    };
    let gestures = [
        [0xB0, 1, 127],
        [0xD0, 127, 0],
        [0xB0, 126, 1],
        [0xB0, 74, 127],
        [0xB0, 73, 127],
        [0xB0, 10, 0],
    ];
    assert!(play(&gestures) == play(&[]));
}

#[test]
fn pressure_can_go_to_the_level() {
    for device in PITCHED {
        let mut rig = Rig::new(device);
        rig.set(|settings| settings.expression.pressure = PressureTarget::Level).press(69);
        let light = rig.wait(0.3).hear(0.1).level_db();
        assert!(rig.send([0xD0, 127, 0]).wait(0.1).hear(0.1).level_db() > light + 4.0, "{device}");
    }
}

#[test]
fn bends_reach_48_semitones_and_the_tuning_rpns_add_up() {
    for device in PITCHED {
        for (key, range, wheel, expected) in
            [(36, 48, [127, 127], 84.0), (96, 48, [0, 0], 48.0), (60, 7, [0, 96], 63.5)]
        {
            let mut rig = Rig::new(device);
            rig.rpn(0, range).press(key).wait(0.1).send([0xE0, wheel[0], wheel[1]]);
            let heard = rig.wait(0.1).hear(0.3).key();
            assert!((heard - expected).abs() < 0.1, "{device}: {heard} instead of {expected}");
        }
        let heard = Rig::new(device).rpn(1, 96).rpn(2, 69).press(60).wait(0.1).hear(0.3).key();
        assert!((heard - 65.5).abs() < 0.1, "{device}: {heard}");
    }
}

#[test]
fn mono_returns_to_the_held_key_and_poly_undoes_it() {
    for device in polyphonic() {
        let mut rig = Rig::new(device);
        assert_eq!(
            rig.control(126, 1).press(60).wait(0.1).press(65).holds([60, 65]),
            [false, true],
            "{device}"
        );
        assert_eq!(rig.lift(65).holds([60, 65]), [true, false], "{device}");
        assert_eq!(rig.control(127, 0).press(60).press(65).holds([60, 65]), [true; 2], "{device}");
    }
}

#[test]
fn a_tied_note_keeps_its_envelope_in_legato_and_not_in_mono() {
    const MARIMBA: u8 = 12;
    for device in [Device::AdLib, Device::Amiga, Device::Iigs, Device::Tandy] {
        let [mono, legato] = [VoiceMode::Mono, VoiceMode::Legato].map(|mode| {
            let mut rig = Rig::new(device);
            rig.set(|settings| settings.expression.mode = mode).program(MARIMBA);
            rig.press(60).wait(0.35).press(62).hear(0.05).level_db()
        });
        assert!(legato < mono - 6.0, "{device}");
    }
}

#[test]
fn a_glide_is_half_way_at_half_its_time() {
    for device in PITCHED {
        let mut rig = Rig::new(device);
        rig.set(|settings| settings.expression.glide_seconds = 1.0)
            .control(126, 1)
            .control(65, 127);
        let half_way = rig.press(66).wait(0.2).press(78).wait(0.49).hear(0.02).key();
        assert!((half_way - 72.0).abs() < 0.3, "{device}: {half_way}");
        assert!((rig.wait(0.6).hear(0.2).key() - 78.0).abs() < 0.1, "{device}");
    }
}

#[test]
fn an_arpeggio_steps_through_the_chord_in_ticks_or_in_beats() {
    for device in PITCHED {
        for (order, beats, step_seconds, expected) in [
            (Arpeggio::Up, None, 0.1, [72, 76, 79, 72, 76]),
            (Arpeggio::Down, Some(0.25), 0.15, [79, 76, 72, 79, 76]),
            (Arpeggio::UpAndDown, None, 0.1, [72, 76, 79, 76, 72]),
        ] {
            let mut rig = Rig::new(device);
            rig.engine.set_tempo(100.0, Some(8.0));
            rig.set(|settings| {
                settings.expression.arpeggio = order;
                settings.expression.arpeggio_ticks = 6;
                settings.expression.arpeggio_beats = beats;
            });
            rig.press(76).press(72).press(79);
            let heard = [(); 5].map(|()| {
                rig.hear(step_seconds).between(0.02, step_seconds - 0.01).key().round() as u8
            });
            assert_eq!(heard, expected, "{device}");
        }
    }
}

#[test]
fn brightness_moves_the_treble_of_a_sounding_fm_note() {
    for device in [Device::AdLib, Device::SbPro, Device::Gm] {
        let mut rig = Rig::new(device);
        rig.program(56).press(57).wait(0.3);
        let [dark, plain, bright] = [0, 64, 127]
            .map(|value| rig.control(74, value).wait(0.1).hear(0.1).band_db(1200.0..9000.0));
        assert!(dark < plain - 6.0 && bright > plain + 3.0, "{device}: {dark}, {plain}, {bright}");
    }
}

#[test]
fn brightness_never_runs_backwards() {
    let mut backwards = Vec::new();
    for program in 0..128 {
        let [dark, bright] = [16, 112].map(|value| {
            let spectrum = Rig::new(Device::AdLib)
                .program(program)
                .control(74, value)
                .press(57)
                .hear(0.4)
                .spectrum();
            let power: f64 = spectrum.iter().map(|(_, power)| power).sum();
            spectrum.iter().map(|(hz, power)| hz * power).sum::<f64>() / power
        });
        if bright < 0.97 * dark {
            backwards.push((program, dark, bright));
        }
    }
    assert!(backwards.is_empty(), "{backwards:.0?}");
}

#[test]
fn attack_and_release_offsets_slow_the_note() {
    for device in polyphonic() {
        let [(start, tail), (slow_start, slow_tail)] = [64, 127].map(|value| {
            let mut rig = Rig::new(device);
            let start = rig.control(73, value).press(69).hear(0.1).level_db();
            let mut rig = Rig::new(device);
            (
                start,
                rig.control(72, value).press(69).wait(0.3).lift(69).wait(0.15).hear(0.1).level_db(),
            )
        });
        assert!(slow_start < start - 10.0 && slow_tail > tail + 10.0, "{device}");
    }
}

#[test]
fn each_channel_of_an_mpe_zone_bends_its_own_note_of_part_1() {
    for device in polyphonic() {
        for by_message in [true, false] {
            let mut rig = Rig::new(device);
            match by_message {
                true => rig.rpn(6, 15),
                false => rig.set(|settings| settings.expression.mpe = true),
            };
            // An eighth of the wheel is 6 of MPE's 48 semitones. Channel 10 is no drum in a zone.
            rig.send([0x91, 60, 100]).send([0x99, 64, 100]).send([0xE9, 0, 72]);
            assert_eq!(rig.holds([60, 64, 70]), [true, false, true], "{device}");
        }
    }
}

#[test]
fn moving_notes_sound_the_same_however_the_blocks_are_cut() {
    for device in PITCHED {
        let [whole, cut] = [0.3, 0.001].map(|block_seconds| {
            let mut rig = Rig::new(device);
            rig.control(1, 127)
                .control(65, 127)
                .control(126, 1)
                .press(60)
                .wait(0.1)
                .press(67)
                .control(7, 60);
            rig.set(|settings| settings.parts[0].pan = 0.5);
            let blocks = (0.3f64 / block_seconds).round() as usize;
            (0..blocks).flat_map(|_| rig.hear(block_seconds).frames).collect::<Vec<_>>()
        });
        assert!(whole == cut, "{device}");
    }
}
