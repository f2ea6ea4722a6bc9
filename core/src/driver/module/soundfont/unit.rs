//! One SoundFont synthesiser, with its sixteen channels given pitches and levels as numbers.

use std::sync::Arc;

use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};

use super::headroom::{self, Wanted};
use crate::driver::module::guarded::Guarded;
use crate::dsp::{BLOCK_FRAMES, Converter, Mixer, Stereo, Time, cycle_time};
use crate::model::message::{WHEEL_CENTRE, bend_range, cc, registered};
use crate::model::{Action, DRUM_CHANNEL, Message, PARTS};

/// It works in blocks, and notes start between them. A third of this would cost a quarter more.
const SYNTH_BLOCKS_A_SECOND: u32 = 1000;
/// The rates that the synthesiser accepts. Outside them it runs at the nearest, and is resampled.
const RATES_HZ: std::ops::RangeInclusive<u32> = 16_000..=192_000;
/// It stops being run after this long below [`INAUDIBLE`] with no key down.
const QUIET_TICKS: u32 = 30;
const INAUDIBLE: f32 = 1e-6;
/// The wheel takes the fraction of a bend, and coarse tuning the whole semitones.
const WHEEL_SEMITONES: u8 = 2;
const WIDEST_BEND_SEMITONES: f32 = 63.0;
const COARSE_TUNING: u8 = 2;
/// Added to a controller's number for its fine half.
const FINE: u8 = 32;

#[derive(Clone, Copy)]
struct Channel {
    bend_semitones: f32,
    /// The least headroom of the notes that may still be sounding.
    ceiling_semitones: f32,
}

impl Channel {
    const SILENT: Self = Self { bend_semitones: 0.0, ceiling_semitones: f32::INFINITY };
}

pub struct Unit {
    synth: Guarded<Synthesizer>,
    font: Arc<SoundFont>,
    rate_hz: u32,
    /// `None` where it runs at the host's rate.
    converter: Option<Converter>,
    channels: [Channel; PARTS],
    ticks_to_live: u32,
    is_used: bool,
}

fn tame(level: f32) -> f32 {
    if level.is_finite() { level.clamp(-8.0, 8.0) } else { 0.0 }
}

impl Unit {
    pub fn new(font: &Arc<SoundFont>, host_rate_hz: u32) -> Option<Self> {
        let rate_hz = host_rate_hz.clamp(*RATES_HZ.start(), *RATES_HZ.end());
        let mut settings = SynthesizerSettings::new(rate_hz as i32);
        settings.block_size = (rate_hz / SYNTH_BLOCKS_A_SECOND) as usize;
        Some(Self {
            synth: Guarded::new(Synthesizer::new(font, &settings).ok()?),
            font: font.clone(),
            rate_hz,
            converter: (rate_hz != host_rate_hz)
                .then(|| Converter::new(cycle_time(rate_hz.into(), host_rate_hz))),
            channels: [Channel::SILENT; PARTS],
            ticks_to_live: 0,
            is_used: true,
        })
    }

    pub fn reset(&mut self) {
        if !self.is_used {
            return;
        }
        self.synth.run(Synthesizer::reset);
        for message in (0..16).flat_map(|channel| bend_range(channel, WHEEL_SEMITONES)) {
            self.send(message);
        }
        self.channels.fill(Channel::SILENT);
        self.converter = self.converter.map(|converter| Converter::new(converter.period));
        self.ticks_to_live = 0;
        self.is_used = false;
    }

    pub fn send(&mut self, message: Message) {
        let [status, first, second] = message.to_bytes().map(i32::from);
        self.synth
            .run(|synth| synth.process_midi_message(status & 15, status & 0xF0, first, second));
        self.is_used = true;
    }

    /// `value` is from 0 to 127, and goes with its fraction.
    pub fn control(&mut self, channel: u8, controller: u8, value: f32) {
        let fourteen_bits = (128.0 * value.clamp(0.0, 127.0)) as u16;
        self.send(Action::Control(controller, (fourteen_bits >> 7) as u8).on(channel));
        self.send(Action::Control(controller + FINE, fourteen_bits as u8 & 127).on(channel));
    }

    pub fn bend(&mut self, channel: u8, semitones: f32) {
        let state = &mut self.channels[usize::from(channel)];
        let semitones = semitones
            .clamp(-WIDEST_BEND_SEMITONES, WIDEST_BEND_SEMITONES)
            .min(state.ceiling_semitones);
        state.bend_semitones = semitones;
        let whole = semitones.round();
        let wheel =
            f32::from(WHEEL_CENTRE) * (1.0 + (semitones - whole) / f32::from(WHEEL_SEMITONES));
        for message in registered(channel, COARSE_TUNING, (64.0 + whole) as u8) {
            self.send(message);
        }
        self.send(Action::Wheel(wheel.round() as u16).on(channel));
    }

    /// A note that the font cannot reach is left out.
    pub fn note_on(&mut self, channel: u8, [bank, program]: [u8; 2], key: u8, velocity: u8) {
        let wanted = Wanted {
            bank: i32::from(bank) + if channel == DRUM_CHANNEL { 128 } else { 0 },
            program: program.into(),
            key: key.into(),
            velocity: velocity.into(),
        };
        let headroom = headroom::semitones(&self.font, wanted, self.rate_hz);
        let state = &mut self.channels[usize::from(channel)];
        if headroom >= state.bend_semitones.max(0.0) {
            state.ceiling_semitones = state.ceiling_semitones.min(headroom);
            for action in [
                Action::Control(cc::BANK, bank),
                Action::Program(program),
                Action::NoteOn(key, velocity),
            ] {
                self.send(action.on(channel));
            }
            self.ticks_to_live = QUIET_TICKS;
        }
    }

    pub fn cut(&mut self, channel: u8) {
        self.send(Action::Control(cc::ALL_SOUND_OFF, 0).on(channel));
        self.channels[usize::from(channel)].ceiling_semitones = f32::INFINITY;
    }

    /// One tick with no key down.
    pub fn rest(&mut self) {
        if self.ticks_to_live == 1 {
            for channel in 0..PARTS as u8 {
                self.cut(channel);
            }
        }
        self.ticks_to_live = self.ticks_to_live.saturating_sub(1);
    }

    pub fn has_failed(&self) -> bool {
        self.synth.has_failed()
    }

    pub fn is_silent(&self) -> bool {
        self.ticks_to_live == 0
    }

    fn run(&mut self, frames: usize, block: &mut Stereo) {
        let [left, right] = block.each_mut().map(|side| &mut side[..frames]);
        if self.synth.run(|synth| synth.render(left, right)).is_none() {
            left.fill(0.0);
            right.fill(0.0);
        }
        for side in [left, right] {
            for level in side.iter_mut() {
                *level = tame(*level);
            }
            if crate::dsp::peak(side) > INAUDIBLE {
                self.ticks_to_live = QUIET_TICKS;
            }
        }
    }

    /// `line` is its voice of the mixer, and `block` is room to work in.
    pub fn render(&mut self, frames: usize, line: usize, block: &mut Stereo, mixer: &mut Mixer) {
        let Some(mut converter) = self.converter else {
            self.run(frames, block);
            return mixer.follow(line, block, frames);
        };
        while let due @ 1.. = converter.samples_due(frames).min(BLOCK_FRAMES) {
            let start = converter.take(due);
            self.run(due, block);
            for (index, (&left, &right)) in block[0][..due].iter().zip(&block[1]).enumerate() {
                mixer.set_level(line, start + converter.period * index as Time, [left, right]);
            }
        }
        converter.end_block(frames);
        self.converter = Some(converter);
    }
}
