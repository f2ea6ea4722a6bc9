//! Sierra's drivers: MIDI in, register writes out.
//!
//! A [`Synth`] knows how one kind of hardware plays a note. [`Pooled`] adds what all the drivers
//! share: channel state, the pedal, and the rules that give notes their voices.

pub mod adlib;
pub mod agi;
pub mod agi_amiga;
mod allocation;
mod board;
mod channel;
pub mod cms_sci0;
pub mod cms_sci1;
mod curves;
pub mod fb01;
pub mod iigs;
pub mod live;
pub mod midi;
pub mod outbox;
pub mod patch_map;
mod pool;
mod sample_port;
pub mod sampler;
pub mod sci0_samples;
pub mod sci1_samples;
pub mod soundfont;
pub mod speaker;
mod step_envelope;
pub mod tandy;
#[cfg(test)]
mod tests;

pub use board::{Output, Write};
pub use channel::{Voice, VoiceState};
pub use pool::Pooled;

use crate::dsp::Analogue;
use crate::model::{Device, Generation, Hardware, Message, Rules};
use allocation::Policy;
use channel::Channel;

/// Everything that a driver is started with. Changing any of it starts the driver afresh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub rate_hz: u32,
    pub device: Device,
    pub rules: Rules,
    pub generation: Generation,
    pub chips: usize,
    /// Under Live rules, channel 10 is drums.
    pub drums: bool,
    pub volume: Option<u8>,
    pub hardware: Hardware,
    /// For SCI0: the channel of each of the MT-32's parts, and whether the sound opens by
    /// choosing its own reverb.
    pub mt32_parts: [Option<u8>; 9],
    pub sets_reverb: bool,
    /// The messages are General MIDI already, so the bank's map stays out of it.
    pub already_mapped: bool,
}

impl Setup {
    pub fn new(device: Device, rules: Rules, generation: Generation, rate_hz: u32) -> Self {
        Self {
            rate_hz,
            device,
            rules,
            generation,
            chips: 1,
            drums: true,
            volume: None,
            hardware: Hardware::default(),
            mt32_parts: std::array::from_fn(|part| Some(part as u8 + 1)),
            sets_reverb: false,
            already_mapped: false,
        }
    }

    pub fn is_live(&self) -> bool {
        self.rules == Rules::Live
    }

    /// The master volume *m* of the chips' drivers, from 0 to 15.
    fn master(&self) -> u32 {
        self.volume.map_or(15, |volume| volume.min(15).into())
    }

    fn plays_drums(&self, channel: &Channel) -> bool {
        self.is_live() && self.drums && channel.number == crate::model::DRUM_CHANNEL
    }
}

/// What the engine asks of any device. None of it allocates.
pub trait Driver: Send {
    /// Silences everything and starts afresh.
    fn reset(&mut self, setup: &Setup);

    /// `tick_is_near` says that the coming tick is the one that this message belongs to.
    fn message(&mut self, message: Message, tick_is_near: bool);

    /// Runs the envelopes, sixty times a second.
    fn tick(&mut self) {}

    /// The chips, or the MIDI cable.
    fn output(&mut self) -> &mut dyn Output;

    /// True if neither ticks nor rendering can change anything until the next message.
    fn is_idle(&mut self) -> bool {
        self.output().is_silent()
    }

    fn analogue(&self, _hardware: &Hardware) -> Analogue {
        Analogue::plain(1.0)
    }

    /// In the order of the mixer's voices.
    fn voices(&self) -> &[Voice] {
        &[]
    }

    /// Notes that found no voice since the last reset.
    fn dropped_notes(&self) -> u32 {
        0
    }

    /// Tells an outside synthesiser that the music is over.
    fn stop(&mut self) {}

    /// Says again what an upload to an outside synthesiser may have undone.
    fn refresh(&mut self) {}
}

/// How a synth's voices are given out.
#[derive(Clone, Copy)]
pub struct Layout {
    pub policy: Policy,
    pub voices: usize,
    /// One bit for each voice that plays notes, and for each that is kept for channel 10.
    pub melodic: u64,
    pub drums: u64,
    pub obeys_pedal: bool,
}

impl Layout {
    /// `pattern` has a bit for each melodic voice of a chip that has `per_chip` in all.
    fn new(policy: Policy, setup: &Setup, per_chip: usize, pattern: u64) -> Self {
        let melodic = (0..setup.chips).map(|chip| pattern << (chip * per_chip)).sum();
        Self { policy, voices: per_chip * setup.chips, melodic, drums: 0, obeys_pedal: true }
    }

    /// For the drivers that have a pedal only under Live rules.
    fn without_period_pedal(self, setup: &Setup) -> Self {
        Self { obeys_pedal: setup.is_live(), ..self }
    }
}

/// One voice, with its note and its channel.
#[derive(Clone, Copy)]
pub struct Note<'a> {
    pub voice: usize,
    pub key: u8,
    pub velocity: u8,
    pub state: VoiceState,
    pub channel: &'a Channel,
    pub setup: &'a Setup,
}

/// What has happened to a voice's channel.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// The channel has just been given this voice.
    Granted,
    Program,
    Wheel,
    Volume,
    Pan,
    Pedal,
    Divisor,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Release {
    Key,
    Pedal,
    AllNotes,
}

/// How one kind of hardware plays a note.
pub trait Synth: Send {
    fn reset(&mut self, setup: &Setup) -> Layout;

    fn output(&mut self) -> &mut dyn Output;

    fn analogue(&self, hardware: &Hardware, setup: &Setup) -> Analogue;

    /// False for a note that is ignored and takes no voice.
    fn accepts(&self, _key: u8, _channel: &Channel, _setup: &Setup) -> bool {
        true
    }

    /// The first [`Self::step`] follows at once.
    fn start(&mut self, note: Note);

    /// True if the voice stays busy until [`Self::step`] says that it has finished.
    fn release(&mut self, note: Note, cause: Release) -> bool;

    /// Silences the voice at once.
    fn cut(&mut self, note: Note);

    /// Clears the voice for another note.
    fn steal(&mut self, note: Note) {
        self.cut(note);
    }

    /// Called for idle voices too. True if the envelope has started again.
    fn change(&mut self, note: Note, change: Change) -> bool;

    /// One tick of a busy voice. False when it has finished.
    fn step(&mut self, _note: Note) -> bool {
        true
    }

    /// One tick of whatever runs without a note. False once nothing does.
    fn idle_step(&mut self, _setup: &Setup) -> bool {
        false
    }

    /// A second hardware voice that plays along with this one.
    fn twin(&self, _voice: usize) -> Option<usize> {
        None
    }
}
