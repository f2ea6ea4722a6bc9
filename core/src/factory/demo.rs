//! A short piece for each of the four chips, within its number of voices, and two songs of presets.

use super::tune::{self, TICKS_PER_BEAT};
use crate::format::smf_writer::{Item, Track};
use crate::model::{Action, Device, Sound};

/// A channel, a program, a velocity, and notes.
///
/// A note is a name such as `F#4`, a drum key's number, or `-` for a rest; `+` joins a chord. A
/// length in sixteenths follows a colon and holds until the next. A bar line is for the eye, and
/// `%` repeats the bar before it.
type Line = (u8, u8, u8, &'static str);

pub struct Piece {
    pub title: &'static str,
    pub device: Device,
    beats_per_minute: u32,
    /// Channels, each with a factory preset's name. The lines' programs stand in for these on `device`.
    pub presets: &'static [(u8, &'static str)],
    lines: &'static [Line],
}

#[rustfmt::skip]
pub const PIECES: [Piece; 6] = [
    Piece { title: "Trailhead", device: Device::AdLib, beats_per_minute: 108, presets: &[], lines: &[
        (0, 56, 112, "D4:3 G4:1 A4:4 B4:6 A4:1 G4 | A4:3 D4:1 D4:8 -:2 D4 | E4:3 G4:1 C5:4 B4:2 A4 G4 E4 | A4:12 -:4 |
                      D4:3 G4:1 A4:4 B4:6 C5:1 D5 | E5:6 D5:2 B4:4 G4 | C5:3 B4:1 A4:4 D5:6 F#4:2 | G4:14"),
        (1, 48, 78, "G3+B3+D4:16 | F#3+A3+D4 | G3+C4+E4 | F#3+A3+D4 | G3+B3+D4 | G3+B3+E4 | A3+C4+E4:8 A3+C4+D4 | G3+B3+D4:14"),
        (2, 33, 112, "G2:6 G2:2 D2:4 G2 | D2:6 D2:2 A2:4 F#2 | C2:6 C2:2 G2:4 E2 | D2:6 D2:2 E2:4 F#2 |
                      G2:6 G2:2 D2:4 F#2 | E2:6 E2:2 B2:4 E2 | A2:6 A2:2 D2:4 D2 | G2:14"),
        (3, 46, 84, "-:16 | -:8 A4:2 D5 F#5 A5 | -:16 | D5:2 F#5 A5 D6 A5 F#5 D5 A4 | -:16 | -:8 B4:2 E5 G5 B5 | -:16 | G4:1 B4 D5 G5 B5 D6 G6:8"),
        (9, 0, 104, "36+42:2 42 38 42 36+42 36 38 42 | % | % | 36+42:2 42 38 42 38:1 38 48 48 45 45 41 41 |
                     36+49:2 42 38 42 36+42 36 38 42 | 36+42:2 42 38 42 36+42 36 38 42 | % | 36+49:8"),
    ] },
    Piece { title: "Switchbacks", device: Device::Tandy, beats_per_minute: 132, presets: &[], lines: &[
        (0, 80, 120, "A4:2 C5 E5 A5 G5:3 E5:1 D5:2 E5 | F5:4 E5:2 D5 C5:6 A4:2 | B4:2 D5 G5 B5 A5:3 G5:1 F5:2 D5 | E5:12 -:4 |
                      A5:2 G5 E5 C5 F5:3 E5:1 D5:2 C5 | D5:2 F5 A5 F5 E5:4 C5 | B4:2 C5 D5 F5 E5:4 G#4 | A4:12"),
        (1, 12, 72, "A3:1 C4 E4 C4 A3 C4 E4 C4 A3 C4 E4 C4 A3 C4 E4 C4 | A3:1 C4 F4 C4 A3 C4 F4 C4 A3 C4 F4 C4 A3 C4 F4 C4 |
                     B3:1 D4 G4 D4 B3 D4 G4 D4 B3 D4 G4 D4 B3 D4 G4 D4 | G#3:1 B3 E4 B3 G#3 B3 E4 B3 G#4 E4 B4 G#4 E5 B4 G#4 E4 |
                     A3:2 E4 C4 E4 A3 F4 C4 F4 | A3:2 F4 D4 F4 A3 E4 C4 E4 | B3:2 F4 D4 F4 B3 E4 D4 E4 | C4:1 E4 A4 C5:9"),
        (2, 33, 104, "A2:4 A2:2 E3 A2:4 C3 | F3:4 F3:2 C3 F3:4 A2 | G3:4 G3:2 D3 G3:4 B2 | E3:4 E3:2 B2 E3:4 B2 |
                      A2:4 C3 F3 C3 | D3:4 D3 A2 C3 | D3:4 B2 E3 E3 | A2:12"),
        (9, 0, 100, "36:2 42 38 42 36 36 38 42 | % | % | 36:2 42 38 42 38:1 38 38 38 45 45 41 41 | 36:2 42 38 42 36 36 38 46 | % | % | 49:8"),
    ] },
    Piece { title: "Granite", device: Device::Amiga, beats_per_minute: 116, presets: &[], lines: &[
        (0, 73, 112, "-:16 | -:8 D5:2 F5 G5 A5 | Bb5:6 A5:2 F5:4 D5 | E5:6 G5:2 E5:4 C5 |
                      D5:3 F5 A5:2 D6:6 C6:2 | A5:3 G5 F5:2 G5:4 A5 | Bb5:4 G5 E5:2 F5 G5 E5 | D5:14"),
        (1, 24, 88, "D4:2 A4 F4 A4 D4 A4 F4 A4 | % | D4:2 Bb4 F4 Bb4 D4 Bb4 F4 Bb4 | C4:2 G4 E4 G4 C4 G4 E4 G4 |
                     D4:2 A4 F4 A4 D4 A4 F4 A4 | C4:2 A4 F4 A4 C4 A4 F4 A4 | D4:2 Bb4 G4 Bb4 C#4 A4 E4 A4 | F4:14"),
        (2, 38, 118, "D2:3 D2 D3:2 D2:3 C2 A1:2 | % | Bb1:3 Bb1 Bb2:2 Bb1:4 F2 | C2:3 C2 C3:2 C2:4 G2 |
                      D2:3 D2 D3:2 D2:4 E2 | F2:3 F2 F3:2 F2:4 C2 | G2:3 G2 G1:2 A1:4 A2 | D2:14"),
        (9, 0, 120, "36:2 42 38 42:1 36 42:2 36 38 42 | % | % | 36:2 42 38 42 38:1 38 50 48 47 45 43 41 | 49:4 38:2 42:1 36 42:2 36 38 46 |
                     36:2 42 38 42:1 36 42:2 36 38 46 | % | 49:12"),
    ] },
    Piece { title: "Alpenglow", device: Device::Iigs, beats_per_minute: 92, presets: &[], lines: &[
        (0, 68, 110, "C5:6 A4:2 F5:4 | E5:6 D5:2 C5:4 | D5:4 F5 Bb5 | A5:8 G5:4 | A5:6 F5:2 D5:4 | G5:6 F5:2 D5:4 | C5:4 E5 G5 | F5:12"),
        (1, 48, 70, "F3+A3+C4:12 | E3+A3+C4 | F3+Bb3+D4 | E3+G3+C4 | F3+A3+D4 | G3+Bb3+D4 | G3+Bb3+E4 | A3+C4+F4"),
        (2, 46, 92, "F3:2 C4 F4 A4 F4 C4 | A3:2 E4 A4 C5 A4 E4 | Bb3:2 F4 Bb4 D5 Bb4 F4 | C4:2 G4 C5 E5 C5 G4 |
                     D4:2 A4 D5 F5 D5 A4 | G3:2 D4 G4 Bb4 G4 D4 | C4:2 G4 Bb4 E5 Bb4 G4 | F4:1 A4 C5 F5 A5 C6:7"),
        (3, 32, 110, "F2:12 | A2 | Bb2 | C3 | D3 | G2 | C2 | F2"),
        (9, 0, 60, "51:4 42 42 | % | % | % | % | % | % | 49:12"),
    ] },
    Piece { title: "Firefall", device: Device::AdLib, beats_per_minute: 140,
        presets: &[(0, "Amiga tracker lead"), (1, "Tandy chord shimmer"), (2, "FM rubber bass"), (3, "IIgs sync lead"), (4, "Tandy power-up"), (9, "Console kit")],
        lines: &[
        (0, 80, 104, "-:16 | % | % | % | E5:3 B4 E5:2 G5:4 F#5:2 E5 | G5:6 E5:2 C5:4 D5:2 E5 | D5:3 B4 D5:2 G5:4 A5:2 B5 | A5:10 G5:2 F#5 D5 |
                      E5:3 B4 E5:2 G5:4 A5:2 B5 | C6:6 B5:2 G5:4 E5 | A5:3 G5 F#5:2 D#5:4 F#5 | E5:14"),
        (1, 12, 72, "E4+G4+B4:16 | E4+G4+C5 | D4+G4+B4 | D4+F#4+A4 | E4+G4+B4:6 E4+G4+B4 E4+G4+B4:4 | E4+G4+C5:6 E4+G4+C5 E4+G4+C5:4 |
                     D4+G4+B4:6 D4+G4+B4 D4+G4+B4:4 | D4+F#4+A4:6 D4+F#4+A4 D4+F#4+A4:4 | E4+G4+B4:16 | E4+G4+C5 | D#4+F#4+B4 | E4+G4+B4:12"),
        (2, 38, 100, "E2:2 E2 E3 E2 E2 E3 D2 E2 | C2 C2 C3 C2 C2 C3 B1 C2 | G1 G1 G2 G1 G1 G2 B1 C2 | D2 D2 D3 D2 D2 D3 A1 D2 |
                      E2 E2 E3 E2 E2 E3 D2 E2 | C2 C2 C3 C2 C2 C3 B1 C2 | G1 G1 G2 G1 G1 G2 B1 C2 | D2 D2 D3 D2 D2 D3 A1 D2 |
                      E2 E2 E3 E2 E2 E3 D2 E2 | C2 C2 C3 C2 C2 C3 B1 A1 | B1 B1 B2 B1 B1 B2 F#2 D#2 | E2:12"),
        (3, 81, 70, "-:16 | % | % | % | % | % | % | % | G4:8 B4 | G4:8 C5 | B4:8 A4 | G4:14"),
        (4, 98, 70, "-:16 | % | % | -:10 D5:6"),
        (9, 0, 104, "36:4 42 36 42 | % | 36:2 42 38 42 36 36 38 42 | 36:2 42 38 42 38:1 38 38 38 50 50 45 41 |
                     36+49:2 42 38 42:1 36 42:2 36 38 42 | 36:2 42 38 42:1 36 42:2 36 38 46 | % | 36:2 42 38 42 38:1 38 50 50 45 45 41 41 |
                     36+49:2 42 38 42:1 36 42:2 36 38 42 | 36:2 42 38 42:1 36 42:2 36 38 46 | 36:2 38 38 36 38:1 38 50 50 45 45 41 41 | 36+49:8"),
    ] },
    Piece { title: "Mirror Lake", device: Device::AdLib, beats_per_minute: 84,
        presets: &[(0, "FM breath flute"), (1, "IIgs glass pad"), (2, "FM tine piano"), (3, "IIgs organ bass"), (4, "Stereo ping-pong"), (9, "Macintosh lo-fi kit")],
        lines: &[
        (0, 73, 96, "-:16 | -:12 C5:2 D5 | E5:6 G5:2 A5:4 G5:2 E5 | D5:12 -:2 C5 | A4:4 C5:2 D5 E5:4 C6 | B5:6 G5:2 E5:8 | F5:4 E5:2 C5 D5:6 B4:2 | C5:14"),
        (1, 89, 72, "A3+E4:16 | G3+D4 | A3+E4 | G3+D4 | A3+F4 | G3+E4 | A3+F4:8 G3+D4 | G3+E4:14"),
        (2, 4, 76, "F3+C4+E4:6 F3+C4+E4:10 | E3+B3+G4:6 E3+B3+G4:10 | F3+C4+E4:6 F3+C4+E4:10 | E3+B3+G4:6 E3+B3+G4:10 |
                    F3+C4+E4:6 F3+C4+D4:10 | E3+B3+D4:6 E3+B3+D4:10 | F3+C4+E4:8 F3+B3+E4 | E3+B3+D4:14"),
        (3, 33, 96, "-:16 | % | F2:6 F2:2 -:2 C2 F2:4 | E2:6 E2:2 -:2 B1 E2:4 | D2:6 D2:2 -:2 A1 D2:4 | E2:6 E2:2 A1:8 | D2:6 D2:2 G1:6 B1:2 | C2:14"),
        (4, 12, 66, "A5:2 -:6 E6:2 -:6 | G5:2 -:6 D6:2 -:6 | -:16 | -:8 B5:2 -:6 | -:16 | -:8 E6:2 -:6 | -:16 | -:4 G5:2 C6 -:8"),
        (9, 0, 88, "-:16 | -:8 42:2 42 42 46 | 36:2 42 37 42:1 36 42:2 36 37 42 | % | 36:2 42 38 42:1 36 42:2 36 38 42 | % | 36:2 42 38 42 36 45 38 46 | 36+51:8"),
    ] },
];

fn key(name: &str) -> Option<u8> {
    let octave = name.chars().last()?.to_digit(10)?;
    let letter = "C D EF G A B".find(name.chars().next()?);
    let Some(letter) = letter else { return name.parse().ok() };
    Some(
        (12 * (octave as usize + 1) + letter + usize::from(name.contains('#'))
            - usize::from(name.contains('b'))) as u8,
    )
}

impl Piece {
    pub fn sound(&self) -> crate::error::Result<Sound> {
        let mut items = Track::new();
        for &(channel, program, velocity, notes) in self.lines {
            items.push((0, Item::Message(Action::Program(program).on(channel))));
            let mut tick = 0;
            let mut length = 0;
            let mut bar = "";
            for written in notes.split('|') {
                bar = if written.trim() == "%" { bar } else { written };
                for word in bar.split_whitespace() {
                    let (chord, sixteenths) = word.split_once(':').unwrap_or((word, ""));
                    length =
                        sixteenths.parse().map_or(length, |count: u64| count * TICKS_PER_BEAT / 4);
                    for key in chord.split('+').filter_map(key) {
                        tune::note(&mut items, channel, (key, velocity), tick..tick + length - 4);
                    }
                    tick += length;
                }
            }
        }
        tune::sound(self.title.into(), self.beats_per_minute, items)
    }
}
