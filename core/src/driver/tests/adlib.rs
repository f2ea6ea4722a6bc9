use super::*;
use crate::chip::opl2::{LEFT_ONLY, RIGHT_ONLY};

const START_UP: [u8; 28] =
    [1, 1, 3, 15, 5, 0, 1, 3, 15, 0, 0, 0, 1, 0, 1, 1, 15, 7, 0, 2, 4, 0, 0, 0, 1, 0, 0, 0];

/// Program 0 is the start-up timbre; 1 has a carrier level of 10; 2 is that, additive.
fn test_bank(records: usize) -> Bank {
    let mut data = START_UP.repeat(records);
    data[28 + 21] = 10;
    data[56 + 21] = 10;
    data[56 + 12] = 0;
    if records == 190 {
        // Record 137 is the drum on key 36, which plays note 48.
        data[137 * 28 + 2] = 7;
        data.extend((27..=88).map(|key| key + 12));
    }
    bank(BankKind::Adlib, &data)
}

fn rig(setup: Setup) -> Rig {
    Rig::with_voices(Some(&test_bank(48)), setup, 1)
}

#[test]
fn start_up_sets_the_chip_and_every_voice() {
    let mut rig = rig(period(Device::AdLib, Sci0));
    let setup = period(Device::AdLib, Sci0);
    rig.0.reset(&setup);
    let writes = rig.writes();
    assert_eq!(writes[..3], [(0x01, 0x20), (0x08, 0), (0xBD, 0)]);
    assert_eq!(
        [0x32, 0x55, 0xC8].map(|register| last(&writes, register)),
        [Some(0x01), Some(0), Some(0x06)]
    );
}

#[test]
fn sci0_loads_a_record_when_a_voice_is_granted_and_then_only_keys_it() {
    let mut rig = Rig::new(Some(&test_bank(48)), period(Device::AdLib, Sci0));
    assert_eq!(rig.send(0, &[on(69)]), [], "no voice, no sound");
    let loaded = [
        // It is keyed off first, with no note yet.
        (0xA0, 0x57),
        (0xB0, 0x01),
        (0x20, 0x01),
        (0x40, 0x4F),
        (0x60, 0xF1),
        (0x80, 0x53),
        (0xE0, 0),
        (0x23, 0x11),
        (0x43, 0),
        (0x63, 0xF2),
        (0x83, 0x74),
        (0xE3, 0),
        (0xC0, 6),
        (0x43, 0),
    ];
    assert_eq!(rig.send(0, &[Control(cc::VOICES, 1)]), loaded);
    assert_eq!(
        rig.send(0, &[Control(cc::VOLUME, 10), Control(cc::PAN, 0), NoteOn(69, 20)]),
        [(0xA0, 0x41), (0xB0, 0x32)]
    );
    assert_eq!(
        rig.send(0, &[Wheel(16383)]),
        [(0xA0, 0x38), (0xB0, 0x36)],
        "47 quarter semitones up"
    );
    assert_eq!(rig.send(0, &[NoteOff(69)]), [(0xA0, 0x38), (0xB0, 0x16)]);
    assert_eq!(rig.send(0, &[Wheel(0), on(11), on(108)]), []);
}

#[test]
fn sci0_levels_follow_the_master_volume_and_4e() {
    let level = |setup, actions: &[Action]| last(&rig(setup).send(0, actions), 0x43);
    let at =
        |volume, generation| Setup { volume: Some(volume), ..period(Device::AdLib, generation) };
    assert_eq!(level(at(15, Sci0), &[Program(1)]), Some(10));
    assert_eq!(level(at(5, Sci0), &[Program(1)]), Some(63 - (8 * 53 + 6) / 15));
    assert_eq!(level(at(0, Sci0), &[Program(1)]), Some(63));
    assert_eq!(level(at(15, Early), &[Program(1)]), Some(63 - 15 * (53 / 15)));
    assert_eq!(
        level(at(15, Sci0), &[Program(1), Control(cc::VELOCITY_OR_MUTE, 1), NoteOn(60, 100)]),
        Some(13)
    );
    // Once the sound has given the voice an FM instrument, an additive modulator keeps its own level.
    let modulator = |programs: &[Action]| last(&rig(at(5, Sci0)).send(0, programs), 0x40);
    assert_eq!(modulator(&[Program(2)]), Some(0x40 + 63 - (8 * 48 + 6) / 15));
    assert_eq!(modulator(&[Program(1), Program(2)]), Some(0x4F));

    use crate::model::Generation::{Sci0Of1988, Sci0Of1989, Sci0Of1990};
    for (generation, full, low) in
        [(Sci0Of1988, 53, 63 - 53 + 5 * 3), (Sci0Of1989, 45, 24), (Sci0Of1990, 53, 24)]
    {
        let levels = [15, 5].map(|volume| level(at(volume, generation), &[Program(1)]));
        assert_eq!(levels, [Some(63 - full), Some(63 - low)], "{generation:?}");
    }
}

#[test]
fn each_later_generation_has_its_own_loudness() {
    let note = [Program(1), Control(cc::VOLUME, 100), NoteOn(60, 64)];
    for (setup, level) in [
        (period(Device::AdLib, Sci1), 20),
        (period(Device::AdLib, Sci11), 20),
        (period(Device::AdLib, Sci01), 15),
        (live(Device::AdLib, Sci0), 20),
    ] {
        assert_eq!(last(&rig(setup).send(0, &note), 0x43), Some(level), "{setup:?}");
    }
    let additive = rig(period(Device::AdLib, Sci1)).send(0, &[Program(2), note[1], note[2]]);
    assert_eq!(last(&additive, 0x40), Some(0x40 + 63 - 52 * 48 / 63));
}

#[test]
fn the_sci1_wheel_reaches_a_whole_octave_and_block_8_spills_into_the_key() {
    assert_eq!(
        last(&rig(period(Device::AdLib, Sci1)).send(0, &[Wheel(16383), on(69)]), 0xA0),
        Some(0x41)
    );
    assert_eq!(
        last(&rig(period(Device::AdLib, Sci11)).send(0, &[Wheel(16383), on(69)]), 0xA0),
        Some(0x38)
    );
    assert_eq!(
        last(&rig(period(Device::AdLib, Sci1)).send(0, &[Wheel(16383), on(105)]), 0xB0),
        Some(0x22)
    );
}

#[test]
fn live_pitch_is_concert_pitch() {
    let writes = rig(live(Device::AdLib, Sci0)).send(0, &[on(69)]);
    assert_eq!(writes[writes.len() - 2..], [(0xA0, 0x44), (0xB0, 0x32)]);
}

#[test]
fn the_sound_blaster_pro_gives_each_side_its_level() {
    let note = [Program(1), Control(cc::VOLUME, 100), Control(cc::PAN, 0), NoteOn(60, 64)];
    let mut setup = period(Device::SbPro, Sci11);
    let sides =
        |setup| [LEFT_ONLY, RIGHT_ONLY].map(|side| last(&rig(setup).send(0, &note), 0x43 | side));
    assert_eq!(sides(setup), [Some(19), Some(63)]);
    setup.hardware.swap_sides = true;
    assert_eq!(sides(setup), [Some(63), Some(19)]);
}

#[test]
fn only_sci11_and_live_rules_have_drums() {
    let drum = |setup| {
        let writes =
            Rig::new(Some(&test_bank(190)), setup).send(9, &[Control(cc::VOICES, 1), on(36)]);
        (last(&writes, 0xC0), last(&writes, 0xB0))
    };
    assert_eq!(drum(period(Device::AdLib, Sci11)), (Some(14), Some(0x2D)));
    assert_eq!(drum(live(Device::AdLib, Sci1)), (Some(14), Some(0x2D)));
    assert_eq!(drum(period(Device::AdLib, Sci1)), (Some(6), Some(0x29)));
    assert_eq!(drum(Setup { drums: false, ..live(Device::AdLib, Sci11) }), (Some(6), Some(0x29)));
    let mut rig = Rig::new(Some(&test_bank(190)), period(Device::AdLib, Sci11));
    assert_eq!(last(&rig.send(9, &[on(36), NoteOff(48)]), 0xB0), Some(0x2D));
    assert_eq!(
        last(&rig.send(9, &[NoteOff(36)]), 0xB0),
        Some(0x0D),
        "matched by its key, not its pitch"
    );
}

#[test]
fn a_bank_of_48_is_silent_to_95_and_program_0_beyond() {
    let attack =
        |program| last(&rig(period(Device::AdLib, Sci0)).send(0, &[Program(program)]), 0x63);
    assert_eq!([attack(48), attack(96)], [Some(0), Some(0xF2)]);
}
