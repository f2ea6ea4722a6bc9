//! The layers of every part that has a preset, and which of them hears what.
//!
//! A note's end goes where its start went, whatever has changed since.

mod slot;
mod update;

use arrayvec::ArrayVec;
pub use slot::LayerSlot;
use update::NewLayer;
pub use update::{PartUpdate, Presets};

use super::monitor::LayerBoards;
use super::outputs::Outputs;
use super::side_outputs::SideOutputs;
use super::source::Strip;
use crate::dsp::{BLOCK_FRAMES, Stereo};
use crate::live::{Chase, Clock, Doubling, Zones};
use crate::model::message::cc;
use crate::model::modulation::{MACROS, Macro};
use crate::model::{
    Action, Expression, Input, Message, NoteAction, NoteAddress, PARTS, Preset, Settings, System,
};
use crate::set::{ChannelSet, KeySet};

/// Beyond so many keys down, the oldest is let go.
const MOST_NOTES: usize = 256;
/// Beyond so many on a part, the oldest is cut short.
const MOST_RINGING: usize = 2 * Preset::MOST_LAYERS;

#[derive(Clone, Copy)]
struct HeldNote {
    serial: u64,
    address: NoteAddress,
    velocity: u8,
    part: u8,
}

#[derive(Default)]
struct PartSlots {
    playing: ArrayVec<Box<LayerSlot>, { Preset::MOST_LAYERS }>,
    /// Those of presets that it had before, from the oldest. They begin no more notes.
    ringing: ArrayVec<Box<LayerSlot>, MOST_RINGING>,
    /// The channels that it has taken notes from.
    channels: ChannelSet,
}

impl PartSlots {
    fn each(&mut self) -> impl Iterator<Item = &mut LayerSlot> {
        self.playing.iter_mut().chain(&mut self.ringing).map(|slot| &mut **slot)
    }
}

pub struct Layers {
    parts: [PartSlots; PARTS],
    /// Those with a slot that may not be silent. The others cost nothing.
    awake: ChannelSet,
    /// From the oldest.
    held: ArrayVec<HeldNote, MOST_NOTES>,
    notes_begun: u64,
    /// What a slot must be told when it starts.
    chase: Chase,
    strips: [Strip; PARTS],
    /// As the host has them.
    macros: [[f32; MACROS]; PARTS],
    has_mpe_switch: bool,
    pub doubling: Doubling,
    pub clock: Clock,
    room: Box<Stereo>,
}

impl Layers {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            parts: Default::default(),
            awake: ChannelSet::EMPTY,
            held: ArrayVec::new(),
            notes_begun: 0,
            chase: Chase::default(),
            strips: [Strip::OPEN; PARTS],
            macros: [[Macro::AT_REST; MACROS]; PARTS],
            has_mpe_switch: false,
            doubling: Doubling::Counts,
            clock: Clock::new(rate_hz),
            room: Box::new([[0.0; BLOCK_FRAMES]; 2]),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.awake.is_empty()
    }

    pub fn keys_down(&self) -> KeySet {
        self.held.iter().filter_map(|note| note.address.key).collect()
    }

    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        let zones_before = self.switched_zones();
        self.has_mpe_switch = settings.expression.mpe;
        self.chase.follow_zones(zones_before, self.switched_zones());
        let old_strips = std::mem::replace(&mut self.strips, Strip::all(settings));
        for (part, old) in old_strips.into_iter().enumerate() {
            if old != self.strips[part] {
                self.show_strip(part, side);
            }
        }
    }

    fn show_strip(&mut self, part: usize, side: &mut SideOutputs) {
        for slot in self.parts[part].each() {
            slot.set_strip(self.strips[part], self.clock, side);
        }
    }

    /// The slots that it no longer plays ring out.
    pub fn update(&mut self, update: &mut PartUpdate, side: &mut SideOutputs) {
        let zones_before = self.switched_zones();
        let part = &mut self.parts[usize::from(update.part)];
        let mut old: ArrayVec<_, { Preset::MOST_LAYERS }> =
            part.playing.drain(..).map(Some).collect();
        for layer in &mut update.layers {
            part.playing.extend(match layer {
                NewLayer::Built(slot) => slot.take(),
                NewLayer::Kept { place, adjustment, revision } => {
                    let mut slot = old.get_mut(*place).and_then(Option::take);
                    if let Some(slot) = &mut slot {
                        slot.adjust(adjustment, revision.as_ref());
                    }
                    slot
                }
            });
        }
        for mut slot in old.into_iter().flatten() {
            slot.unlatch();
            if slot.is_silent() {
                update.evicted.push(slot);
                continue;
            }
            if part.ringing.is_full() {
                let mut oldest = part.ringing.remove(0);
                oldest.stop(&mut self.room, side);
                update.evicted.push(oldest);
            }
            part.ringing.push(slot);
        }
        self.chase.follow_zones(zones_before, self.switched_zones());
        self.show_designs(update.part.into());
        self.show_strip(update.part.into(), side);
    }

    pub fn set_macros(&mut self, part: usize, positions: [f32; MACROS]) {
        if std::mem::replace(&mut self.macros[part], positions) != positions {
            self.show_designs(part);
        }
    }

    fn show_designs(&mut self, part: usize) {
        for slot in &mut self.parts[part].playing {
            slot.show_design(self.macros[part], self.clock);
        }
    }

    /// One that has rung out, to be dropped on another thread.
    pub fn take_spent(&mut self) -> Option<Box<LayerSlot>> {
        self.parts.iter_mut().find_map(|part| {
            let index = part.ringing.iter().position(|slot| slot.is_silent())?;
            Some(part.ringing.remove(index))
        })
    }

    /// That of the part's first layer.
    pub fn expression(&self, part: usize) -> Option<&Expression> {
        Some(self.parts[part].playing.first()?.expression())
    }

    fn has_preset(&self, part: u8) -> bool {
        !self.parts[usize::from(part)].playing.is_empty()
    }

    /// A zone that a message declared has its channels. One that a switch makes leaves a channel
    /// that has a preset of its own.
    fn part_of(&self, channel: u8) -> u8 {
        let declared = self.chase.zones();
        if declared != Zones::default() || self.has_preset(channel) {
            return declared.part_of(channel);
        }
        self.switched_zones().part_of(channel)
    }

    fn switched_zones(&self) -> Zones {
        let mpe = self.has_mpe_switch || self.parts[0].playing.iter().any(|slot| slot.wants_mpe());
        self.chase.zones().under(&Expression { mpe, ..Expression::default() })
    }

    /// True if it was the start or the end of a note of theirs, and so is for nobody else.
    pub fn takes(&mut self, input: Input, side: &mut SideOutputs) -> bool {
        match input.by_note() {
            Input::Note(address, NoteAction::On(velocity)) => self.begin(address, velocity, side),
            Input::Note(address, NoteAction::Off) if address.is_whole() => {
                self.end_oldest(address, side)
            }
            Input::Note(address, NoteAction::Off) => {
                while self.end_oldest(address, side) {}
                false
            }
            input @ Input::Note(address, action) => {
                self.tell(address.channel, input, side);
                while action == NoteAction::Choke && self.end_oldest(address, side) {}
                false
            }
            Input::Message(message) => {
                self.follow(message, side);
                false
            }
        }
    }

    fn follow(&mut self, message: Message, side: &mut SideOutputs) {
        let is_for_all = matches!(message.action, Action::System(system) if system.is_for_all());
        let channel = (!is_for_all).then_some(message.channel);
        if matches!(message.action, Action::Control(..)) {
            self.start_slots(self.part_of(message.channel), LayerSlot::hears_controllers, side);
        }
        self.chase.note(message);
        self.tell(channel, Input::Message(message), side);
        if let Action::Control(cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.., _)
        | Action::System(System::Reset(_)) = message.action
        {
            while self.end_oldest(NoteAddress { channel, key: None, id: None }, side) {}
        }
    }

    /// `None` is every channel. A slot that has not started will hear of it from the chase.
    fn tell(&mut self, channel: Option<u8>, input: Input, side: &mut SideOutputs) {
        let own_part = channel.map(|channel| self.part_of(channel));
        for (number, part) in (0..).zip(&mut self.parts) {
            let has_played_it = channel.is_none_or(|channel| part.channels.contains(channel));
            if has_played_it || own_part == Some(number) {
                for slot in part.each().filter(|slot| slot.is_started()) {
                    slot.send(input, self.clock, side);
                    self.awake.insert(number);
                }
            }
        }
    }

    fn begin(&mut self, address: NoteAddress, velocity: u8, side: &mut SideOutputs) -> bool {
        let Some(channel) = address.channel else { return false };
        let number = self.part_of(channel);
        if !self.has_preset(number) {
            return false;
        }
        if self.doubling == Doubling::Replaces {
            self.end_oldest(address, side);
        }
        if self.held.is_full() {
            self.end(0, side);
        }
        self.notes_begun += 1;
        self.held.push(HeldNote { serial: self.notes_begun, address, velocity, part: number });
        self.awake.insert(number);

        self.start_slots(number, |_| true, side);
        let part = &mut self.parts[usize::from(number)];
        part.channels.insert(channel);
        for slot in &mut part.playing {
            slot.begin_note(self.notes_begun, (address, velocity), self.clock, side);
        }
        true
    }

    /// Those of a part that are wanted, and have not started yet.
    fn start_slots(&mut self, part: u8, is_wanted: fn(&LayerSlot) -> bool, side: &mut SideOutputs) {
        let zone = ChannelSet::ALL.select(|channel| self.part_of(channel) == part);
        for slot in &mut self.parts[usize::from(part)].playing {
            if !slot.is_started() && is_wanted(slot) {
                slot.start(self.clock, side);
                let mut say = |message| slot.send(Input::Message(message), self.clock, side);
                self.chase.opening().for_each(&mut say);
                self.chase.replay(zone, say);
            }
        }
    }

    /// False if no key of theirs is down there.
    fn end_oldest(&mut self, address: NoteAddress, side: &mut SideOutputs) -> bool {
        let index = self.held.iter().position(|note| address.means(note.address));
        index.inspect(|&index| self.end(index, side)).is_some()
    }

    fn end(&mut self, index: usize, side: &mut SideOutputs) {
        let note = self.held.remove(index);
        for slot in self.parts[usize::from(note.part)].each() {
            slot.end_note(note.serial, self.clock, side);
        }
        self.awake.insert(note.part);
    }

    /// Ends every note within 2 ms. Volumes and the like are kept.
    pub fn stop(&mut self, side: &mut SideOutputs) {
        for part in &mut self.parts {
            part.channels = ChannelSet::EMPTY;
            for slot in part.each().filter(|slot| slot.is_started()) {
                slot.stop(&mut self.room, side);
            }
        }
        self.awake = ChannelSet::EMPTY;
        self.held.clear();
        self.chase.forget(&[cc::PEDAL]);
        self.chase.forget_wheels();
    }

    /// After [`Self::stop`], for a piece of music that says everything afresh.
    pub fn forget_controllers(&mut self) {
        self.chase = Chase::default();
    }

    /// Takes up the controllers of others, stops them, and strikes their notes here.
    pub fn take_over(&mut self, old: &mut Self, side: &mut SideOutputs) {
        self.stop(side);
        self.chase.clone_from(&old.chase);
        for (part, positions) in old.macros.into_iter().enumerate() {
            self.set_macros(part, positions);
        }
        for note in &old.held {
            self.begin(note.address, note.velocity, side);
        }
        old.stop(side);
    }

    pub fn render(
        &mut self,
        outputs: &mut Outputs,
        boards: Option<(u8, &LayerBoards)>,
        side: &mut SideOutputs,
    ) {
        for number in self.awake {
            let part = &mut self.parts[usize::from(number)];
            let own_boards = match boards {
                Some((watched, boards)) if watched == number => &boards[..part.playing.len()],
                _ => &[],
            };
            for (place, slot) in part.each().enumerate().filter(|(_, slot)| !slot.is_silent()) {
                slot.render(outputs, &mut self.room, own_boards.get(place), self.clock, side);
            }
            if part.each().all(|slot| slot.is_silent()) {
                self.awake.remove(number);
            }
        }
        self.clock.frame += outputs.span.len() as u64;
    }
}
