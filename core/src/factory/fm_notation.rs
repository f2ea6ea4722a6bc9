//! The notation that the built-in OPL2 patches are written in.

use crate::model::bank::fm::{FmOperator, FmPatch};

/// Holds at the sustain level while the key is down.
pub const HOLD: u16 = 0x20;
pub const TREMOLO: u16 = 0x80;
pub const VIBRATO: u16 = 0x40;
/// High notes move through the envelope faster, as struck things do.
pub const QUICKEN: u16 = 0x10;
/// High notes lose 3 dB an octave; on a modulator this keeps them from screeching.
pub const SOFTEN: u16 = 0x400;
/// The waveforms other than the sine.
pub const HALF: u16 = 0x100;
pub const RECTIFIED: u16 = 0x200;
pub const PULSE: u16 = 0x300;

/// A frequency multiplier (0 is one half), an attenuation in steps of 0.75 dB, the envelope as the
/// hexadecimal digits of attack, decay, sustain level and release, and flags.
///
/// A modulator at 40 gives an index of about 0.8, and every 8 steps less double it.
pub type Operator = (u8, u8, u16, u16);

const fn operator((multiplier, total_level, envelope, flags): Operator) -> FmOperator {
    FmOperator {
        character: flags as u8 | multiplier,
        key_scale_level: (flags & SOFTEN != 0) as u8,
        total_level,
        attack_decay: (envelope >> 8) as u8,
        sustain_release: envelope as u8,
        waveform: (flags >> 8) as u8 & 3,
    }
}

/// The first operator modulates the second. Feedback turns it towards a sawtooth, and at 7 noise.
pub const fn fm(feedback: u8, modulator: Operator, carrier: Operator) -> FmPatch {
    FmPatch {
        operators: [operator(modulator), operator(carrier)],
        feedback,
        additive: false,
        key_shift: 0,
    }
}

/// Both operators are heard.
pub const fn add(feedback: u8, first: Operator, second: Operator) -> FmPatch {
    FmPatch { additive: true, ..fm(feedback, first, second) }
}
