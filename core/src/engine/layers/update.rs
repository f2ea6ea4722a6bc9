//! From the presets that the parts had to those that they are to have.

use arrayvec::ArrayVec;

use super::slot::{Adjustment, LayerSlot, setup_of};
use crate::model::bank::revision::Revision;
use crate::model::modulation::{MACROS, Macro};
use crate::model::{Layer, PARTS, Preset};

pub type Presets = [Option<Preset>; PARTS];

pub enum NewLayer {
    /// The slot that is at this place now plays on, and its notes with it.
    Kept { place: usize, adjustment: Box<Adjustment>, revision: Option<Revision> },
    /// It is taken out when the update is applied.
    Built(Option<Box<LayerSlot>>),
}

pub struct PartUpdate {
    pub part: u8,
    pub layers: Vec<NewLayer>,
    /// Room for slots that have to be given up before they have rung out.
    pub evicted: ArrayVec<Box<LayerSlot>, { Preset::MOST_LAYERS }>,
}

/// How a slot that plays `old` could go on as `new`, if it could.
fn kept(
    place: usize,
    old: &Layer,
    new: &Layer,
    macros: &[Macro; MACROS],
    rate_hz: u32,
) -> Option<NewLayer> {
    let build = |layer| (setup_of(layer, rate_hz), layer.modulation.has_copies());
    if build(old) != build(new) {
        return None;
    }
    let revision = match (&old.instrument.bank, &new.instrument.bank) {
        _ if old.instrument.shares_data_with(&new.instrument) => None,
        (Some(before), Some(after))
            if (&old.instrument.name, &old.instrument.others)
                == (&new.instrument.name, &new.instrument.others) =>
        {
            Some(Revision::between(before, after)?)
        }
        _ => return None,
    };
    Some(NewLayer::Kept { place, adjustment: Box::new(Adjustment::of(new, macros)), revision })
}

fn is_unchanged(old: Option<&Preset>, new: Option<&Preset>) -> bool {
    let (Some(old), Some(new)) = (old, new) else { return old.is_none() && new.is_none() };
    let mut pairs = old.layers.iter().zip(&new.layers);
    pairs.all(|(old, new)| old.instrument.shares_data_with(&new.instrument)) && old == new
}

impl PartUpdate {
    /// One for each part whose preset differs.
    pub fn between(old: &Presets, new: &Presets, rate_hz: u32) -> Vec<Self> {
        let pairs = (0..).zip(old.iter().map(Option::as_ref).zip(new.iter().map(Option::as_ref)));
        let changed = pairs.filter(|&(_, (old, new))| !is_unchanged(old, new));
        changed.map(|(part, (old, new))| Self::new(part, old, new, rate_hz)).collect()
    }

    fn new(part: u8, old: Option<&Preset>, new: Option<&Preset>, rate_hz: u32) -> Self {
        // Another preset's notes ring out as they were, even if it had the same instrument.
        let mut unclaimed: Vec<(usize, &Layer)> = match old.zip(new) {
            Some((old, new)) if old.name == new.name => {
                old.layers.iter().take(Preset::MOST_LAYERS).enumerate().collect()
            }
            _ => Vec::new(),
        };
        let macros = new.map(|preset| preset.macros.clone()).unwrap_or_default();
        let mut plan = |layer: &Layer| {
            // A layer that is just as it was has the first claim, wherever it now stands.
            unclaimed.sort_by_key(|&(place, old)| (old != layer, place));
            let found = unclaimed.iter().enumerate().find_map(|(index, &(place, old))| {
                Some((index, kept(place, old, layer, &macros, rate_hz)?))
            });
            match found {
                Some((index, kept)) => {
                    unclaimed.remove(index);
                    kept
                }
                None => NewLayer::Built(Some(LayerSlot::new(layer, &macros, part, rate_hz))),
            }
        };
        let layers = new.iter().flat_map(|preset| &preset.layers).take(Preset::MOST_LAYERS);
        Self { part, layers: layers.map(&mut plan).collect(), evicted: ArrayVec::new() }
    }
}
