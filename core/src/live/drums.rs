//! Which drums of the General MIDI kit stand in for each other, and which stop each other.

/// Keys that make a like sound, in order of pitch or of likeness.
const FAMILIES: [&[u8]; 11] = [
    &[35, 36],
    &[38, 40, 25, 26, 27, 28, 39, 29, 30],
    &[37, 31, 32, 33, 85, 75, 76, 77],
    &[86, 87, 41, 43, 45, 47, 48, 50],
    &[42, 44, 46],
    &[49, 57, 55, 52, 59, 51, 53],
    &[64, 63, 62, 61, 60, 65, 66, 78, 79],
    &[56, 68, 67, 34, 80, 81, 83, 84],
    &[54, 82, 70, 69, 73, 74, 58],
    &[72, 71],
    &[24],
];

/// For each family, the drum of a small kit that comes nearest.
const STAND_INS: [u8; 11] = [41, 37, 38, 36, 70, 46, 48, 51, 42, 81, 38];

/// One instrument played in different ways: the hi-hat, whistle, guiro, cuica, triangle and surdo.
const EXCLUSIVE: [&[u8]; 6] =
    [&[42, 44, 46], &[71, 72], &[73, 74], &[78, 79], &[80, 81], &[86, 87]];

/// The key itself if the kit has it, or else the nearest of its family, or of a family like it.
pub fn nearest(key: u8, has: impl Fn(u8) -> bool) -> Option<u8> {
    let mut wanted = key;
    for _ in 0..FAMILIES.len() {
        let Some(index) = FAMILIES.iter().position(|family| family.contains(&wanted)) else {
            break;
        };
        let family = FAMILIES[index].iter().copied().enumerate();
        let place = FAMILIES[index].iter().position(|&member| member == wanted)?;
        let present = family.filter(|&(_, member)| has(member));
        if let Some((_, relative)) = present.min_by_key(|(at, _)| at.abs_diff(place)) {
            return Some(relative);
        }
        wanted = STAND_INS[index];
    }
    (0..128).filter(|&other| has(other)).min_by_key(|other| other.abs_diff(key))
}

/// True if striking one key stops the other, as a closed hi-hat stops an open one.
pub fn chokes(struck: u8, sounding: u8) -> bool {
    struck != sounding
        && EXCLUSIVE.iter().any(|group| group.contains(&struck) && group.contains(&sounding))
}
