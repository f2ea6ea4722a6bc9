//! What a routing takes its value from. Each goes from 0 to 1.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::MACROS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// These two count from 0.
    Lfo(u8),
    Macro(u8),
    Envelope,
    Velocity,
    Key,
    Wheel,
    Pressure,
    /// One value for each note.
    Random,
    Controller(u8),
}

impl Source {
    /// The mode messages come after these.
    pub const CONTROLLERS: std::ops::Range<u8> = 0..120;

    /// All but the controllers.
    pub fn named() -> impl Iterator<Item = Self> {
        use Source::*;
        let of_note = [Lfo(0), Lfo(1), Envelope, Velocity, Key, Wheel, Pressure, Random];
        of_note.into_iter().chain((0..MACROS as u8).map(Macro))
    }

    /// In a file it is the same in lower case, with no space.
    pub fn name(self) -> String {
        match self {
            Self::Lfo(index) => format!("LFO {}", index + 1),
            Self::Macro(index) => format!("Macro {}", index + 1),
            Self::Controller(number) => format!("CC {number}"),
            _ => format!("{self:?}"),
        }
    }
}

fn id(name: &str) -> String {
    name.to_lowercase().replace(' ', "")
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&id(&self.name()))
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let given = String::deserialize(deserializer)?;
        let mut all = Self::named().chain(Self::CONTROLLERS.map(Self::Controller));
        let found = all.find(|source| id(&source.name()) == id(&given));
        found.ok_or_else(|| D::Error::custom(format_args!("there is no source called {given}")))
    }
}
