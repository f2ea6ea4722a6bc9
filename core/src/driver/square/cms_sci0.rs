//! SCI0's `CMS.DRV`: eight voices that are dealt to the channels, and four that double a channel's first.

use std::ops::Range;
use std::sync::Arc;

use arrayvec::ArrayVec;

use super::cms_port::{CmsPort, VOICES};
use super::cms_voice::{CmsVoice, Output, Phase, tenths};
use crate::driver::board::Chips;
use crate::driver::interface::{Driver, Fate, Status, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::Analogue;
use crate::live::Stereo;
use crate::model::bank::psg::{CmsBank, CmsInstrument};
use crate::model::bank::revision::Revision;
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::{Action, Hardware, Message, PARTS};
use crate::set::VoiceSet;

const FIRST_VOICES: Range<usize> = 0..8;
const SECOND_VOICES: Range<usize> = 8..VOICES;
const FIRST_VOLUME: u8 = 180;

#[derive(Clone, Default)]
struct Channel {
    /// In the order that it got them.
    voices: ArrayVec<u8, { FIRST_VOICES.end }>,
    /// It doubles the first of them.
    second: Option<usize>,
    program: Option<u8>,
    volume: Option<u8>,
    bend_quarters: i32,
    /// Its first controller 4Bh stands for the sound's header.
    is_seated: bool,
}

impl Channel {
    fn voices(&self) -> impl DoubleEndedIterator<Item = usize> + Clone + use<> {
        self.voices.clone().into_iter().map(usize::from)
    }
}

pub struct CmsSci0 {
    bank: Arc<CmsBank>,
    port: CmsPort,
    is_heard: bool,
    voices: [CmsVoice; VOICES],
    shown: [Voice; VOICES],
    /// As the chip has them.
    written: [Option<Output>; VOICES],
    /// A second voice that has been lost stays in here.
    taken: VoiceSet,
    channels: [Channel; PARTS],
    /// A channel with no voice to spare takes one that has no note.
    is_sharing: bool,
    /// The ticks of this pass that have had events, by which a note's age is told.
    event_ticks: u32,
    has_had_event: bool,
}

impl CmsSci0 {
    pub fn new(bank: Arc<CmsBank>, setup: &Setup) -> Self {
        let mut driver = Self {
            bank,
            port: CmsPort::new(),
            is_heard: true,
            voices: Default::default(),
            shown: Default::default(),
            written: Default::default(),
            taken: VoiceSet::EMPTY,
            channels: Default::default(),
            is_sharing: false,
            event_ticks: 0,
            has_had_event: false,
        };
        driver.reset(setup);
        driver
    }

    fn instrument(&self, channel: usize) -> CmsInstrument {
        self.channels[channel]
            .program
            .map_or(self.bank.first, |program| self.bank.programs[usize::from(program)])
    }

    fn take_free(&mut self, mut among: Range<usize>, channel: usize) -> Option<usize> {
        let voice = among.find(|&voice| !self.taken.contains(voice))?;
        self.taken.insert(voice);
        self.shown[voice].channel = Some(channel as u8);
        Some(voice)
    }

    /// If the instrument has none, the voice is lost for the rest of the sound.
    fn load_second(&mut self, channel: usize) {
        let own = &self.channels[channel];
        let Some((first, second)) = own.voices().next().zip(own.second) else { return };
        let CmsVoice { volume, is_on_right, .. } = self.voices[first];
        if let Some(layer) = self.instrument(channel).1 {
            self.voices[second].load(layer, tenths(layer.level_tenths, volume));
            self.voices[second].is_on_right = is_on_right != layer.opposite_side;
        } else {
            self.voices[second].release();
            self.channels[channel].second = None;
        }
    }

    fn load(&mut self, channel: usize) {
        let Some(first) = self.channels[channel].voices().next() else { return };
        let volume = self.voices[first].volume;
        let (layer, _) = self.instrument(channel);
        for voice in self.channels[channel].voices() {
            self.voices[voice].load(layer, volume);
        }
        self.load_second(channel);
    }

    fn set_volume(&mut self, channel: usize, value: u8) {
        let volume = (16 * (value / 8)).max(64);
        let own = &mut self.channels[channel];
        own.volume = Some(volume);
        for voice in own.voices() {
            self.voices[voice].set_volume(volume);
        }
        if let Some(second) = own.second.map(|second| &mut self.voices[second]) {
            second.set_volume(tenths(second.layer.level_tenths, volume));
        }
    }

    fn second_of(&self, channel: usize, voice: usize) -> Option<usize> {
        let own = &self.channels[channel];
        own.second.filter(|_| own.voices().next() == Some(voice))
    }

    fn voice_with(&self, channel: usize, note: Option<u8>) -> Option<usize> {
        self.channels[channel].voices().find(|&voice| self.voices[voice].note == note)
    }

    fn borrow_voice(&mut self, channel: usize) {
        let is_any_free = FIRST_VOICES.into_iter().any(|voice| !self.taken.contains(voice));
        let idle = (0..PARTS).find_map(|other| Some((other, self.voice_with(other, None)?)));
        if let Some((other, voice)) = idle.filter(|_| !is_any_free) {
            self.channels[other].voices.retain(|own| usize::from(*own) != voice);
            self.taken.remove(voice);
        }
        self.add_voice(channel);
    }

    fn note_on(&mut self, channel: usize, key: u8) {
        let unstolen =
            |this: &Self| this.voice_with(channel, Some(key)).or(this.voice_with(channel, None));
        if self.is_sharing && unstolen(self).is_none() {
            self.borrow_voice(channel);
        }
        let age = |&voice: &usize| self.voices[voice].birth.abs_diff(self.event_ticks);
        let voice = unstolen(self).or(self.channels[channel].voices().max_by_key(age));
        let Some(voice) = voice.filter(|&voice| self.voices[voice].peak != 0) else { return };

        self.voices[voice].note = Some(key);
        self.voices[voice].birth = self.event_ticks;
        let bend_quarters = self.voices[voice].bend_quarters;
        for voice in [voice].into_iter().chain(self.second_of(channel, voice)) {
            self.voices[voice].bend_quarters = bend_quarters;
            self.voices[voice].start(key);
            self.shown[voice].key = key;
        }
    }

    fn note_off(&mut self, channel: usize, key: u8) {
        let voice = self.voice_with(channel, Some(key));
        let Some(voice) = voice.filter(|&voice| self.voices[voice].peak != 0) else { return };
        for voice in [voice].into_iter().chain(self.second_of(channel, voice)) {
            self.voices[voice].release();
        }
    }

    /// The range is six semitones.
    fn bend(&mut self, channel: usize, wheel: u16) {
        let offset = i32::from(wheel) - i32::from(WHEEL_CENTRE);
        let quarters = offset.signum() * ((3 * ((offset.abs() + 128) / 256) + 2) / 4);
        self.channels[channel].bend_quarters = quarters;
        for voice in self.channels[channel].voices() {
            self.voices[voice].bend_quarters = quarters;
            let Some(key) = self.voices[voice].note else { continue };
            self.voices[voice].follow_wheel(key);
            if let Some(second) = self.second_of(channel, voice) {
                self.voices[second].bend_quarters = quarters;
                self.voices[second].follow_wheel_as_second(key);
            }
        }
    }

    fn add_voice(&mut self, channel: usize) {
        let Some(voice) = self.take_free(FIRST_VOICES, channel) else { return };
        let (layer, _) = self.instrument(channel);
        let own = &mut self.channels[channel];
        own.voices.push(voice as u8);
        if own.is_seated || self.is_sharing {
            let voice = &mut self.voices[voice];
            voice.phase = Phase::Off;
            voice.bend_quarters = own.bend_quarters;
            voice.load(layer, own.volume.unwrap_or(FIRST_VOLUME));
        }
    }

    fn free(&mut self, voice: usize) {
        self.voices[voice].release();
        self.taken.remove(voice);
    }

    /// Controller 4Bh.
    fn deal(&mut self, channel: usize, wanted: usize) {
        let count = self.channels[channel].voices.len();
        for _ in count..wanted.min(FIRST_VOICES.end) {
            self.add_voice(channel);
        }
        for voice in self.channels[channel].voices().skip(wanted) {
            self.free(voice);
        }
        self.channels[channel].voices.truncate(wanted);

        let was_seated = std::mem::replace(&mut self.channels[channel].is_seated, true);
        match (count, wanted) {
            (_, 0) => {
                if let Some(second) = self.channels[channel].second.take() {
                    self.free(second);
                }
            }
            (_, 1) if !was_seated => {
                self.channels[channel].second = self.take_free(SECOND_VOICES, channel)
            }
            // This one is used up, and never plays.
            (0, 1) => drop(self.take_free(SECOND_VOICES, channel)),
            (2.., 1) => {
                if let Some(second) = self.take_free(SECOND_VOICES, channel) {
                    self.channels[channel].second = Some(second);
                    self.load_second(channel);
                }
            }
            _ => {}
        }
    }

    fn control(&mut self, channel: usize, controller: u8, value: u8) {
        let own = &self.channels[channel];
        let voices = own.voices().chain(own.second);
        match controller {
            cc::VOLUME => self.set_volume(channel, value),
            cc::VOICES => self.deal(channel, value.into()),
            cc::SHARE_VOICES => self.is_sharing = value >= 64,
            cc::EVENT_TICK if value == 0 => self.event_ticks = 0,
            cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF => {
                for voice in voices {
                    let end = if controller == cc::ALL_NOTES_OFF {
                        CmsVoice::release
                    } else {
                        CmsVoice::cut
                    };
                    end(&mut self.voices[voice]);
                }
            }
            _ => {}
        }
    }

    fn write_outputs(&mut self) {
        for (index, voice) in self.voices.iter().enumerate() {
            let wanted = Some(voice.output);
            if std::mem::replace(&mut self.written[index], wanted) != wanted {
                let Output { octave, value, amplitude, is_on_right } = voice.output;
                let level = if self.is_heard { amplitude.into() } else { 0 };
                self.port.write_pitch(index, 256 * i32::from(octave) + i32::from(value));
                self.port.write_amplitude(index, if is_on_right { [0, level] } else { [level, 0] });
            }
        }
    }
}

impl Driver for CmsSci0 {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) {
        self.port.reset(setup);
        self.is_heard = setup.master() != 0;
        self.voices =
            std::array::from_fn(|voice| CmsVoice::new(self.bank.first.0.envelope, voice % 2 == 1));
        self.shown = [Voice { in_use: true, ..Voice::default() }; _];
        self.written = Default::default();
        self.taken = VoiceSet::EMPTY;
        self.channels = Default::default();
        self.is_sharing = false;
        self.event_ticks = 0;
    }

    fn message(&mut self, Message { channel, action }: Message, _: Timing) {
        let channel = usize::from(channel);
        self.has_had_event = true;
        match action {
            Action::NoteOn(key, _) => self.note_on(channel, key),
            Action::NoteOff(key) => self.note_off(channel, key),
            Action::Program(program)
                if self.is_sharing || !self.channels[channel].voices.is_empty() =>
            {
                self.channels[channel].program = Some(program);
                self.load(channel);
            }
            Action::Wheel(wheel) => self.bend(channel, wheel),
            Action::Control(controller, value) => self.control(channel, controller, value),
            _ => {}
        }
    }

    fn revise(&mut self, revision: &Revision) {
        let Some(bank) = revision.cms(&self.bank) else { return };
        self.bank = bank;
        for channel in 0..PARTS {
            if self.channels[channel].program.is_some() {
                self.load(channel);
            }
        }
    }

    fn tick(&mut self) -> Fate {
        self.event_ticks += u32::from(std::mem::take(&mut self.has_had_event));
        self.write_outputs();
        let attack_of_voice_1 = self.voices[1].layer.envelope.attack;
        for (voice, shown) in self.voices.iter_mut().zip(&mut self.shown) {
            let was_heard = voice.output.amplitude > 0;
            voice.step(attack_of_voice_1);
            shown.state = match voice.phase {
                Phase::Off | Phase::Release if was_heard || voice.level > 0 => {
                    VoiceState::Releasing
                }
                Phase::Off | Phase::Release => VoiceState::Idle,
                _ => VoiceState::Keyed,
            };
        }
        Fate::busy_if(!self.shown.iter().all(Voice::is_idle))
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        CmsPort::analogue(hardware)
    }

    fn status(&self) -> Status<'_> {
        Status { stereo: Stereo::Wired, ..Status::of(&self.shown) }
    }

    fn stop(&mut self) {
        self.voices.iter_mut().for_each(CmsVoice::cut);
        self.write_outputs();
    }
}
