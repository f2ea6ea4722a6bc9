//! The voices that the built-in FB-01 bank is made from.

use super::fb01_notation::*;

const ORGAN: Envelope = [28, 0, 0, 0, 10];
const BLOWN: Envelope = [18, 0, 0, 0, 8];

/// A string that darkens as it rings, and the knock of its hammer.
pub fn piano() -> Design {
    voice(
        PAIR_BESIDE_ONE,
        5,
        [
            op(1, 30, [31, 5, 6, 3, 5]),
            op(3, 36, [31, 7, 8, 4, 5]).detuned(1),
            op(1, 20, [31, 5, 5, 3, 5]).detuned(-1),
            op(1, 5, [28, 8, 3, 5, 7]),
        ],
    )
}

/// A round pair, and the tine's ping.
pub fn tine() -> Design {
    voice(
        TWO_PAIRS,
        3,
        [
            op(1, 22, [31, 8, 5, 4, 6]),
            op(1, 8, [30, 7, 3, 5, 7]),
            op(14, 34, [31, 14, 9, 8, 7]),
            op(1, 14, [31, 9, 4, 6, 7]).detuned(2),
        ],
    )
}

pub fn harpsichord() -> Design {
    voice(
        TWO_PAIRS,
        6,
        [
            op(1, 26, [31, 3, 3, 2, 4]),
            op(1, 10, [31, 8, 4, 6, 8]),
            op(5, 22, [31, 5, 4, 3, 4]),
            op(2, 14, [31, 9, 4, 7, 8]).detuned(2),
        ],
    )
}

pub fn clavinet() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        6,
        [
            op(1, 20, [31, 7, 3, 4, 8]),
            op(7, 34, [31, 14, 8, 6, 8]),
            op(3, 24, [31, 8, 4, 4, 8]),
            op(1, 7, [31, 9, 3, 6, 10]),
        ],
    )
}

/// A fundamental, and a fourth partial that dies first.
pub fn bar() -> Design {
    voice(
        PAIR_AND_SINES,
        0,
        [
            op(10, 40, [31, 17, 15, 0, 8]),
            op(1, 7, [31, 9, 15, 0, 5]),
            op(4, 18, [31, 12, 15, 0, 6]),
            op(10, 36, [31, 16, 15, 0, 8]),
        ],
    )
}

pub fn bell() -> Design {
    voice(
        TWO_PAIRS,
        2,
        [
            op(2, 24, [31, 6, 15, 0, 3]).clanging(3),
            op(1, 10, [31, 7, 15, 0, 4]),
            op(5, 28, [31, 9, 15, 0, 4]).clanging(1),
            op(2, 16, [31, 9, 15, 0, 4]).detuned(3),
        ],
    )
}

pub fn chime() -> Design {
    voice(
        TWO_PAIRS,
        0,
        [
            op(7, 32, [31, 11, 15, 0, 5]),
            op(1, 9, [31, 9, 15, 0, 4]),
            op(9, 38, [31, 12, 15, 0, 5]),
            op(4, 20, [31, 11, 15, 0, 5]).detuned(2),
        ],
    )
}

pub fn drawbars() -> Design {
    voice(
        FOUR_SINES,
        3,
        [
            op(1, 14, ORGAN),
            op(2, 18, ORGAN).detuned(1),
            op(3, 21, ORGAN),
            op(4, 26, ORGAN).detuned(-1),
        ],
    )
}

pub fn keyed_organ() -> Design {
    voice(
        PAIR_AND_SINES,
        4,
        [
            op(1, 32, ORGAN),
            op(1, 11, ORGAN),
            op(3, 15, [31, 12, 6, 0, 10]),
            op(2, 20, ORGAN).detuned(2),
        ],
    )
}

pub fn pipes() -> Design {
    voice(
        TWO_PAIRS,
        5,
        [
            op(2, 26, [17, 0, 0, 0, 5]),
            op(1, 13, [16, 0, 0, 0, 6]),
            op(8, 30, [17, 0, 0, 0, 5]),
            op(4, 22, [17, 0, 0, 0, 6]).detuned(3),
        ],
    )
}

/// Two reeds, a little apart.
pub fn free_reed() -> Design {
    voice(
        TWO_PAIRS,
        6,
        [
            op(1, 19, BLOWN),
            op(1, 14, BLOWN).detuned(3),
            op(2, 21, BLOWN),
            op(1, 15, BLOWN).detuned(-3),
        ],
    )
}

pub fn guitar() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        4,
        [
            op(1, 25, [31, 8, 6, 5, 6]),
            op(5, 40, [31, 14, 10, 8, 6]),
            op(3, 32, [31, 10, 7, 5, 6]),
            op(1, 5, [30, 9, 3, 6, 7]),
        ],
    )
}

pub fn fuzz() -> Design {
    voice(
        CHAIN,
        7,
        [
            op(1, 18, [31, 2, 2, 1, 7]),
            op(3, 30, [31, 4, 3, 2, 7]),
            op(1, 17, [31, 2, 2, 1, 7]),
            op(1, 11, [28, 4, 2, 3, 8]),
        ],
    )
}

pub fn bass() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        4,
        [
            op(1, 24, [31, 10, 4, 4, 8]),
            op(4, 38, [31, 16, 10, 6, 8]),
            op(1, 28, [31, 9, 6, 4, 8]),
            op(1, 5, [30, 7, 2, 5, 9]),
        ],
    )
}

pub fn slap() -> Design {
    voice(
        PAIR_BESIDE_ONE,
        5,
        [
            op(9, 32, [31, 16, 10, 8, 8]),
            op(1, 23, [31, 11, 5, 5, 8]),
            op(2, 30, [31, 9, 4, 4, 8]),
            op(1, 5, [31, 8, 2, 5, 9]),
        ],
    )
}

pub fn synth_bass() -> Design {
    voice(
        TWO_INTO_CHAIN,
        7,
        [
            op(1, 22, [31, 12, 5, 2, 8]),
            op(2, 36, [31, 14, 8, 4, 8]),
            op(1, 20, [31, 11, 3, 1, 8]),
            op(1, 6, [31, 6, 2, 2, 9]),
        ],
    )
}

pub fn bowed() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        7,
        [
            op(1, 21, [18, 0, 0, 0, 6]),
            op(5, 42, [16, 8, 3, 0, 6]),
            op(3, 34, [17, 0, 0, 0, 6]),
            op(1, 8, [14, 0, 0, 0, 7]),
        ],
    )
}

pub fn ensemble() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [
            op(1, 21, [18, 0, 0, 0, 5]).detuned(3),
            op(1, 13, [13, 0, 0, 0, 6]).detuned(3),
            op(1, 22, [17, 0, 0, 0, 5]).detuned(-3),
            op(1, 15, [12, 0, 0, 0, 6]).detuned(-3),
        ],
    )
}

pub fn harp() -> Design {
    voice(
        TWO_PAIRS,
        3,
        [
            op(1, 26, [31, 12, 15, 0, 5]),
            op(1, 7, [29, 9, 15, 0, 4]),
            op(3, 32, [31, 14, 15, 0, 6]),
            op(1, 17, [31, 11, 15, 0, 5]).detuned(1),
        ],
    )
}

pub fn kettle() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [
            op(1, 14, [31, 17, 15, 0, 8]).clanging(2),
            op(1, 11, [31, 14, 15, 0, 7]),
            op(0, 26, [31, 11, 15, 0, 5]).clanging(1),
            op(1, 5, [31, 10, 15, 0, 5]),
        ],
    )
}

/// A fundamental under two formants.
pub fn choir() -> Design {
    voice(
        ONE_INTO_THREE,
        3,
        [
            op(1, 31, [16, 0, 0, 0, 5]),
            op(1, 11, [13, 0, 0, 0, 6]).detuned(2),
            op(3, 22, [13, 0, 0, 0, 6]).detuned(-2),
            op(2, 20, [12, 0, 0, 0, 6]),
        ],
    )
}

pub fn stab() -> Design {
    voice(
        ONE_INTO_THREE,
        7,
        [
            op(1, 13, [28, 9, 15, 0, 5]),
            op(1, 11, [26, 11, 15, 0, 6]).detuned(3),
            op(2, 13, [26, 11, 15, 0, 6]).detuned(-3),
            op(3, 18, [26, 12, 15, 0, 6]),
        ],
    )
}

/// Its brightness rises after its level.
pub fn brass() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        7,
        [
            op(1, 19, [15, 7, 1, 0, 7]),
            op(2, 44, [22, 15, 10, 0, 7]).clanging(1),
            op(1, 30, [14, 6, 2, 0, 7]),
            op(1, 8, [18, 4, 1, 0, 8]),
        ],
    )
}

pub fn section() -> Design {
    voice(
        ONE_INTO_THREE,
        7,
        [
            op(1, 18, [14, 7, 1, 0, 7]),
            op(1, 20, [17, 4, 1, 0, 8]).detuned(3),
            op(1, 21, [17, 4, 1, 0, 8]).detuned(-3),
            op(2, 29, [16, 5, 2, 0, 8]),
        ],
    )
}

pub fn saxophone() -> Design {
    voice(
        TWO_INTO_CHAIN,
        6,
        [op(1, 22, BLOWN), op(4, 40, BLOWN), op(1, 22, [18, 7, 1, 0, 8]), op(1, 8, BLOWN)],
    )
}

pub fn double_reed() -> Design {
    voice(TWO_PAIRS, 3, [op(1, 24, BLOWN), op(3, 12, BLOWN), op(1, 30, BLOWN), op(1, 14, BLOWN)])
}

/// Odd harmonics only.
pub fn clarinet() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        5,
        [op(2, 24, BLOWN), op(2, 38, BLOWN), op(4, 38, BLOWN), op(1, 8, BLOWN)],
    )
}

/// Its breath is a second pair, driven to noise.
pub fn flute() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [
            op(3, 0, [31, 0, 0, 0, 6]),
            op(3, 38, [20, 15, 5, 0, 8]),
            op(1, 33, BLOWN),
            op(1, 7, [16, 0, 0, 0, 8]),
        ],
    )
}

pub fn square() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        7,
        [op(2, 22, ORGAN), op(2, 60, ORGAN), op(4, 48, ORGAN), op(1, 9, ORGAN)],
    )
}

pub fn saw() -> Design {
    voice(
        ONE_INTO_THREE,
        7,
        [
            op(1, 19, ORGAN),
            op(1, 14, ORGAN),
            op(1, 19, ORGAN).detuned(3),
            op(2, 28, ORGAN).detuned(-2),
        ],
    )
}

pub fn fifths() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [op(1, 20, ORGAN), op(1, 11, ORGAN), op(3, 26, ORGAN), op(3, 19, ORGAN).detuned(2)],
    )
}

pub fn warm_pad() -> Design {
    voice(
        TWO_PAIRS,
        5,
        [
            op(1, 26, [9, 3, 2, 0, 4]),
            op(1, 12, [11, 0, 0, 0, 5]).detuned(3),
            op(2, 32, [8, 0, 0, 0, 4]),
            op(1, 13, [11, 0, 0, 0, 5]).detuned(-3),
        ],
    )
}

/// A chime that leaves a steady tone behind.
pub fn glass_pad() -> Design {
    voice(
        TWO_PAIRS,
        2,
        [
            op(7, 30, [31, 8, 8, 0, 4]),
            op(1, 11, [28, 7, 3, 0, 5]).detuned(2),
            op(2, 29, [10, 0, 0, 0, 4]),
            op(1, 13, [12, 0, 0, 0, 5]).detuned(-2),
        ],
    )
}

pub fn sweep() -> Design {
    voice(
        CHAIN,
        6,
        [
            op(1, 24, [6, 4, 6, 0, 4]),
            op(2, 32, [7, 0, 0, 0, 4]).detuned(3),
            op(1, 22, [8, 3, 3, 0, 4]).detuned(-2),
            op(1, 8, [13, 0, 0, 0, 5]),
        ],
    )
}

pub fn sitar() -> Design {
    voice(
        PAIR_BESIDE_ONE,
        5,
        [
            op(3, 24, [12, 4, 5, 3, 4]),
            op(7, 32, [13, 5, 4, 3, 4]).detuned(2),
            op(1, 22, [31, 9, 4, 4, 4]),
            op(1, 7, [31, 7, 4, 6, 5]),
        ],
    )
}

pub fn block() -> Design {
    voice(
        TWO_PAIRS,
        0,
        [
            op(2, 26, [31, 21, 15, 0, 10]).clanging(1),
            op(1, 5, [31, 17, 15, 0, 9]),
            op(4, 30, [31, 23, 15, 0, 11]),
            op(2, 16, [31, 20, 15, 0, 10]).clanging(3),
        ],
    )
}

/// Feedback at its fullest is noise.
pub fn wind() -> Design {
    voice(
        CHAIN,
        7,
        [
            op(15, 0, [31, 0, 0, 0, 3]),
            op(11, 0, [31, 0, 0, 0, 3]).clanging(1),
            op(7, 14, [31, 0, 0, 0, 3]).clanging(2),
            op(1, 16, [11, 0, 0, 0, 5]),
        ],
    )
}

pub fn kick() -> Design {
    voice(
        ONE_BESIDE_PAIR,
        5,
        [
            op(1, 16, [31, 21, 15, 0, 11]),
            op(5, 20, [31, 25, 15, 0, 13]),
            op(2, 24, [31, 23, 15, 0, 12]),
            op(1, 5, [31, 15, 15, 0, 8]),
        ],
    )
}

pub fn snare() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [
            op(15, 0, [31, 0, 0, 0, 3]),
            op(13, 8, [31, 16, 15, 0, 8]),
            op(1, 26, [31, 21, 15, 0, 10]).clanging(2),
            op(1, 6, [31, 17, 15, 0, 9]),
        ],
    )
}

pub fn tom() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [
            op(9, 0, [31, 0, 0, 0, 3]),
            op(5, 24, [31, 21, 15, 0, 11]),
            op(1, 26, [31, 17, 15, 0, 9]).clanging(1),
            op(1, 5, [31, 14, 15, 0, 7]),
        ],
    )
}

pub fn cymbal() -> Design {
    voice(
        TWO_PAIRS,
        7,
        [
            op(15, 0, [31, 0, 0, 0, 1]),
            op(15, 20, [31, 10, 15, 0, 5]),
            op(7, 6, [31, 3, 15, 0, 2]).clanging(1),
            op(10, 21, [31, 11, 15, 0, 5]).clanging(3),
        ],
    )
}

pub fn cowbell() -> Design {
    voice(
        TWO_PAIRS,
        4,
        [
            op(2, 28, [31, 17, 15, 0, 8]),
            op(1, 10, [31, 15, 15, 0, 8]),
            op(3, 30, [31, 17, 15, 0, 8]).clanging(1),
            op(1, 13, [31, 15, 15, 0, 8]).clanging(1),
        ],
    )
}
