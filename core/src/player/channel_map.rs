//! Fits the channels of a multi-track sound into a device's channels and voices.

use std::ops::RangeInclusive;

use super::placing::{Claim, Places};
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::{CONTROL_CHANNEL, Track};
use crate::model::{Action, Device, Family, Generation, Message};

/// What is kept of a channel whether or not it is mapped.
struct Channel {
    number: u8,
    direct: bool,
    fixed: bool,
    muted: bool,
    voices: u8,
    priority: u8,
    program: u8,
    volume: u8,
    pan: u8,
    modulation: u8,
    pedal: bool,
    wheel: u16,
    /// Its latest note, until that ends.
    note: Option<u8>,
}

/// A volume as it reaches the driver, from a sound at its own full volume.
fn scaled(volume: u8) -> u8 {
    (volume.min(127).div_ceil(2) * 2).saturating_sub(1)
}

impl Channel {
    fn new(track: &Track) -> Self {
        Self {
            number: track.channel,
            direct: track.direct,
            fixed: track.fixed,
            muted: track.muted,
            voices: track.voices,
            priority: track.priority,
            program: track.opening.program,
            volume: if track.direct { 127 } else { track.opening.volume },
            pan: track.opening.pan,
            modulation: 0,
            pedal: false,
            wheel: WHEEL_CENTRE,
            note: None,
        }
    }

    /// What it is sent on gaining a device channel.
    fn opening(&self) -> [Action; 8] {
        [
            Action::Control(cc::ALL_NOTES_OFF, 0),
            Action::Control(cc::VOICES, self.voices),
            Action::Program(if self.program < 128 { self.program } else { 0 }),
            Action::Control(cc::VOLUME, scaled(self.volume)),
            Action::Control(cc::PAN, self.pan.min(127)),
            Action::Control(cc::MODULATION, self.modulation),
            Action::Control(cc::PEDAL, 127 * u8::from(self.pedal)),
            Action::Wheel(self.wheel),
        ]
    }

    fn follow(&mut self, action: Action) {
        match action {
            Action::NoteOn(key, _) => self.note = Some(key),
            Action::NoteOff(key) if self.note == Some(key) => self.note = None,
            Action::Program(program) => self.program = program,
            Action::Wheel(wheel) => self.wheel = wheel,
            Action::Control(cc::VOLUME, volume) => self.volume = volume,
            Action::Control(cc::PAN, pan) => self.pan = pan,
            Action::Control(cc::MODULATION, depth) => self.modulation = depth,
            Action::Control(cc::PEDAL, value) => self.pedal = value != 0,
            Action::Control(cc::VOICES, voices) => self.voices = voices & 15,
            Action::Control(cc::VELOCITY_OR_MUTE, value) => self.muted = value & 1 != 0,
            _ => {}
        }
    }
}

pub struct ChannelMap {
    /// In list order.
    channels: Vec<Channel>,
    /// For each device channel, the index of the channel that has it.
    owners: [Option<usize>; 16],
    range: RangeInclusive<u8>,
    budget: u8,
    /// SCI01 sends its changes in another order than the later sequencers, and does not send a direct
    /// channel the volume that it has.
    is_sci01: bool,
    /// Only the speaker's driver does anything with controller 4Eh.
    hears_mutes: bool,
    /// A count of voices or a mute has come, so the map is to be worked out on the next tick.
    pub is_stale: bool,
    pub lost_notes: usize,
}

impl ChannelMap {
    pub fn new(tracks: &[&Track], device: Device, generation: Generation) -> Self {
        let mut channels: Vec<Channel> = Vec::new();
        for track in tracks.iter().filter(|track| track.channel != CONTROL_CHANNEL) {
            match channels.iter_mut().find(|known| known.number == track.channel) {
                Some(known) => {
                    known.direct |= track.direct;
                    known.fixed |= track.fixed;
                    known.muted |= track.muted;
                }
                None => channels.push(Channel::new(track)),
            }
        }
        let with_drums = device.info().family == Family::Fm && generation == Generation::Sci11;
        Self {
            channels,
            owners: [None; 16],
            range: if with_drums { 0..=8 } else { device.info().channels.clone() },
            budget: device.info().voices,
            is_sci01: generation == Generation::Sci01,
            hears_mutes: device.info().family == Family::Speaker,
            is_stale: true,
            lost_notes: 0,
        }
    }

    /// Works the map out again, and tells the device what has changed.
    pub fn update(&mut self, out: impl FnMut(Message)) {
        let playing = self
            .channels
            .iter()
            .enumerate()
            .filter(|(_, channel)| !channel.direct && !channel.muted);
        let claims = playing.map(|(index, channel)| Claim {
            index,
            fixed: channel.fixed.then_some(channel.number),
            voices: channel.voices,
            priority: channel.priority,
        });
        let places = Places::fill(claims, &self.range, self.budget);
        self.assign(places.claims.iter().flatten().copied().collect(), out);
    }

    /// The sound is over.
    pub fn close(&mut self, out: impl FnMut(Message)) {
        self.assign(Vec::new(), out);
    }

    /// The second pass. `claims` are in the order of their places, from the lowest.
    fn assign(&mut self, claims: Vec<Claim>, mut out: impl FnMut(Message)) {
        let before = std::mem::take(&mut self.owners);
        let mut placed = Vec::new();
        for claim in &claims {
            if let Some(own) = claim.fixed {
                self.owners[usize::from(own)] = Some(claim.index);
                placed.push(own);
            }
        }
        let movable =
            claims.iter().filter(|claim| claim.fixed.is_none()).map(|claim| Some(claim.index));
        for owner in movable.clone() {
            if let Some(kept) = before.iter().position(|&old| old == owner) {
                self.owners[kept] = self.owners[kept].or(owner);
            }
        }
        for owner in movable {
            let free = self.range.clone().rfind(|&free| self.owners[usize::from(free)].is_none());
            if let Some(free) = free.filter(|_| !self.owners.contains(&owner)) {
                self.owners[usize::from(free)] = owner;
                placed.push(free);
            }
        }

        if self.is_sci01 {
            placed.sort_unstable();
        }
        for number in placed {
            let owner = self.owners[usize::from(number)];
            if let Some(index) = owner.filter(|_| owner != before[usize::from(number)]) {
                let channel = &self.channels[index];
                let note = channel
                    .note
                    .filter(|_| self.hears_mutes)
                    .map(|key| Action::Control(cc::VELOCITY_OR_MUTE, key));
                for action in channel.opening().into_iter().chain(note) {
                    out(action.on(number));
                }
            }
        }
        self.give_back(before, out);
        self.is_stale = false;
    }

    fn give_back(&self, before: [Option<usize>; 16], mut out: impl FnMut(Message)) {
        let is_unused = |&number: &u8| {
            before[usize::from(number)].is_some() && self.owners[usize::from(number)].is_none()
        };
        let mut unused: Vec<u8> = (0..16).filter(is_unused).collect();
        let mut controllers = [cc::ALL_NOTES_OFF, cc::PEDAL, cc::VOICES];
        if !self.is_sci01 {
            unused.reverse();
            controllers.swap(0, 1);
        }
        for number in unused {
            for controller in controllers {
                out(Action::Control(controller, 0).on(number));
            }
        }
    }

    pub fn send(
        &mut self,
        Message { channel: number, action }: Message,
        mut out: impl FnMut(Message),
    ) {
        let Some(index) = self.channels.iter().position(|channel| channel.number == number) else {
            return;
        };
        let channel = &self.channels[index];
        if self.is_sci01 && channel.direct && action == Action::Control(cc::VOLUME, channel.volume)
        {
            return;
        }
        // SCI01 has no mute.
        if !(self.is_sci01 && matches!(action, Action::Control(cc::VELOCITY_OR_MUTE, _))) {
            self.channels[index].follow(action);
            self.is_stale |=
                matches!(action, Action::Control(cc::VOICES | cc::VELOCITY_OR_MUTE, _));
        }

        let mapped = (0..16).find(|&place| self.owners[usize::from(place)] == Some(index));
        let target = if self.channels[index].direct { Some(number) } else { mapped };
        match (target, action) {
            (Some(target), Action::Control(cc::VELOCITY_OR_MUTE, _)) if self.hears_mutes => {
                out(action.on(target))
            }
            // No other multi-track driver obeys these, and under SCI0's rules they would mean something.
            (
                _,
                Action::Control(
                    cc::REWIND_ON_PAUSE
                    | cc::VELOCITY_OR_MUTE
                    | cc::REVERB
                    | cc::HOLD_POINT
                    | cc::CUE,
                    _,
                ),
            ) => {}
            (Some(target), Action::Control(cc::VOLUME, volume)) => {
                out(Action::Control(cc::VOLUME, scaled(volume)).on(target))
            }
            (Some(target), _) => out(action.on(target)),
            (None, Action::NoteOn(..)) => self.lost_notes += 1,
            (None, _) => {}
        }
    }
}
