//! Which drum each key played in the first sample banks.

/// The drum for a General MIDI key, and how far it is transposed.
pub fn for_key(key: u8) -> Option<(usize, i32)> {
    let above = |first: u8| i32::from(key - first);
    Some(match key {
        35 | 36 => (0, 2 * above(35) - 2),
        38 | 40 => (1, above(38)),
        42 | 44 | 69 | 70 => (2, -above(42) % 4),
        46 | 54 | 58 => (3, above(46) / 3),
        41 | 43 | 45 | 47 | 48 | 50 => (4, above(41) * 3 / 2 - 6),
        60..=66 => (4, 11 - above(60)),
        49 | 52 | 55 | 57 => (5, above(49) % 5 - 1),
        51 | 53 | 59 | 80 | 81 => (6, above(51) / 4),
        39 | 73 | 74 => (7, 0),
        37 | 75..=79 => (8, [3, 9, 0, -4][usize::from(key.saturating_sub(74)) % 4]),
        56 | 67 | 68 | 71 | 72 => (9, above(56) % 8 * 3 / 2),
        _ => return None,
    })
}
