//! The containers and sounds of AGI games.

pub mod booter;
pub mod container;
pub mod iigs;
pub mod iigs_instrument;
pub mod rows;
pub mod voices;

use crate::model::Generation;

/// The driver of the interpreter whose `AGIDATA.OVL` this is.
pub fn generation_of(overlay: &[u8]) -> Option<Generation> {
    const LABEL: &[u8] = b"Version ";
    let at = overlay.windows(LABEL.len()).position(|window| window == LABEL)?;
    let version = std::str::from_utf8(overlay[at + LABEL.len()..].get(.."2.917".len())?).ok()?;
    Some(match version.parse::<f32>().ok()? {
        ..2.4 => Generation::Agi2089,
        ..2.9 => Generation::Agi2411,
        ..3.0 => Generation::Agi2,
        _ => Generation::Agi3,
    })
}
