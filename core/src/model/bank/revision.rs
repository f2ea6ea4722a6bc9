//! An edit that running drivers can take up in the middle of their notes.

use std::sync::Arc;

use super::iigs::{IigsBank, WaveEntry};
use super::sampled::{Sci0Bank, Sci1Bank, Wave};
use super::{Bank, Instruments};

/// It keeps the old instruments alive, so that taking it up frees nothing. This is for Halfdome's
/// own front ends, and is not stable.
pub struct Revision {
    old: Instruments,
    new: Instruments,
}

/// True if a note can go on from its place in one wave to the same place in the other.
fn is_same_sound([old, new]: [(&[i8], &Wave); 2]) -> bool {
    let [old, new] =
        [old, new].map(|(memory, wave)| &memory[wave.first.start as usize..wave.span().end]);
    old.starts_with(new) || new.starts_with(old)
}

fn sci0_is_akin(old: &Sci0Bank, new: &Sci0Bank) -> bool {
    let mut pairs = old.instruments.iter().zip(&new.instruments);
    old.programs == new.programs
        && old.instruments.len() == new.instruments.len()
        && pairs.all(|(before, after)| {
            is_same_sound([(&old.memory, &before.wave), (&new.memory, &after.wave)])
        })
}

fn sci1_is_akin(old: &Sci1Bank, new: &Sci1Bank) -> bool {
    let mut pairs = old.instruments.iter().flatten().zip(new.instruments.iter().flatten());
    old.instruments.iter().map(Vec::len).eq(new.instruments.iter().map(Vec::len))
        && pairs.all(|(before, after)| {
            is_same_sound([(&old.memory, &before.wave), (&new.memory, &after.wave)])
        })
}

fn iigs_is_akin(old: &IigsBank, new: &IigsBank) -> bool {
    let shapes = |bank: &IigsBank| -> Vec<(usize, u8)> {
        let instruments = bank.programs.iter().map(|&index| &bank.instruments[usize::from(index)]);
        let shape = |wave: &WaveEntry| (wave.table().len(), wave.control);
        instruments.flat_map(|instrument| instrument.waves.iter().flatten()).map(shape).collect()
    };
    shapes(old) == shapes(new)
}

macro_rules! successor {
    ($name:ident, $variant:ident, $bank:ty) => {
        /// What is to take the place of `current`, if that is what was edited.
        pub(crate) fn $name(&self, current: &Arc<$bank>) -> Option<Arc<$bank>> {
            match (&self.old, &self.new) {
                (Instruments::$variant(old), Instruments::$variant(new))
                    if Arc::ptr_eq(old, current) =>
                {
                    Some(new.clone())
                }
                _ => None,
            }
        }
    };
}

impl Revision {
    /// `None` if the notes must be struck again, on a new engine.
    pub(crate) fn between(old: &Bank, new: &Bank) -> Option<Self> {
        use Instruments::*;
        let is_akin = match (&old.instruments, &new.instruments) {
            (Fm(_), Fm(_))
            | (Fb01(_), Fb01(_))
            | (Envelopes(_), Envelopes(_))
            | (Cms(_), Cms(_)) => true,
            (Sci0Samples(old), Sci0Samples(new)) => sci0_is_akin(old, new),
            (Sci1Samples(old), Sci1Samples(new)) => sci1_is_akin(old, new),
            (Iigs(old), Iigs(new)) => iigs_is_akin(old, new),
            _ => false,
        };
        let is_same_driver = old.generation == new.generation && old.is_built_in == new.is_built_in;
        (is_akin && is_same_driver)
            .then(|| Self { old: old.instruments.clone(), new: new.instruments.clone() })
    }

    successor!(fm, Fm, super::fm::FmBank);
    successor!(fb01, Fb01, super::fb01::Fb01Bank);
    successor!(envelopes, Envelopes, super::psg::Envelopes);
    successor!(cms, Cms, super::psg::CmsBank);
    successor!(sci0, Sci0Samples, Sci0Bank);
    successor!(sci1, Sci1Samples, Sci1Bank);
    successor!(iigs, Iigs, IigsBank);
}
