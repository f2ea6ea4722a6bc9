//! What differs between two racks, and so must be built again.
//!
//! Things are the same only if they share their data, which is quick to tell.

use std::sync::Arc;

use super::Rack;
use crate::model::bank::revision::Revision;
use crate::model::device::Connection;
use crate::model::{Bank, Device, Sound};

pub(crate) struct Difference {
    /// Edits that drivers can take up in the middle of their notes.
    pub revisions: Vec<Revision>,
    /// Those that need a new machine.
    pub devices: Vec<Device>,
    pub is_clip_new: bool,
    pub are_pads_new: bool,
}

fn is_shared<T: ?Sized>(one: Option<&Arc<T>>, other: Option<&Arc<T>>) -> bool {
    one.map(|data| Arc::as_ptr(data).addr()) == other.map(|data| Arc::as_ptr(data).addr())
}

fn is_same_bank(one: Option<&Bank>, other: Option<&Bank>) -> bool {
    is_shared(one.map(|bank| &bank.source), other.map(|bank| &bank.source))
        && one.map(|bank| (bank.kind, bank.generation))
            == other.map(|bank| (bank.kind, bank.generation))
}

fn is_same_sound(one: Option<&Sound>, other: Option<&Sound>) -> bool {
    is_shared(one.map(|sound| &sound.source), other.map(|sound| &sound.source))
}

/// `None` unless one is an edit of the other, or both are edits of a third.
fn revision(old: &Bank, new: &Bank) -> Option<Revision> {
    let [old_root, new_root] = [old, new].map(|bank| bank.original().unwrap_or(bank));
    if is_same_bank(Some(old_root), Some(new_root)) { Revision::between(old, new) } else { None }
}

impl Rack {
    /// All that a device's machine is made of, but for its bank.
    fn has_same_fittings(&self, new: &Self, device: Device) -> bool {
        let [old_maps, new_maps] = [self, new].map(|rack| rack.input_maps(device));
        let has_same_maps =
            old_maps.iter().zip(&new_maps).all(|(old, new)| is_shared(old.as_ref(), new.as_ref()));
        if device.info().connection != Connection::CableWithPreview {
            return has_same_maps;
        }
        let [old_font, new_font] =
            [self, new].map(|rack| rack.soundfont.as_ref().map(|of| &of.font));
        let [old_fm, new_fm] = [self, new].map(|rack| rack.built_in(Device::AdLib));
        let [old_roms, new_roms] =
            [self, new].map(|rack| rack.roms.as_ref().map(|of| of.identity()));
        has_same_maps
            && is_shared(old_font, new_font)
            && is_same_bank(old_fm.as_ref(), new_fm.as_ref())
            && (old_roms == new_roms || !device.info().is_mt32())
    }

    pub(crate) fn difference(&self, new: &Self) -> Difference {
        let mut revisions = Vec::new();
        let mut devices = Vec::new();
        for &device in Device::ALL {
            let [old_bank, new_bank] = [self, new].map(|rack| rack.bank(device));
            if !self.has_same_fittings(new, device) {
                devices.push(device);
            } else if !is_same_bank(old_bank.as_ref(), new_bank.as_ref()) {
                match old_bank.zip(new_bank).and_then(|(old, new)| revision(&old, &new)) {
                    Some(revision) => revisions.push(revision),
                    None => devices.push(device),
                }
            }
        }
        let are_pads_same = self.pads.len() == new.pads.len()
            && self.pads.iter().zip(&new.pads).all(|(old, new)| {
                is_same_sound(Some(&old.sound), Some(&new.sound))
                    && (old.mode, old.beat) == (new.mode, new.beat)
            });
        let is_clip_same = is_same_sound(self.clip.as_ref(), new.clip.as_ref())
            && self.hold_point == new.hold_point;
        Difference { revisions, devices, is_clip_new: !is_clip_same, are_pads_new: !are_pads_same }
    }

    /// Where it has an equal of something in another rack, it takes the other's in its place. So
    /// restoring a project builds only what differs. This is for Halfdome's own front ends, and is
    /// not stable.
    #[doc(hidden)]
    pub fn share_equals_with(&mut self, old: &Self) {
        let is_equal = |one: &Bank, other: &Bank| {
            let marks = |bank: &Bank| (bank.generation, bank.is_built_in, bank.original.is_some());
            one.is_same_as(other) && marks(one) == marks(other) && one.origin == other.origin
        };
        for bank in self.banks.iter_mut().chain(&mut self.map).chain(&mut self.built_ins) {
            let mut known = old.banks.iter().chain(&old.map).chain(&old.built_ins);
            if let Some(equal) = known.find(|known| is_equal(known, bank)) {
                *bank = equal.clone();
            }
        }
        for sound in self.clip.iter_mut().chain(self.pads.iter_mut().map(|pad| &mut pad.sound)) {
            let mut known = old.clip.iter().chain(old.pads.iter().map(|pad| &pad.sound));
            let is_equal = |known: &&Sound| {
                (&known.name, known.format, known.generation, &known.source)
                    == (&sound.name, sound.format, sound.generation, &sound.source)
            };
            if let Some(equal) = known.find(is_equal) {
                *sound = equal.clone();
            }
        }
        for (preset, known) in self.presets.iter_mut().zip(&old.presets) {
            if preset == known {
                preset.clone_from(known);
            }
        }
    }
}
