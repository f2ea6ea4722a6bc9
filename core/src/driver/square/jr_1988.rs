//! The first `JR.DRV`: three tones, one to a channel, with one envelope and no velocity, wheel or release.

use super::tandy_port::{TandyPort, VOICES, table_index, tabled_divisor};
use crate::driver::board::Chips;
use crate::driver::interface::{Driver, Fate, Status, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::Analogue;
use crate::model::message::cc;
use crate::model::{Action, Hardware, Message, PARTS};
use crate::set::ChannelSet;

const TONES: usize = 3;
const KEYS: std::ops::RangeInclusive<u8> = 45..=119;
const OFF: i32 = 15;
const FIRST_ATTENUATION: i32 = 3;
/// Offsets to the attenuation, one for each tick.
const ATTACK: [i32; 5] = [0, -2, -3, -2, -1];
/// Then it stays so many ticks on each offset from 0 up.
const DECAY_TICKS: [usize; 14] = [5, 6, 10, 10, 4, 5, 6, 5, 6, 5, 5, 7, 7, 2];
/// The keys whose divisors are not the later drivers'.
#[rustfmt::skip]
const OWN_DIVISORS: [(u8, u32); 15] = [
    (46, 964), (47, 909), (48, 854), (49, 805), (50, 761), (51, 717), (52, 678), (53, 639),
    (56, 538), (61, 404), (62, 380), (63, 360), (68, 270), (74, 191), (93, 64),
];

/// `None` once it is over.
fn envelope(age_ticks: usize) -> Option<i32> {
    let decay =
        (0..).zip(DECAY_TICKS).flat_map(|(offset, ticks)| std::iter::repeat_n(offset, ticks));
    ATTACK.into_iter().chain(decay).nth(age_ticks)
}

fn divisor(key: u8) -> u32 {
    let own = OWN_DIVISORS.iter().find(|&&(own_key, _)| own_key == key);
    own.map_or_else(|| tabled_divisor(table_index(key, 0)), |&(_, divisor)| divisor)
}

pub struct Jr1988 {
    port: TandyPort,
    master: i32,
    voices: [Voice; VOICES],
    ages_ticks: [usize; TONES],
    /// What each channel's volume comes to.
    attenuations: [i32; PARTS],
    true_note_offs: ChannelSet,
    /// A channel with no voice takes one that is free.
    is_sharing: bool,
    skips_step: bool,
}

impl Jr1988 {
    pub fn new(setup: &Setup) -> Self {
        let mut driver = Self {
            port: TandyPort::new(),
            master: 15,
            voices: Default::default(),
            ages_ticks: [0; TONES],
            attenuations: [FIRST_ATTENUATION; PARTS],
            true_note_offs: ChannelSet::EMPTY,
            is_sharing: false,
            skips_step: false,
        };
        driver.reset(setup);
        driver
    }

    fn voice_of(&self, channel: Option<u8>) -> Option<usize> {
        self.voices[..TONES].iter().position(|voice| voice.channel == channel)
    }

    fn cut(&mut self, voice: usize) {
        self.voices[voice].state = VoiceState::Idle;
        self.port.write_attenuation(voice, OFF as u8);
    }

    fn write_levels(&mut self) {
        for voice in 0..TONES {
            let Voice { state: VoiceState::Keyed, channel: Some(channel), .. } = self.voices[voice]
            else {
                continue;
            };
            let of_volume = self.attenuations[usize::from(channel)];
            let heard =
                |offset: i32| ((of_volume + offset).max(0) + 15 - self.master).max(of_volume);
            match envelope(self.ages_ticks[voice]).map(heard) {
                Some(attenuation @ ..OFF) => self.port.write_attenuation(voice, attenuation as u8),
                _ => self.cut(voice),
            }
        }
    }

    fn play(&mut self, voice: usize, Message { channel, action }: Message) {
        match action {
            Action::NoteOn(key, _) if KEYS.contains(&key) => {
                self.voices[voice].state = VoiceState::Keyed;
                self.voices[voice].key = key;
                self.ages_ticks[voice] = 0;
                self.port.write_divisor(voice, divisor(key));
                self.write_levels();
            }
            // A velocity of 0 cuts the voice, whatever its note.
            Action::NoteOff(key)
                if key == self.voices[voice].key || !self.true_note_offs.contains(channel) =>
            {
                self.cut(voice)
            }
            Action::Control(cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF, _) => self.cut(voice),
            _ => {}
        }
    }
}

impl Driver for Jr1988 {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) {
        self.port.reset(setup);
        self.master = setup.master() as i32;
        self.voices =
            std::array::from_fn(|voice| Voice { in_use: voice < TONES, ..Voice::default() });
        self.attenuations = [FIRST_ATTENUATION; PARTS];
        self.true_note_offs = ChannelSet::EMPTY;
        self.is_sharing = false;
        self.skips_step = false;
    }

    fn message(&mut self, message: Message, _: Timing) {
        let Message { channel, action } = message;
        let wants_voice = matches!(action, Action::Control(cc::VOICES, 1..))
            || self.is_sharing && message.is_note_on();
        let own = self.voice_of(Some(channel));
        if let Some(voice) = own.or(self.voice_of(None).filter(|_| wants_voice)) {
            self.voices[voice].channel = Some(channel);
            self.play(voice, message);
        }
        match action {
            Action::Control(cc::VOLUME, value) => {
                self.attenuations[usize::from(channel)] = 15 - i32::from(value / 8)
            }
            Action::Control(cc::TRUE_NOTE_OFFS, value) => {
                self.true_note_offs.set(channel, value >= 64)
            }
            Action::Control(cc::LONG_WAIT, _) => self.skips_step = true,
            Action::Control(cc::SHARE_VOICES, value) => self.is_sharing = value >= 64,
            _ => {}
        }
    }

    fn tick(&mut self) -> Fate {
        if !std::mem::take(&mut self.skips_step) {
            self.ages_ticks = self.ages_ticks.map(|ticks| ticks.saturating_add(1));
            self.write_levels();
        }
        Fate::busy_if(self.voices.iter().any(Voice::is_keyed))
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.port.board
    }

    fn analogue(&self, _: &Hardware) -> Analogue {
        TandyPort::ANALOGUE
    }

    fn status(&self) -> Status<'_> {
        Status::of(&self.voices)
    }

    fn stop(&mut self) {
        for voice in 0..TONES {
            self.cut(voice);
        }
    }
}
