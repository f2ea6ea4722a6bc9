//! What a DAW has played, as a sound. This is for Halfdome's own front ends, and is not stable.

use super::smf_writer::{self, Item};
use crate::error::Result;
use crate::model::{Generation, Message, Sound, SoundFormat};

const TICKS_PER_BEAT: u16 = 9600;

/// One thing that happened.
#[derive(Clone, Copy)]
pub enum Performed {
    /// A channel message.
    Midi([u8; 3]),
    /// In quarter notes a minute.
    Tempo(f64),
    /// Such as 6 and 8.
    Signature(u8, u8),
    /// Such as `loop start`.
    Marker(&'static str),
    /// The last thing.
    End,
}

impl Sound {
    /// Times are in quarter notes from the start.
    #[doc(hidden)]
    pub fn of_performance(name: &str, performance: &[(f64, Performed)]) -> Result<Self> {
        let timed = |&(beats, performed): &(f64, Performed)| {
            let item = match performed {
                Performed::Midi(bytes) => Item::Message(Message::from_bytes(bytes)?),
                Performed::Tempo(per_minute) => {
                    Item::Tempo((60e6 / per_minute.max(4.0)).round() as u32)
                }
                Performed::Signature(counts, unit) => Item::Signature(counts, unit),
                Performed::Marker(text) => Item::Marker(text.into()),
                Performed::End => Item::End,
            };
            Some(((beats * f64::from(TICKS_PER_BEAT)).round() as u64, item))
        };
        let file = smf_writer::write(
            TICKS_PER_BEAT,
            vec![performance.iter().filter_map(timed).collect()],
        )?;
        Self::parse(name.into(), SoundFormat::Midi, &file, Generation::Sci1)
    }
}
