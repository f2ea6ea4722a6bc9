//! A layer's targets, moved under a note that is sounding.

use super::*;
use crate::live::{Shape, Strike, Timbre};
use crate::model::modulation::{FmField, Operator, Target};

/// Key 69 of a steady program, with one target at a value.
struct Held {
    rig: Rig,
    target: Target,
    /// From the start of the note.
    first_writes: Writes,
}

fn shape(target: Target, value: i16) -> Shape {
    let timbre = Timbre::with(target, value);
    Shape { volume: 127, pan: 64, is_key_down: true, timbre, ..Shape::default() }
}

impl Held {
    fn new(device: Device, target: Target, value: i16) -> Self {
        let borrows_voices = target.borrows_voices(device.info().family);
        let mut rig = Rig::new(None, Setup { borrows_voices, ..live(device, Sci1) });
        let strike = Strike {
            tag: 0,
            part: 0,
            channel: 0,
            bank: [0; 2],
            program: 79,
            key: 69,
            velocity: 127,
            on_kit: false,
            is_drum: false,
            is_independent: true,
        };
        rig.0.performed(Timing::OnTick).unwrap().start(strike, shape(target, value));
        let first_writes = (0..30).flat_map(|_| rig.tick()).collect();
        Self { rig, target, first_writes }
    }

    fn set(&mut self, value: i16) -> Writes {
        self.rig.0.performed(Timing::OnTick).unwrap().reshape(0, &shape(self.target, value));
        self.rig.writes()
    }
}

#[test]
fn each_fm_field_lands_in_its_own_bits() {
    use FmField::*;
    let places = [
        (Multiplier, 0x20, 0x0F_u32),
        (KeyRate, 0x20, 0x10),
        (Holds, 0x20, 0x20),
        (Vibrato, 0x20, 0x40),
        (Tremolo, 0x20, 0x80),
        (Attenuation, 0x40, 0x3F),
        (KeyLevel, 0x40, 0xC0),
        (Decay, 0x60, 0x0F),
        (Attack, 0x60, 0xF0),
        (Release, 0x80, 0x0F),
        (Sustain, 0x80, 0xF0),
        (Wave, 0xE0, 0x03),
    ];
    let operators = [(Operator::Modulator, 0), (Operator::Carrier, 3)];
    let of_operators = operators.into_iter().flat_map(|(operator, offset)| {
        places.map(|(field, base, mask)| (Target::Fm(operator, field), base + offset, mask))
    });
    for (target, register, mask) in of_operators.chain([(Target::Feedback, 0xC0, 0x0E)]) {
        let mut held = Held::new(Device::AdLib, target, 0);
        let before = last(&held.first_writes, register).unwrap();
        let writes = held.set(*target.about().range.end());
        assert_eq!(last(&writes, register), Some(before | mask), "{target:?}");
        assert_eq!(last(&writes, 0xB0), None, "{target:?} strikes nothing");
    }
    let additive = Held::new(Device::AdLib, Target::Connection, 1).set(0);
    assert_eq!(last(&additive, 0xC0).map(|value| value & 1), Some(1));
}

#[test]
fn the_third_tone_clocks_the_tandys_noise() {
    for device in [Device::Pcjr, Device::Tandy] {
        let mut held = Held::new(device, Target::Waveform, 0);
        let bytes = |writes: Writes| writes.iter().map(|write| write.1).collect::<Vec<_>>();
        // 111,861 Hz / (15 × 440 Hz) is a divisor of 17. The tone itself is silenced.
        assert!(bytes(held.set(2)).starts_with(&[0xE3, 0xC1, 0x01, 0xDF]), "{device}");
        assert_eq!(bytes(held.set(1))[0], 0xE7, "{device}");
        assert!(bytes(held.set(0)).contains(&0xFF), "{device}");
    }
}

#[test]
fn the_game_blaster_switches_its_noise_and_its_envelope() {
    let noise = Held::new(Device::Cms, Target::Noise, 0).set(1);
    assert_eq!([0x14, 0x15].map(|register| last(&noise, register).unwrap() & 1), [0, 1]);
    let mut wave = Held::new(Device::Cms, Target::EnvelopeWave, 0);
    // Enabled, with a repeating decay and then a repeating triangle.
    assert_eq!([1, 2].map(|value| last(&wave.set(value), 0x18)), [Some(0x86), Some(0x8A)]);
    assert_eq!(last(&Held::new(Device::Cms, Target::NoiseRate, 0).set(2), 0x16), Some(2));
}

#[test]
fn the_speakers_pulse_is_a_one_shot_in_the_notes_period() {
    let writes = Held::new(Device::Speaker, Target::PulseWidth, 50).set(25);
    // 1,193,182 Hz / 440 Hz.
    assert_eq!([0x40, 0x42].map(|port| last(&writes, port)), [Some(2712), Some(678)]);
}

#[test]
fn paula_is_given_the_length_of_a_moved_loop() {
    use crate::chip::paula::LENGTH;
    let mut held = Held::new(Device::Amiga, Target::LoopStart, 0);
    let [long, short] = [50, 75].map(|percent| last(&held.set(percent), LENGTH).unwrap());
    assert!(long.abs_diff(2 * short) <= 1, "{long} {short}");
}

#[test]
fn the_docs_second_oscillator_is_detuned_balanced_and_synced() {
    let mut detuned = Held::new(Device::Iigs, Target::Detune, 1);
    let frequency =
        |writes: Writes| last(&writes, 0x21).unwrap() << 8 | last(&writes, 0x01).unwrap();
    let [own, octave] = [0, 1200].map(|cents| frequency(detuned.set(cents)));
    assert!(octave.abs_diff(2 * own) <= 1, "{own} {octave}");

    let only_b = Held::new(Device::Iigs, Target::Balance, 0).set(100);
    assert!(last(&only_b, 0x40) == Some(0) && last(&only_b, 0x41) > Some(0));

    let mut mode = Held::new(Device::Iigs, Target::Mode, 0);
    let modes = |writes: Writes| [0xA0, 0xA1].map(|register| last(&writes, register).unwrap() & 6);
    assert_eq!([1, 2].map(|value| modes(mode.set(value))), [[4, 0], [0, 4]]);
}
