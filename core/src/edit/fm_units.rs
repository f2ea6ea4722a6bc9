//! An OPL2 operator's fields as a musician reads them. Times are for middle C, without key rate.

use super::sheet::{Field, Order, Reading};
use crate::model::modulation::FmField;

/// At rate 1. Each step up halves them.
const SLOWEST_ATTACK_MS: f32 = 1884.0;
/// For a fall of 48 dB, which is 256 steps. Middle C takes three in every 8,192 samples.
const SLOWEST_FALL_MS: f32 = 14_061.0;
/// The chip has 3 dB an octave before 1.5.
const KEY_LEVELS: [i32; 4] = [0, 2, 1, 3];

pub fn duration(ms: f32) -> String {
    match ms {
        1000.0.. => format!("{:.1} s", ms / 1000.0),
        10.0.. => format!("{ms:.0} ms"),
        _ => format!("{ms:.1} ms"),
    }
}

fn time(rate: i32, slowest_ms: f32) -> String {
    if rate == 0 { "never".into() } else { duration(slowest_ms / f32::exp2(rate as f32 - 1.0)) }
}

fn attack(rate: i32) -> String {
    time(rate, if rate == 15 { 0.0 } else { SLOWEST_ATTACK_MS })
}

fn fall(rate: i32) -> String {
    time(rate, SLOWEST_FALL_MS)
}

pub fn sustain(value: i32) -> String {
    if value == 15 { "silent".into() } else { format!("{} dB", -3 * value) }
}

pub fn level(attenuation: i32) -> String {
    format!("{:.1} dB", 0.75 * -attenuation as f32)
}

fn ratio(multiplier: i32) -> String {
    match multiplier {
        0 => "×½".into(),
        11 | 13 => format!("×{}", multiplier - 1),
        14 => "×15".into(),
        _ => format!("×{multiplier}"),
    }
}

pub fn in_units(field: Field, which: FmField) -> Field {
    let (name, units, order): (_, fn(i32) -> String, _) = match which {
        FmField::Attack => ("Attack", attack, Order::Falling),
        FmField::Decay => ("Decay", fall, Order::Falling),
        FmField::Sustain => ("Sustain", sustain, Order::Falling),
        FmField::Release => ("Release", fall, Order::Falling),
        FmField::Attenuation => ("Level", level, Order::Falling),
        FmField::Multiplier => ("Ratio", ratio, Order::Rising),
        FmField::KeyLevel => return Field { order: Order::Listed(&KEY_LEVELS), ..field },
        _ => return field,
    };
    Field { name: name.into(), reading: Reading::Measure(units), order, ..field }
}

#[cfg(test)]
#[test]
fn the_time_shown_for_a_fall_is_the_chips() {
    let operator = crate::model::bank::fm::FmOperator {
        character: 0x21,
        attack_decay: 0xF5,
        sustain_release: 0xF0,
        ..Default::default()
    };
    let heights = crate::portrait::fm::envelope("", operator).points;
    let ticks = heights.iter().position(|&height| height == 0.0).unwrap();
    assert_eq!(fall(5), "879 ms");
    assert!((ticks as f32 / 60.0 - 0.879).abs() < 0.02, "{ticks}");
}
