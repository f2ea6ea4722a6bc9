//! The Tandy, the PCjr, the speaker and the Game Blaster.

use super::*;
use crate::chip::speaker::{COUNT, GATE};
use crate::driver::agi::{self, Decay};

fn attenuation((_, byte): (u16, u32)) -> Option<u32> {
    (byte & 0xF0 == 0x90).then_some(byte & 15)
}

fn bytes(writes: Writes) -> Vec<u32> {
    writes.into_iter().map(|write| write.1).collect()
}

/// Every program: 15 for two ticks, 10 until released, then 5.
fn envelopes() -> Bank {
    bank(BankKind::Envelopes, &[&[0, 1].repeat(128)[..], &[15, 1, 10, 0xFE, 5, 0, 0xFF]].concat())
}

#[test]
fn sci_divisors_fold_low_notes_up() {
    let divisor = |actions: &[Action]| {
        bytes(Rig::with_voices(None, period(Device::Tandy, Sci0), 1).send(0, actions))
            .into_iter()
            .filter(|&byte| byte & 0x90 != 0x90)
            .collect::<Vec<_>>()
    };
    assert_eq!(divisor(&[on(69)]), [0x8E, 0x0F]);
    assert_eq!(divisor(&[on(33)]), [0x89, 0x3F], "1017");
    assert_eq!(divisor(&[Wheel(0), on(45)]), [0; 0], "under a bend, no index below 45 is written");
}

#[test]
fn the_sci0_envelope_attacks_sags_and_releases() {
    let mut rig = Rig::with_voices(None, period(Device::Pcjr, Sci0), 1);
    let held = rig.follow(&[Control(cc::VOLUME, 127), NoteOn(69, 64)], 28, attenuation);
    assert_eq!(
        held,
        [&[0, 0, 0, 0, 1][..], &[1; 19], &[2; 4]].concat(),
        "the first tick has two steps"
    );
    // The note-off's velocity of 0 replaces the velocity term, so the first two ticks stay at 2.
    let released = rig.follow(&[NoteOff(69)], 18, attenuation);
    assert_eq!(released[2..], [3, 3, 4, 4, 5, 5, 7, 7, 8, 9, 10, 11, 12, 13, 15, 15]);
    let mut fresh = Rig::with_voices(None, period(Device::Pcjr, Sci0), 1);
    assert_eq!(fresh.follow(&[on(69)], 3, attenuation), [3; 3], "a channel starts at 3");
}

#[test]
fn patch_101_envelopes_hold_until_release() {
    let mut rig = Rig::with_voices(Some(&envelopes()), period(Device::Tandy, Sci1), 1);
    // Volume 12 and velocity 12 make 9, which the levels scale.
    assert_eq!(
        rig.follow(&[Control(cc::VOLUME, 100), NoteOn(69, 64)], 5, attenuation),
        [6, 6, 9, 9, 9]
    );
    assert_eq!(rig.follow(&[NoteOff(69)], 2, attenuation), [12, 15]);
    assert_eq!(
        rig.follow(&[NoteOn(69, 64), NoteOff(69)], 5, attenuation),
        [6, 6, 9, 12, 15],
        "released early"
    );
}

#[test]
fn agi_decays_and_the_tandy_corrects() {
    let twelve = |device, generation| {
        Rig::new(None, period(device, generation)).follow(
            &[NoteOn(69, agi::velocity(4))],
            12,
            attenuation,
        )
    };
    assert_eq!(twelve(Device::Pcjr, Agi2), [2, 1, 2, 3, 4, 4, 5, 5, 5, 5, 6, 6]);
    assert_eq!(twelve(Device::Tandy, Agi2), [4, 3, 4, 5, 6, 6, 7, 7, 7, 7, 8, 8]);
    assert_eq!(twelve(Device::Pcjr, Agi3), [2, 1, 2, 3, 4, 4, 4, 4, 4, 5, 5, 5]);
    assert_eq!(twelve(Device::Tandy, Agi2089), [7; 12]);
    assert_eq!(twelve(Device::Tandy, Agi2411), [4; 12]);
    let lengths = [
        Decay::of_dos(Agi2),
        Decay::of_dos(Agi3),
        Decay::of_amiga(AgiAmiga2176),
        Decay::of_amiga(Agi2),
    ]
    .map(Decay::ticks);
    assert_eq!(lengths, [67, 77, 64, 61]);
}

#[test]
fn every_agi_divisor_survives_as_a_key_and_a_bend() {
    let mut tandy = Rig::new(None, period(Device::Pcjr, Agi2));
    let mut speaker = Rig::new(None, period(Device::Speaker, Agi2));
    for divisor in 1..1024u16 {
        let note = |device| {
            let (key, wheel) = agi::key_and_wheel(divisor, device);
            let exact = if key == agi::TOP_KEY { divisor } else { 0 };
            [
                Control(cc::DIVISOR_HIGH, (exact >> 7) as u8),
                Control(cc::DIVISOR_LOW, exact as u8 & 127),
                Wheel(wheel),
                on(key),
            ]
        };
        let written = bytes(tandy.send(0, &note(Device::Pcjr)));
        let divisor = u32::from(divisor);
        assert!(
            written.windows(2).any(|pair| pair == [0x80 | divisor & 15, divisor >> 4]),
            "{divisor}"
        );
        assert_eq!(last(&speaker.send(0, &note(Device::Speaker)), COUNT), Some(12 * divisor));
    }
}

#[test]
fn noise_plays_from_the_drum_channel_and_can_follow_the_third_tone() {
    let mut rig = Rig::new(None, live(Device::Tandy, Sci1));
    assert_eq!(bytes(rig.send(9, &[on(38)])), [0xE5, 0xF0]);
    // Periodic noise on A1 needs a third tone of 825 Hz: divisor 136.
    assert_eq!(bytes(rig.send(9, &[on(33)]))[1..4], [0xC8, 0x08, 0xE3]);
    for (control, key) in agi::NOISE_KEYS.into_iter().enumerate() {
        assert_eq!(
            bytes(Rig::new(None, period(Device::Pcjr, Agi2)).send(9, &[on(key)])),
            [0xE0 + control as u32, 0xF0]
        );
    }
}

#[test]
fn the_speaker_is_flat_until_sci1_and_in_tune_live() {
    let count = |setup, key| last(&Rig::with_voices(None, setup, 1).send(0, &[on(key)]), COUNT);
    assert_eq!(count(period(Device::Speaker, Sci0), 69), Some(3025), "394.4 Hz");
    assert_eq!(count(period(Device::Speaker, Sci1), 69), Some(2694), "442.9 Hz");
    assert_eq!(count(live(Device::Speaker, Sci0), 69), Some(2712));
    assert_eq!(count(period(Device::Speaker, Sci0), 23), None);
}

#[test]
fn the_speaker_belongs_to_whoever_asked_last() {
    let mut rig = Rig::with_voices(None, period(Device::Speaker, Sci1), 1);
    rig.send(1, &[Control(cc::VOICES, 1)]);
    assert_eq!(rig.send(0, &[on(60)]), []);
    assert_eq!(last(&rig.send(1, &[on(60), on(62), NoteOff(60)]), GATE), Some(3));
    assert_eq!(rig.send(1, &[Control(cc::VOLUME, 0)]), [(GATE, 0)]);
}

#[test]
fn the_multi_track_game_blaster_tunes_and_pans() {
    let mut rig = Rig::with_voices(Some(&envelopes()), period(Device::Cms, Sci1), 1);
    assert_eq!(rig.send(0, &[Control(cc::PAN, 96), on(70)]), [(0x08, 31), (0x10, 4), (0x00, 0xF7)]);
}

#[test]
fn the_sci0_game_blaster_runs_its_envelope_a_tick_late_with_a_second_voice() {
    let mut data = [&b"CT"[..], &[0; 796]].concat();
    // Instrument 0: envelope 0; a second voice at half level, on the other side, an octave up.
    data[158..166].copy_from_slice(&[0, 0, 0, 0, 0x51, 1, 0, 0]);
    data[542..550].copy_from_slice(&[100, 180, 50, 5, 40, 0, 2, 1]);
    let rig = || {
        let mut rig =
            Rig::with_voices(Some(&bank(BankKind::CmsSci0, &data)), period(Device::Cms, Sci0), 1);
        rig.send(0, &[Program(0)]);
        rig
    };
    // The peak is the envelope's second byte, 180, and the sustain 80: 100, 180, 130, 80.
    let mut first = rig();
    assert_eq!(first.follow(&[on(69)], 6, register(0)), [0, 6, 11, 8, 5, 5]);
    assert_eq!(first.follow(&[NoteOff(69)], 3, register(0)), [5, 2, 0]);
    // Voice 8 is the third of the second chip. Its peak is 80 and its sustain 32.

    assert_eq!(rig().follow(&[on(69)], 2, register(0x11)), [0, 5], "the pitch is late too");
    assert_eq!(rig().follow(&[on(69)], 6, register(8)), [0, 5, 3, 1, 3, 5], "vibrato");
    // The twin decays from 80 to 30, and only then comes back up to its sustain of 32.
    assert_eq!(rig().follow(&[on(69)], 4, register(2)), [0, 0x50, 0x10, 0x20]);
}

#[test]
fn the_speakers_table_rounds_up_from_055_and_its_later_drivers_lose_the_wheels_low_byte() {
    let count = |generation, actions: &[Action]| {
        last(
            &Rig::with_voices(None, period(Device::Speaker, generation), 1).send(0, actions),
            COUNT,
        )
    };
    assert_eq!(count(Sci01, &[on(46)]), Some(1_331_000 / 116), "116.54 Hz");
    assert_eq!(count(Sci01, &[on(51)]), Some(1_331_000 / 156), "155.56 Hz");
    assert_eq!(count(Sci01, &[Wheel(10_960), on(72)]), Some(1_331_000 / 650));
    assert_eq!(count(Sci0, &[Wheel(10_960), on(72)]), Some(1_331_000 / 659));
}

#[test]
fn a_note_that_the_tandy_would_round_to_nothing_is_just_heard() {
    let mut rig = Rig::with_voices(Some(&envelopes()), period(Device::Tandy, Sci1), 1);
    assert_eq!(rig.follow(&[Control(cc::VOLUME, 8), NoteOn(69, 8)], 1, attenuation), [14]);
}
