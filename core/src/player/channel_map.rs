//! Fits the channels of a multi-track sound into a device's channels and voices.

use std::ops::RangeInclusive;

use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::{CONTROL_CHANNEL, Track};
use crate::model::{Action, DRUM_CHANNEL, Device, Family, Generation, Message};

struct Channel {
    number: u8,
    direct: bool,
    fixed: bool,
    muted: bool,
    voices: u8,
    priority: u8,
    /// Kept whether or not the channel is mapped: program, volume, pan, modulation, pedal, wheel.
    state: [Action; 6],
    mapped: Option<u8>,
}

pub struct ChannelMap {
    /// In list order.
    channels: Vec<Channel>,
    range: RangeInclusive<u8>,
    budget: u32,
    pub lost_notes: usize,
}

impl ChannelMap {
    pub fn new(tracks: &[&Track], device: Device, generation: Generation) -> Self {
        let mut channels: Vec<Channel> = Vec::new();
        for track in tracks.iter().filter(|track| track.channel != CONTROL_CHANNEL) {
            // In these lists an unflagged channel 10 still holds drum keys.
            let fixed =
                track.fixed || track.channel == DRUM_CHANNEL && device.info().has_rhythm_part();
            if let Some(known) = channels.iter_mut().find(|known| known.number == track.channel) {
                known.direct |= track.direct;
                known.fixed |= fixed;
                known.muted |= track.muted;
                continue;
            }
            let control = Action::Control;
            channels.push(Channel {
                number: track.channel,
                direct: track.direct,
                fixed,
                muted: track.muted,
                voices: track.voices,
                priority: track.priority,
                state: [
                    Action::Program(0),
                    control(cc::VOLUME, 127),
                    control(cc::PAN, 64),
                    control(cc::MODULATION, 0),
                    control(cc::PEDAL, 0),
                    Action::Wheel(WHEEL_CENTRE),
                ],
                mapped: None,
            });
        }
        let with_drums = device.info().family == Family::Fm && generation == Generation::Sci11;
        let range = if with_drums { 0..=8 } else { device.info().channels.clone() };
        Self { channels, range, budget: device.info().voices.into(), lost_notes: 0 }
    }

    fn fits(&self, chosen: &[usize]) -> bool {
        let channels = || chosen.iter().map(|&index| &self.channels[index]);
        let in_range = channels()
            .filter(|channel| !channel.fixed || self.range.contains(&channel.number))
            .count();
        in_range <= self.free_channels().count()
            && channels().map(|channel| u32::from(channel.voices)).sum::<u32>() <= self.budget
    }

    /// From the highest down, without those that direct channels have.
    fn free_channels(&self) -> impl Iterator<Item = u8> {
        self.range.clone().rev().filter(|&number| {
            !self.channels.iter().any(|channel| channel.direct && channel.number == number)
        })
    }

    /// Optional channels are left out if they do not fit; essential ones evict them.
    fn choose(&self) -> Vec<usize> {
        let mut chosen: Vec<usize> = Vec::new();
        for (index, channel) in self
            .channels
            .iter()
            .enumerate()
            .filter(|(_, channel)| !channel.direct && !channel.muted)
        {
            let mut trial = [&chosen[..], &[index]].concat();
            while channel.priority == 0 && !self.fits(&trial) {
                let optional = (0..trial.len()).filter(|&at| self.channels[trial[at]].priority > 0);
                let Some(victim) = optional.min_by_key(|&at| self.channels[trial[at]].priority)
                else {
                    break;
                };
                trial.remove(victim);
            }
            if self.fits(&trial) {
                chosen = trial;
            }
        }
        chosen
    }

    /// Works the map out again, and tells the device what has changed.
    pub fn update(&mut self, mut out: impl FnMut(Message)) {
        let chosen = self.choose();
        let mut targets: Vec<Option<u8>> = vec![None; self.channels.len()];
        for &index in &chosen {
            targets[index] =
                Some(self.channels[index].number).filter(|_| self.channels[index].fixed);
        }
        for &index in &chosen {
            targets[index] = targets[index]
                .or(self.channels[index].mapped.filter(|&kept| !targets.contains(&Some(kept))));
        }
        for &index in &chosen {
            targets[index] = targets[index]
                .or_else(|| self.free_channels().find(|&free| !targets.contains(&Some(free))));
        }
        for (channel, &target) in self.channels.iter().zip(&targets) {
            if let Some(old) = channel.mapped.filter(|&old| Some(old) != target) {
                for number in [cc::PEDAL, cc::ALL_NOTES_OFF, cc::VOICES] {
                    out(Action::Control(number, 0).on(old));
                }
            }
        }
        for (channel, target) in self.channels.iter_mut().zip(targets) {
            if let Some(new) = target.filter(|_| target != channel.mapped) {
                let opening =
                    [Action::Control(cc::PEDAL, 0), Action::Control(cc::VOICES, channel.voices)];
                for action in opening.into_iter().chain(channel.state) {
                    out(action.on(new));
                }
            }
            channel.mapped = target;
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
        let channel = &mut self.channels[index];
        let Channel { voices: old_voices, muted: was_muted, mapped: old_place, .. } = *channel;
        match action {
            Action::Control(cc::VOICES, voices) => channel.voices = voices,
            Action::Control(cc::VELOCITY_OR_MUTE, value) => channel.muted = value & 1 != 0,
            Action::Control(
                cc::REWIND_ON_PAUSE
                | cc::REVERB
                | cc::HOLD_POINT
                | cc::CUE
                | cc::PROGRAM..=cc::DIVISOR_LOW,
                _,
            ) => return,
            _ => {}
        }
        for slot in &mut channel.state {
            match (*slot, action) {
                (Action::Program(_), Action::Program(_)) | (Action::Wheel(_), Action::Wheel(_)) => {
                    *slot = action
                }
                (Action::Control(known, _), Action::Control(number, _)) if known == number => {
                    *slot = action
                }
                _ => {}
            }
        }
        if channel.voices != old_voices || channel.muted != was_muted {
            self.update(&mut out);
        }
        let channel = &self.channels[index];
        match (if channel.direct { Some(number) } else { channel.mapped }, action) {
            (_, Action::Control(cc::VELOCITY_OR_MUTE, _)) => {}
            (Some(target), _) if channel.mapped == old_place => out(action.on(target)),
            (None, Action::NoteOn(..)) => self.lost_notes += 1,
            _ => {}
        }
    }
}
