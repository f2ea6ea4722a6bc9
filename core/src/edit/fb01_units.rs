//! An FB-01 voice's fields as a musician reads them. Times are for middle C, without key rate.

use super::fm_units::{duration, level, sustain};
use super::sheet::{Field, Order, Reading};
use crate::chip::opp::SAMPLE_RATE_HZ;
use crate::model::modulation::{Fb01Field, OperatorField, VoiceField};

/// A fall of 48 dB, and an attack from silence, in steps of the envelope.
const FALL_STEPS: f32 = 512.0;
const ATTACK_STEPS: f32 = 74.0;
/// The chip has the positive ones first.
const DETUNES: [i32; 8] = [7, 6, 5, 4, 0, 1, 2, 3];

/// Middle C adds 1 to twice the rate. At 4 there is a step in 6,144 samples, and every four more halve that.
fn time(rate: i32, steps: f32) -> String {
    if rate == 0 {
        return "never".into();
    }
    let effective = (2 * rate + 1).min(60);
    let samples =
        steps * 3.0 * f32::exp2((12 - effective / 4) as f32) * 4.0 / (4 + effective % 4) as f32;
    duration(1000.0 * samples / SAMPLE_RATE_HZ as f32)
}

fn lfo_rate(rate: i32) -> String {
    let hz = SAMPLE_RATE_HZ * f64::from((16 + rate % 16) << (rate / 16)) / f64::from(1 << 30);
    if hz < 0.1 { format!("{hz:.3} Hz") } else { format!("{hz:.1} Hz") }
}

pub fn in_units(field: Field, which: Fb01Field) -> Field {
    use OperatorField::*;
    let Fb01Field::Operator(_, which) = which else {
        let is_rate = which == VoiceField::LfoRate.into();
        return if is_rate { field.read_as(Reading::Measure(lfo_rate)) } else { field };
    };
    let (name, units): (_, fn(i32) -> String) = match which {
        Attack => ("Attack", |rate| time(rate, if rate == 31 { 0.0 } else { ATTACK_STEPS })),
        Decay => ("Decay", |rate| time(rate, FALL_STEPS)),
        SecondDecay => ("Fade", |rate| time(rate, FALL_STEPS)),
        Release => ("Release", |rate| time(2 * rate + 1, FALL_STEPS)),
        Sustain => ("Sustain", sustain),
        Attenuation => ("Level", level),
        ExtraAttenuation => ("Trim", level),
        Multiplier => return Field { name: "Ratio".into(), ..field },
        Detune => return Field { order: Order::Listed(&DETUNES), ..field },
        _ => return field,
    };
    Field { name: name.into(), reading: Reading::Measure(units), order: Order::Falling, ..field }
}
