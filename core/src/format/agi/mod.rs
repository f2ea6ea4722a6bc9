//! The containers and sounds of AGI games.

pub mod booter;
pub mod container;
pub mod iigs;
pub mod rows;
pub mod voices;

use crate::model::Generation;

/// The driver of the interpreter whose `AGIDATA.OVL` this is.
pub fn generation_of(overlay: &[u8]) -> Option<Generation> {
    let at = overlay.windows(8).position(|window| window == b"Version ")?;
    let version = std::str::from_utf8(overlay.get(at + 8..at + 13)?).ok()?;
    Some(match version.parse::<f32>().ok()? {
        ..2.4 => Generation::Agi2089,
        ..2.9 => Generation::Agi2411,
        ..3.0 => Generation::Agi2,
        _ => Generation::Agi3,
    })
}
