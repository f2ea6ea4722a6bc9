//! What the firmware makes of a note's key, velocity and volume. Levels are attenuations in steps
//! of 0.75 dB.

use crate::model::bank::fb01::Fb01Voice;
use crate::model::modulation::OperatorField;

const QUIETEST: u32 = 127;

/// For each sensitivity, by a quarter of the velocity. With none, a carrier is 18 dB down.
#[rustfmt::skip]
const CARRIER_VELOCITIES: [[u8; 32]; 8] = [
    [24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24, 24],
    [27, 27, 27, 27, 26, 26, 26, 26, 25, 25, 25, 25, 25, 24, 24, 24, 24, 24, 24, 23, 23, 23, 23, 23, 22, 22, 22, 22, 21, 21, 21, 21],
    [30, 30, 29, 29, 28, 28, 27, 27, 26, 26, 26, 25, 25, 25, 24, 24, 24, 24, 23, 23, 23, 22, 22, 22, 21, 21, 20, 20, 19, 19, 18, 18],
    [33, 32, 31, 30, 30, 29, 29, 28, 28, 27, 27, 26, 26, 25, 25, 24, 24, 23, 23, 22, 22, 21, 21, 20, 20, 19, 19, 18, 18, 17, 16, 15],
    [36, 35, 34, 33, 32, 31, 30, 29, 28, 27, 27, 26, 26, 25, 25, 24, 24, 23, 23, 22, 22, 21, 21, 20, 19, 18, 17, 16, 15, 14, 13, 12],
    [39, 38, 37, 36, 35, 34, 33, 32, 31, 30, 29, 28, 27, 26, 25, 24, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9],
    [42, 40, 39, 38, 37, 36, 34, 33, 32, 31, 29, 28, 27, 26, 25, 24, 24, 23, 22, 21, 20, 19, 17, 16, 15, 14, 12, 11, 10, 9, 7, 6],
    [45, 43, 42, 40, 39, 37, 36, 34, 33, 31, 30, 28, 27, 26, 25, 24, 24, 23, 21, 20, 19, 17, 16, 14, 13, 11, 10, 8, 6, 4, 2, 0],
];
#[rustfmt::skip]
const MODULATOR_VELOCITIES: [[u8; 32]; 8] = [
    [8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8],
    [9, 9, 9, 9, 9, 9, 9, 9, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 7, 7, 7, 7, 7, 7, 7, 7],
    [10, 10, 10, 10, 10, 10, 9, 9, 9, 9, 9, 9, 8, 8, 8, 8, 8, 8, 8, 8, 7, 7, 7, 7, 7, 7, 6, 6, 6, 6, 6, 6],
    [11, 11, 11, 11, 10, 10, 10, 10, 9, 9, 9, 9, 9, 8, 8, 8, 8, 8, 8, 7, 7, 7, 7, 7, 6, 6, 6, 6, 5, 5, 5, 5],
    [12, 12, 12, 11, 11, 11, 10, 10, 10, 9, 9, 9, 9, 8, 8, 8, 8, 8, 8, 7, 7, 7, 7, 6, 6, 6, 5, 5, 5, 4, 4, 4],
    [13, 13, 12, 12, 12, 11, 11, 11, 10, 10, 10, 9, 9, 9, 8, 8, 8, 8, 7, 7, 7, 6, 6, 6, 5, 5, 5, 4, 4, 4, 3, 3],
    [14, 14, 13, 13, 12, 12, 11, 11, 10, 10, 10, 9, 9, 9, 8, 8, 8, 8, 7, 7, 7, 6, 6, 6, 5, 5, 4, 4, 3, 3, 2, 2],
    [15, 15, 14, 14, 13, 13, 12, 12, 11, 11, 10, 10, 9, 9, 8, 8, 8, 8, 7, 7, 6, 6, 5, 5, 4, 4, 3, 3, 2, 2, 1, 0],
];

/// Key curves 1 to 3, by half the key.
#[rustfmt::skip]
const DRAWN_CURVES: [[u8; 64]; 3] = [
    [
        127, 127, 127, 127, 127, 127, 127, 127, 127, 126, 126, 125, 124, 123, 121, 120,
        118, 116, 114, 111, 109, 106, 103, 100, 97, 93, 89, 85, 81, 77, 73, 68,
        63, 58, 54, 49, 45, 41, 37, 33, 30, 27, 23, 21, 18, 15, 13, 11,
        9, 7, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    ],
    [
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 6,
        9, 12, 15, 20, 24, 30, 35, 42, 44, 48, 52, 56, 60, 64, 68, 72,
        76, 80, 84, 88, 92, 97, 119, 127, 136, 147, 159, 171, 184, 196, 208, 220,
        231, 241, 251, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
    ],
    [
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 254, 254, 253, 250, 246, 241,
        235, 228, 220, 210, 198, 185, 171, 156, 142, 129, 117, 106, 96, 87, 79, 72,
        65, 59, 54, 49, 45, 41, 37, 33, 30, 27, 23, 21, 18, 15, 13, 11,
        9, 7, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    ],
];

/// What the attack rate gains, for sensitivities 1 to 3, by an eighth of the velocity.
#[rustfmt::skip]
const ATTACK_GAINS: [[i8; 16]; 3] = [
    [-4, -3, -3, -2, -2, -1, -1, 0, 0, 1, 1, 2, 2, 3, 3, 4],
    [-8, -6, -5, -4, -3, -2, -1, 0, 0, 1, 2, 3, 4, 5, 6, 8],
    [-12, -10, -8, -6, -4, -2, -1, 0, 0, 1, 2, 4, 6, 8, 10, 12],
];

fn key_curve(curve: u8, key: u8) -> u32 {
    let place = key / 2;
    match curve {
        0 => ((32 * u32::from(place.saturating_sub(6)) + 3) / 13).min(127),
        _ => DRAWN_CURVES[usize::from(curve - 1)][usize::from(place)].into(),
    }
}

/// Each operator's, before the volume. `key` is after the voice's transposition.
pub fn note_levels(voice: &Fb01Voice, key: u8, velocity: u8) -> [u8; 4] {
    std::array::from_fn(|operator| {
        let field = |field| voice.of_operator(operator, field);
        let tables = if field(OperatorField::Carrier) != 0 {
            &CARRIER_VELOCITIES
        } else {
            &MODULATOR_VELOCITIES
        };
        let by_velocity = tables[usize::from(field(OperatorField::Velocity))]
            [usize::from(velocity.saturating_sub(2) / 4)];
        let by_key = u32::from(field(OperatorField::KeyDepth))
            * key_curve(field(OperatorField::KeyCurve), key)
            / 64;
        let own = field(OperatorField::Attenuation) + field(OperatorField::ExtraAttenuation);
        (u32::from(own) + by_key + u32::from(by_velocity)).min(QUIETEST) as u8
    })
}

/// Volume 0 is 47 dB down, and not silence.
pub fn of_volume(volume: u8) -> u32 {
    match u32::from(volume / 2) {
        low @ ..16 => 63 - 2 * low,
        middle @ ..=32 => 48 - middle,
        high => (64 - high) / 2,
    }
}

/// The unit's output level for a driver's master volume, which is from 0 to 15.
pub fn output_level(master: u32) -> u8 {
    8 * (master as u8 + 3).min(15) + 7
}

/// The carrier bits, and not the algorithm, say which operators take the trim.
pub fn trimmed(voice: &Fb01Voice, note_levels: [u8; 4], trim: u32) -> [u8; 4] {
    std::array::from_fn(|operator| {
        let is_carrier = voice.of_operator(operator, OperatorField::Carrier) != 0;
        (u32::from(note_levels[operator]) + if is_carrier { trim } else { 0 }).min(QUIETEST) as u8
    })
}

/// The voice with the attack rates that a velocity gives it.
pub fn with_attacks_of(mut voice: Fb01Voice, velocity: u8) -> Fb01Voice {
    for operator in 0..4 {
        if let Some(row) = voice.of_operator(operator, OperatorField::AttackVelocity).checked_sub(1)
        {
            let gain = ATTACK_GAINS[usize::from(row)][usize::from(velocity / 8)];
            let rate =
                voice.of_operator(operator, OperatorField::Attack).saturating_add_signed(gain);
            voice.replace_attack(operator, rate.clamp(2, 31));
        }
    }
    voice
}
