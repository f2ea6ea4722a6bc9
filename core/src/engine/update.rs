//! A change to a running engine: built on a worker, and taken up on the audio thread.

use super::Engine;
use super::blueprint::Blueprint;
use super::clips::Clips;
use super::layers::{LayerSlot, PartUpdate, Presets};
use super::machine::Machine;
use super::upload::Upload;
use crate::model::bank::revision::Revision;
use crate::model::{Device, PARTS, Settings};
use crate::rack::{Difference, Rack};

/// The slots that differ between two racks, ready to play. Once it has been applied it holds what
/// they replaced, so it must not be dropped on the audio thread. This is for Halfdome's own front
/// ends, and is not stable.
pub struct Update {
    revisions: Vec<Revision>,
    /// For the devices whose bank, map or module has changed.
    devices: Vec<Device>,
    machines: Vec<Option<Box<Machine>>>,
    upload: Option<Upload>,
    /// With whether the clip and the pads are to be taken from it.
    clips: Option<(Clips, [bool; 2])>,
    live_layers: Vec<PartUpdate>,
    clip_layers: Vec<PartUpdate>,
}

/// A slot that has rung out. It must not be dropped on the audio thread. This is for Halfdome's own
/// front ends, and is not stable.
pub struct Spent {
    _machine: Option<Box<Machine>>,
    _layer: Option<Box<LayerSlot>>,
}

impl Update {
    /// For an engine that plays `old`, at this rate and with or without part outputs.
    pub fn between(old: &Rack, new: &Rack, rate_hz: u32, part_outputs: bool) -> Self {
        let Difference { revisions, devices, is_clip_new, are_pads_new } = old.difference(new);
        let blueprint = Blueprint {
            devices: Device::ALL,
            rack: new,
            // It is configured on arrival.
            settings: &Settings::new(Device::AdLib),
            rate_hz,
            part_outputs: if part_outputs { PARTS } else { 0 },
        };
        let machine =
            |&device: &Device| Some(Machine::of_device(device, new.bank(device), &blueprint));
        let wanted = [is_clip_new, are_pads_new].map(|is_new| is_new || !devices.is_empty());

        let may_upload_differ = is_clip_new || !devices.is_empty() || !revisions.is_empty();

        // The clip's layers exist only while there is a clip.
        let none = Presets::default();
        let [old_for_clip, new_for_clip] =
            [old, new].map(|rack| if rack.clip.is_some() { &rack.presets } else { &none });
        Self {
            revisions,
            machines: devices.iter().map(machine).collect(),
            upload: may_upload_differ.then(|| Upload::new(&blueprint)),
            clips: wanted.contains(&true).then(|| (Clips::some(&blueprint, wanted), wanted)),
            live_layers: PartUpdate::between(&old.presets, &new.presets, rate_hz),
            clip_layers: PartUpdate::between(old_for_clip, new_for_clip, rate_hz),
            devices,
        }
    }
}

impl Engine {
    /// Replaces the slots that have changed. Their notes ring out, and no other is disturbed. This
    /// is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn update(&mut self, update: &mut Update) {
        let side = &mut self.side;
        for revision in &update.revisions {
            self.keyboard.machine.revise(revision);
            for clip in self.clips.each_mut() {
                clip.machine.revise(revision);
            }
        }
        for machine in &mut update.machines {
            *machine =
                machine.take().and_then(|new| self.keyboard.replace(new, &mut self.ringing, side));
        }
        if let Some((clips, wanted)) = &mut update.clips {
            self.clips.replace(clips, *wanted, &update.devices, &self.settings, side);
        }
        if let Some(upload) = &mut update.upload {
            upload.configure(&self.settings);
            upload.continue_from(&self.upload);
            std::mem::swap(upload, &mut self.upload);
        }
        for part in &mut update.live_layers {
            self.layers.update(part, side);
        }
        if let Some(clip) = &mut self.clips.main {
            for part in &mut update.clip_layers {
                clip.layers.update(part, side);
            }
        }
    }

    /// A slot that has rung out since it was replaced. This is for Halfdome's own front ends, and is
    /// not stable.
    #[doc(hidden)]
    pub fn take_spent(&mut self) -> Option<Spent> {
        if let Some(machine) = self.ringing.take_spent() {
            return Some(Spent { _machine: Some(machine), _layer: None });
        }
        let of_clip = || self.clips.main.as_mut()?.layers.take_spent();
        let layer = self.layers.take_spent().or_else(of_clip)?;
        Some(Spent { _machine: None, _layer: Some(layer) })
    }
}
