//! The MT-32, General MIDI and the FB-01.

use super::*;
use crate::live::{BendRange, Cable};

/// Program 1 is shifted, quieter and on curve 1; 2 is silent; 3 differs only in its number.
fn map() -> Bank {
    let identity = || 0..128u8;
    let mut data: Vec<u8> = identity()
        .chain([0; 256])
        .chain(identity())
        .chain([0; 129])
        .chain(identity())
        .chain(identity().map(|v| v / 2))
        .chain([0; 258])
        .collect();
    for (at, value) in [
        (1, 40),
        (129, 24),
        (257, -20i8 as u8),
        (514, 1),
        (2, 0xFF),
        (3, 41),
        (384 + 36, 35),
        (384 + 37, 0xFF),
        (512, 10),
    ] {
        data[at] = value;
    }
    bank(BankKind::GmMap, &data)
}

/// Volume 90, default reverb 2, one timbre, and patch 0 playing it an octave down.
fn dump() -> Bank {
    let mut data = format!("{:20}{:20}{:20}", "after", "while", "quit").into_bytes();
    data.extend(
        [90, 0, 2]
            .into_iter()
            .chain([0; 11])
            .chain((0..11).map(|preset| preset % 4))
            .chain([5; 11])
            .chain(0..11),
    );
    data.extend(
        [2, 0, 12, 50, 7, 0, 1, 0].into_iter().chain([0, 0, 24, 50, 12, 0, 1, 0].repeat(47)),
    );
    data.extend([1].into_iter().chain(*b"Big Flute ").chain([0; 236]));
    bank(BankKind::Mt32Dump, &data)
}

fn write(body: &[u8]) -> Vec<u8> {
    [&[0xF0, 0x41, 0x10, 0x16, 0x12], body, &[0xF7]].concat()
}

#[test]
fn the_map_changes_programs_keys_velocities_and_volumes() {
    let mut rig = ModuleRig::new(Some(&map()), period(Device::Gm, Sci11));
    assert_eq!(
        rig.midi(1, &[Control(cc::VOLUME, 100)]),
        [[0xB1, 7, 80]],
        "the master volume starts at 12"
    );
    assert_eq!(
        rig.midi(1, &[Program(1)]),
        [[0xB1, 123, 0], [0xB1, 64, 0], [0xB1, 7, 64], [0xC1, 40, 0]]
    );
    assert_eq!(
        rig.midi(1, &[Program(1), NoteOn(60, 100), NoteOff(110)]),
        [[0x91, 84, 50], [0x91, 122, 0]]
    );
    assert_eq!(
        rig.midi(1, &[Control(cc::VOLUME, 5), Control(cc::MODULATION, 9), Control(cc::PAN, 3)]),
        [[0xB1, 7, 1], [0xB1, 10, 3]]
    );
    assert_eq!(rig.midi(2, &[Program(2), on(60)]), [[0xB2, 123, 0], [0xB2, 64, 0]]);
    assert_eq!(rig.midi(2, &[Program(3)]), [[0xB2, 7, 101], [0xC2, 41, 0]]);
    assert_eq!(
        rig.midi(9, &[Program(1), on(36), on(37), Control(cc::VOLUME, 125)]),
        [[0x99, 35, 127], [0xB9, 7, 101]]
    );
}

#[test]
fn the_upload_is_in_sierras_order_with_checksums() {
    let bank = dump();
    let upload = &bank.midi().unwrap().upload;
    assert_eq!(upload.len(), 1 + 48 + 5 + 2);
    assert_eq!(upload[0][5..13], *b"\x20\0\0while");
    assert_eq!(*upload[1], write(&[5, 0, 0, 2, 0, 12, 50, 7, 0, 1, 0, 51]));
    assert_eq!(
        [17, 49, 50, 51, 53].map(|index| upload[index][5..8].to_vec()),
        [[5, 1, 0], [8, 0, 0], [8, 0, 14], [8, 0, 72], [8, 1, 60]]
    );
    assert_eq!(*upload[55], write(&[0x52, 0, 0x0A, 0x16, 0x16, 0x16, 0x16, 0x16, 0x16, 0x20]));
    assert!(upload.iter().all(|message| {
        message[5..message.len() - 1].iter().map(|&byte| u32::from(byte)).sum::<u32>() % 128 == 0
    }));
    assert_eq!(
        (bank.display_texts(), bank.timbres()),
        (&["while", "after", "quit"].map(String::from)[..], &["Big Flute".to_owned()][..])
    );
}

#[test]
fn a_timbre_is_translated_by_its_name_with_its_shift_and_bend_range() {
    let patches = dump().midi().unwrap().translation.clone().unwrap().programs;
    assert_eq!(
        (patches[0].program, patches[0].key_shift, patches[0].bend_semitones),
        (Some(73), -12, Some(7))
    );
    assert_eq!(patches[88].program, Some(56), "the factory's Trumpet 1");
}

#[test]
fn the_sci0_mt32_driver_switches_parts_and_picks_the_default_reverb() {
    let mut mt32_parts = [None; 9];
    mt32_parts[1] = Some(2);
    mt32_parts[8] = Some(9);
    let mut rig = ModuleRig::new(Some(&dump()), Setup { mt32_parts, ..period(Device::Mt32, Sci0) });
    let opening = [
        write(&[0x10, 0, 0x0D, 16, 2, 16, 16, 16, 16, 16, 16, 9, 104]),
        write(&[0x10, 0, 0x16, 90, 0]),
        write(&[0x10, 0, 1, 2, 5, 2, 102]),
    ];
    assert_eq!(rig.midi(2, &[Pressure(5)]), [&opening[..], &[vec![0xD2, 5, 0]]].concat());
    assert_eq!(
        rig.midi(2, &[Control(cc::CUE, 1), Control(cc::REVERB, 7)]),
        [write(&[0x10, 0, 1, 3, 5, 7, 96])]
    );
    rig.0.stop();
    assert_eq!(rig.midi(0, &[]).len(), 9 * 4);
}

#[test]
fn the_sci1_mt32_driver_drops_repeats_and_other_controllers() {
    let mut rig = ModuleRig::new(Some(&dump()), period(Device::Mt32, Sci1));
    let sent = rig.midi(
        1,
        &[
            Program(4),
            Program(4),
            Control(1, 9),
            Control(1, 9),
            Control(91, 9),
            Pressure(5),
            NoteOff(60),
        ],
    );
    assert_eq!(
        sent,
        [
            write(&[0x52, 0, 0x0A, 0x16, 0x16, 0x16, 0x16, 0x16, 0x16, 0x20, 0]),
            write(&[0x10, 0, 0x16, 80, 10]),
            vec![0xC1, 4, 0],
            vec![0xB1, 1, 9],
            vec![0x91, 60, 0]
        ]
    );
}

#[test]
fn live_rules_give_controllers_their_usual_meaning() {
    let mut rules = Cable::new(&crate::Settings::new(Device::Gm), BendRange::Fixed);
    let mut sent = Vec::new();
    let actions = [
        Control(cc::PEDAL, 63),
        Control(cc::PEDAL, 64),
        Control(cc::EXPRESSION, 64),
        Control(cc::VOICES, 64),
        Wheel(0),
        Control(101, 0),
        Control(100, 0),
        Control(6, 12),
        Wheel(0),
    ];
    for action in actions {
        rules.send(action.on(0), |message| sent.push(message.action));
    }
    assert_eq!(
        sent,
        [
            Control(cc::PEDAL, 0),
            Control(cc::PEDAL, 127),
            Control(cc::VOLUME, 64),
            Wheel(8192 - 683),
            Wheel(4096)
        ]
    );
}

#[test]
fn an_fb01_bank_is_6363_bytes_of_nibbles() {
    let bank = bank(BankKind::Fb01, &[&b"Horn   "[..], &[0xA5; 57]].concat().repeat(48));
    let upload = &bank.midi().unwrap().upload;
    assert_eq!(*upload[1], [0xF0, 0x43, 0x75, 0, 0x10, 0x21, 0, 0xF7]);
    assert_eq!(
        (upload[2].len(), &upload[2][..9]),
        (6363, &[0xF0, 0x43, 0x75, 0, 0, 0, 0, 0, 64][..])
    );
    let voice = &upload[2][74..74 + 131];
    assert_eq!(
        (&voice[..4], voice[2..].iter().map(|&byte| u32::from(byte)).sum::<u32>() % 128),
        (&[1, 0, 8, 4][..], 0)
    );
    assert_eq!(bank.programs()[47], (47, "Horn".into()));
}

#[test]
fn the_fb01_drivers_give_out_slots() {
    let setting =
        |slot: u8, number, value| vec![0xF0, 0x43, 0x75, 0, 0x18 + slot, number, value, 0xF7];
    let mut sci0 = ModuleRig::new(None, period(Device::Fb01, Sci0));
    assert_eq!(
        sci0.midi(1, &[Control(cc::VOICES, 2)])[0],
        [0xF0, 0x43, 0x75, 0, 0x10, 0x24, 127, 0xF7]
    );
    assert_eq!(
        sci0.midi(5, &[Control(cc::VOICES, 3), Program(50), on(60)]),
        [
            setting(1, 1, 5),
            setting(1, 0, 3),
            setting(1, 4, 1),
            vec![0xC5, 2, 0],
            vec![0x95, 60, 127]
        ]
    );

    let mut sci1 = ModuleRig::new(None, period(Device::Fb01, Sci1));
    let opening = sci1.midi(12, &[Program(3), Control(cc::VOLUME, 20), Control(cc::VOICES, 1)]);
    assert_eq!(
        opening[opening.len() - 5..],
        [[0xC0, 3, 0], [0xE0, 0, 64], [0xB0, 7, 102], [0xB0, 10, 64], [0xB0, 64, 0]]
    );
    assert_eq!(sci1.midi(12, &[NoteOn(60, 100), NoteOff(60)]), [[0x90, 60, 50], [0xB0, 123, 0]]);
}
