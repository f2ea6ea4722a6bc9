//! The drums of the built-in OPL2 bank. Each releases as it decays, so a short note rings on.

use super::fm_notation::{HOLD, PULSE, TREMOLO, VIBRATO, add, fm};
use crate::model::bank::fm::FmPatch;

/// Noise through a carrier with this level and envelope.
const fn hiss(level: u8, envelope: u16) -> FmPatch {
    fm(7, (15, 0, 0xF000, HOLD), (12, level, envelope, 0))
}

/// Two high, unrelated partials, roughened by feedback.
const fn metal(feedback: u8, level: u8, envelope: u16) -> FmPatch {
    fm(feedback, (7, 10, 0xF2F2, 0), (10, level, envelope, 0))
}

const KICK: FmPatch = fm(4, (1, 14, 0xFAFA, 0), (1, 0, 0xF7F7, 0));
const SNARE: FmPatch = fm(7, (9, 6, 0xD6F6, 0), (1, 0, 0xF7F7, 0));
const TOM: FmPatch = fm(5, (1, 20, 0xF9F9, 0), (1, 0, 0xF6F6, 0));
const SKIN: FmPatch = fm(3, (2, 24, 0xFAFA, 0), (1, 1, 0xF7F7, 0));
const SLAP: FmPatch = fm(6, (3, 18, 0xFBFB, 0), (1, 1, 0xF9F9, 0));
const WOOD: FmPatch = fm(2, (5, 26, 0xFCFC, 0), (2, 1, 0xF9F9, 0));
const BELL: FmPatch = fm(3, (3, 27, 0xF7F7, 0), (2, 4, 0xF7F7, 0));
const WHISTLE: FmPatch = add(0, (2, 16, 0xA008, HOLD | VIBRATO), (2, 12, 0xA008, HOLD | TREMOLO));
const SCRAPE: FmPatch = fm(7, (6, 8, 0xF000, HOLD), (0, 6, 0x88F8, PULSE));

/// The patch for a General MIDI drum key, and the note that it is played at.
pub fn drum(key: u8) -> (FmPatch, u8) {
    match key {
        27 | 28 => (SLAP, 72),
        29 | 30 => (SCRAPE, 50 + 4 * (key - 29)),
        31..=33 | 85 => (WOOD, 77),
        34 | 56 => (BELL, 61),
        35 | 36 => (KICK, 31 + 3 * (key - 35)),
        37 => (SLAP, 70),
        38 | 40 => (SNARE, 53 + 2 * (key - 38)),
        39 => (fm(7, (5, 4, 0xF000, HOLD), (4, 2, 0xB8F8, 0)), 62),
        41 | 43 | 45 | 47 | 48 | 50 => (TOM, 40 + 2 * (key - 41)),
        42 => (hiss(12, 0xF9F9), 84),
        44 => (hiss(14, 0xB9F9), 80),
        46 => (hiss(12, 0xF6F6), 84),
        49 | 57 => (hiss(7, 0xF4F4), key + 24),
        51 | 59 => (metal(5, 15, 0xF5F5), 70 + (key - 51) / 4),
        52 => (metal(6, 8, 0xF5F5), 62),
        53 => (metal(2, 12, 0xF5F5), 68),
        54 | 83 => (metal(6, 12, 0xC7F7), 78),
        55 => (hiss(8, 0xF5F5), 90),
        58 => (fm(6, (6, 12, 0xF4F4, TREMOLO), (0, 6, 0xF5F5, PULSE)), 40),
        60 | 61 => (SKIN, 69 - 5 * (key - 60)),
        62 => (SLAP, 62),
        63 | 64 => (SKIN, 60 - 5 * (key - 63)),
        65 | 66 => (fm(5, (3, 22, 0xF8F8, 0), (1, 2, 0xF6F6, 0)), 65 - 6 * (key - 65)),
        67 | 68 => (BELL, 69 - 5 * (key - 67)),
        69 | 70 | 82 => (hiss(14, 0x99F9), key + 10),
        71 | 72 => (WHISTLE, 86 - 3 * (key - 71)),
        73 | 74 => (SCRAPE, 44 - 8 * (key - 73)),
        75 => (WOOD, 86),
        76 | 77 => (WOOD, 70 - 5 * (key - 76)),
        78 | 79 => (fm(1, (1, 30, 0x77F7, VIBRATO), (1, 4, 0x87F7, VIBRATO)), 74 - 12 * (key - 78)),
        80 => (fm(0, (7, 32, 0xF8F8, 0), (5, 12, 0xF8F8, 0)), 82),
        81 | 84 => (fm(0, (7, 32, 0xF4F4, 0), (5, 12, 0xF4F4, 0)), 82),
        _ => (TOM, 36 + key % 2),
    }
}
