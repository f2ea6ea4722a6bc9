//! The Amiga and the Macintosh.

use super::*;
use crate::chip::mac;
use crate::chip::paula::{DMA_CONTROL, LENGTH, LOCATION, PERIOD, VOLUME};
use crate::driver::agi::velocity;

macro_rules! made {
    ($kind:ident, $path:literal, $header:literal) => {
        bank(
            BankKind::$kind,
            &include_bytes!(concat!("../../../../tests/fixtures/made/", $path))[$header..],
        )
    };
}

fn amiga0(setup: Setup) -> Rig {
    Rig::with_voices(Some(&made!(AmigaSci0, "sci0-amiga/bank.001", 0)), setup, 1)
}

fn amiga1() -> Rig {
    Rig::with_voices(Some(&made!(AmigaSci1, "sci1-amiga/9.pat", 2)), period(Device::Amiga, Sci1), 1)
}

#[test]
fn amiga_sci0_plays_the_lead_in_and_queues_the_loop() {
    let writes = amiga0(period(Device::Amiga, Sci0)).send(0, &[on(101)]);
    let expected = [
        (PERIOD, 178),
        (VOLUME, 59),
        (LOCATION, 2),
        (LENGTH, 64),
        (DMA_CONTROL, 0x8001),
        (LOCATION, 130),
        (LENGTH, 64),
        (VOLUME, 58),
    ];
    assert_eq!(writes, expected);
}

#[test]
fn amiga_sci0_pitch_folds_and_the_early_driver_has_no_wheel() {
    let period_of = |generation, actions: &[Action]| {
        last(&amiga0(period(Device::Amiga, generation)).send(0, actions), PERIOD).unwrap()
    };
    assert_eq!(period_of(Sci0, &[on(113)]), 178, "an octave too high");
    assert_eq!(period_of(Sci0, &[Program(4), on(30)]), 178, "it does not follow the note");
    assert_eq!(period_of(Sci0, &[Program(99), on(89)]), 357, "a missing program is the first");
    assert_eq!(period_of(Sci0, &[Wheel(0), on(101)]), 352, "47 quarter semitones down");
    assert_eq!(period_of(Early, &[Wheel(0), on(101)]), 178);
}

#[test]
fn amiga_sci0_envelopes_pass_their_targets() {
    // Periods 1 2 1 3, amounts −8 4 4 2, targets 64 32 12 0, from a level of 50.
    let note = [Program(1), NoteOn(80, 100)];
    let mut early = amiga0(period(Device::Amiga, Early));
    let levels =
        [50, 58, 63, 63, 60, 60, 56, 56, 52, 52, 48, 48, 44, 44, 40, 40, 36, 36, 32, 32, 32, 32];
    assert_eq!(early.follow(&note, 22, register(VOLUME)), levels.map(|level| level * 15 / 16));
    assert_eq!(
        early.follow(&[NoteOff(80)], 9, register(VOLUME))[1..],
        [32, 28, 24, 20, 16, 12, 12, 12].map(|level| level * 15 / 16)
    );
    assert_eq!(
        amiga0(period(Device::Amiga, Sci0)).follow(&note, 3, register(VOLUME)),
        [50, 58, 63].map(|level| level * 15 / 16 * 50 / 64)
    );
}

#[test]
fn a_loop_with_no_envelope_drones_only_under_period_rules() {
    let stops = |setup| {
        amiga0(setup).send(0, &[Program(5), on(80), NoteOff(80)]).contains(&(DMA_CONTROL, 1))
    };
    assert_eq!(
        [stops(period(Device::Amiga, Sci0)), stops(live(Device::Amiga, Sci0))],
        [false, true]
    );
}

#[test]
fn amiga_sci1_periods_come_from_the_table() {
    let period_of = |actions: &[Action]| last(&amiga1().send(0, actions), PERIOD);
    assert_eq!(period_of(&[on(60)]), Some(428), "8363 Hz on the native note");
    assert_eq!(period_of(&[Wheel(16383), on(60)]), Some(214));
    assert_eq!(period_of(&[Program(2), on(60)]), Some(416), "half a semitone sharp");
    assert_eq!(
        period_of(&[Program(5), on(60)]),
        Some(440),
        "the upper range, half a semitone flat"
    );
    assert_eq!(period_of(&[Program(4), on(20)]), Some(285), "a fixed note of 67");
    assert_eq!(
        [period_of(&[on(82)]), period_of(&[Program(6), on(60)])],
        [None; 2],
        "too high, and no such program"
    );
    let mut ega = Rig::with_voices(
        Some(&made!(AmigaSci1Ega, "sci1-amiga-ega/patch.005", 2)),
        period(Device::Amiga, Sci1),
        1,
    );
    let writes = ega.send(0, &[NoteOn(59, 64)]);
    assert_eq!([last(&writes, PERIOD), last(&writes, VOLUME)], [Some(428), Some(50 * 60 / 63)]);
}

#[test]
fn amiga_sci1_envelopes_step_at_their_speeds() {
    // Attack 8 a tick to 63; decay 2 a tick to 32; release 3 a tick.
    let mut rig = amiga1();
    let volume = |level: u32| (64 * level / 63 * 60 / 63).max(1);
    assert_eq!(
        rig.follow(&[Program(1), on(60)], 11, register(VOLUME)),
        [8, 16, 24, 32, 40, 48, 56, 63, 61, 59, 57].map(volume)
    );
    assert_eq!(rig.follow(&[NoteOff(60)], 3, register(VOLUME)), [54, 51, 48].map(volume));
    assert_eq!(
        last(&amiga1().send(0, &[Control(cc::VOLUME, 1), NoteOn(60, 2)]), VOLUME),
        Some(1),
        "never quite silent"
    );
}

#[test]
fn macintosh_steps_and_volumes() {
    let mut sci0 = Rig::with_voices(
        Some(&made!(MacSci0, "sci0-mac/patch.200", 2)),
        period(Device::Mac, Sci0),
        1,
    );
    let writes = sci0.send(0, &[Wheel(0), NoteOn(60, 100)]);
    assert_eq!(
        [mac::STEP, mac::VOLUME, mac::LOOP_LENGTH].map(|register| last(&writes, register)),
        [Some(65536), Some(63 * 50 / 64), Some(128)]
    );
    assert_eq!(last(&sci0.send(0, &[Program(4), on(30)]), mac::STEP), Some(131_072), "as note 72");
    let mut sci1 =
        Rig::with_voices(Some(&made!(MacSci1, "sci1-mac/7.pat", 2)), period(Device::Mac, Sci1), 1);
    assert_eq!(last(&sci1.send(0, &[on(60)]), mac::STEP), Some(65536 * 8363 / 11127));
}

#[test]
fn amiga_agi_has_its_own_periods_volumes_and_noise() {
    let rig = |generation| Rig::new(None, period(Device::Amiga, generation));
    assert_eq!(
        [Agi2, AgiAmiga2082].map(|version| last(&rig(version).send(0, &[on(69)]), PERIOD)),
        [Some(4 * 254), Some(16 * 254)]
    );
    let note = [NoteOn(69, velocity(4))];
    assert_eq!(rig(Agi2).follow(&note, 7, register(VOLUME)), [38, 42, 46, 46, 46, 46, 42]);
    assert_eq!(rig(AgiAmiga2176).follow(&note, 5, register(VOLUME)), [55, 59, 55, 51, 46]);
    assert_eq!(
        rig(AgiAmiga2176).follow(&[Control(cc::DIVISOR_LOW, 100)], 6, register(VOLUME)),
        [8, 12, 8, 4, 0, 0],
        "a lifted rest"
    );

    let mut noisy = rig(Agi2);
    let first = noisy.send(9, &[on(38)]);
    assert_eq!(
        [PERIOD, LENGTH, VOLUME].map(|register| last(&first, register + 0x30)),
        [Some(1024), Some(2048), Some(55)]
    );
    for _ in 0..70 {
        drop(noisy.tick());
    }
    assert_eq!(
        last(&noisy.send(9, &[on(42)]), VOLUME + 0x30),
        Some(64),
        "its envelope runs only once"
    );
    let bytes: Vec<u8> =
        crate::driver::sampled::agi_amiga::noise_bytes().take(8).map(|byte| byte as u8).collect();
    assert_eq!(bytes, [0xA0, 0x50, 0x28, 0x94, 0xCA, 0x65, 0x92, 0x49]);
}

#[test]
fn an_sci1_loop_may_end_one_byte_past_its_wave() {
    let mut data = include_bytes!("../../../../tests/fixtures/made/sci1-amiga/9.pat")[2..].to_vec();
    let offset = |at: usize| u32::from_be_bytes(data[at..at + 4].try_into().unwrap()) as usize;
    let first_wave = offset(offset(0) + 14) + 10;
    // The wave is bytes 0 to 30, and its loop 0 to 31.
    data[first_wave..first_wave + 8].copy_from_slice(&[0, 0, 0, 30, 0, 0, 0, 31]);
    let bank = bank(BankKind::AmigaSci1, &data);
    let mut rig = Rig::with_voices(Some(&bank), period(Device::Amiga, Sci1), 1);
    assert_eq!(last(&rig.send(0, &[on(60)]), LENGTH), Some(16));
}
