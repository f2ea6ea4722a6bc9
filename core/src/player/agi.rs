//! AGI's four voices as MIDI notes, in the form that `driver::agi` describes.

use super::arrangement::Arrangement;
use crate::driver::agi::{Decay, NOISE_KEYS, TOP_KEY, key_and_wheel, velocity};
use crate::model::device::AgiPart;
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::score::{Event, Tone, Voices};
use crate::model::{Action, DRUM_CHANNEL, Device, Generation, Rules};

const NOISE: usize = 3;
/// A repeat that comes sooner than this is heard as one note going on.
const FLUTTER_TICKS: u64 = 3;

pub fn arrange(sound: &Voices, generation: Generation, device: Device) -> Arrangement {
    let part = device.info().agi_part;
    let follows_third =
        sound.voices[NOISE].iter().any(|tone| tone.pitch.is_some_and(|control| control & 3 == 3));
    let decay = if part == AgiPart::OnPaula {
        Decay::of_amiga(generation)
    } else {
        Decay::of_dos(generation)
    };
    let mut events = Vec::new();
    let mut end_tick = 0;
    for (voice, tones) in sound.part(part).iter().enumerate() {
        let rests_have_pitch = match part {
            _ if voice == NOISE => false,
            // One of the Amiga's tables lifts a rest out of silence.
            AgiPart::OnPaula => decay.offset(0) < 0,
            _ => voice == 2 && follows_third,
        };
        let mut line = Line {
            channel: if voice == NOISE { DRUM_CHANNEL } else { voice as u8 },
            device,
            decays: decay.ticks() > 1 && part != AgiPart::FirstVoice,
            rests_have_pitch,
            // In version 1 the noise changes level without being restarted.
            level_in_volume: voice == NOISE && sound.speaker.is_some(),
            events: &mut events,
            tick: 0,
            held: None,
            noise_control: 0,
            volume: 0,
            wheel: None,
        };
        for &tone in tones.iter() {
            line.play(tone);
        }
        line.release();
        end_tick = end_tick.max(line.tick);
    }
    events.sort_by_key(|event| event.tick);
    let mut arrangement = Arrangement::new(Rules::Period, generation, sound.tick_rate, end_tick);
    arrangement.repeat_whole(events);
    arrangement
}

#[derive(Clone, Copy)]
struct Held {
    key: u8,
    /// The attenuation that its velocity stands for.
    struck: u8,
    last: Tone,
}

/// Writes one voice's tones as messages.
struct Line<'a> {
    channel: u8,
    device: Device,
    decays: bool,
    rests_have_pitch: bool,
    level_in_volume: bool,
    events: &'a mut Vec<Event>,
    tick: u64,
    held: Option<Held>,
    noise_control: u16,
    volume: u8,
    wheel: Option<u16>,
}

impl Line<'_> {
    fn send(&mut self, action: Action) {
        self.events.push(Event { tick: self.tick, message: action.on(self.channel) });
    }

    fn set_volume(&mut self, volume: u8) {
        if std::mem::replace(&mut self.volume, volume) != volume {
            self.send(Action::Control(cc::VOLUME, volume));
        }
    }

    fn send_divisor(&mut self, divisor: u16) {
        self.send(Action::Control(cc::DIVISOR_HIGH, (divisor >> 7) as u8));
        self.send(Action::Control(cc::DIVISOR_LOW, divisor as u8 & 127));
    }

    fn release(&mut self) {
        if let Some(held) = self.held.take() {
            self.send(Action::NoteOff(held.key));
        }
    }

    /// True if a listener would hear the held note go on, and not a new one.
    fn continues(&self, held: Held, tone: Tone) -> bool {
        if self.channel == DRUM_CHANNEL {
            return tone.pitch.is_none();
        }
        let change = i32::from(tone.attenuation) - i32::from(held.last.attenuation);
        let smooth = change > 0
            || change == 0 && !self.decays
            || change >= -2 && held.last.ticks <= FLUTTER_TICKS;
        tone.pitch == held.last.pitch && tone.attenuation >= held.struck && smooth
    }

    fn play(&mut self, tone: Tone) {
        self.noise_control = tone.pitch.unwrap_or(self.noise_control) & 7;
        match self.held {
            _ if tone.attenuation == Tone::OFF => {
                self.release();
                if let Some(divisor) = tone.pitch.filter(|_| self.rests_have_pitch) {
                    self.send_divisor(divisor);
                }
            }
            Some(held) if self.continues(held, tone) => {
                // Hosts drop a repeated value, so the spare low bit keeps each one different.
                let volume = 126 - 8 * (tone.attenuation - held.struck);
                self.set_volume(volume - u8::from(volume == self.volume));
                self.held = Some(Held { last: tone, ..held });
            }
            _ => self.strike(tone),
        }
        self.tick += tone.ticks;
    }

    fn strike(&mut self, tone: Tone) {
        self.release();
        let (key, wheel) = match tone.pitch {
            Some(divisor) if self.channel != DRUM_CHANNEL => key_and_wheel(divisor, self.device),
            _ => (NOISE_KEYS[usize::from(self.noise_control)], WHEEL_CENTRE),
        };
        if key == TOP_KEY {
            self.send_divisor(tone.pitch.unwrap_or(0));
        }
        if self.wheel.replace(wheel) != Some(wheel) {
            self.send(Action::Wheel(wheel));
        }
        let struck = if self.level_in_volume { 0 } else { tone.attenuation };
        self.set_volume(velocity(tone.attenuation - struck));
        self.send(Action::NoteOn(key, velocity(struck)));
        self.held = Some(Held { key, struck, last: tone });
    }
}
