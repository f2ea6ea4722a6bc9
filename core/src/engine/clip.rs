//! Plays the rack's clip on a machine of its own.

use std::sync::Arc;

use super::Shared;
use super::machine::{Machine, Plan};
use super::monitor::VoiceBank;
use super::outputs::Outputs;
use crate::driver::outbox::Outgoing;
use crate::model::message::cc;
use crate::model::score::{Score, TickRate};
use crate::model::{Action, Device, Family, Generation, Message, Settings, Sound};
use crate::player::{Cursor, Indexed, arrange, portable};

/// An FM release rate of 0 never fades, so whatever still sounds this long after the end is cut.
const LONGEST_TAIL_SECONDS: u64 = 8;

struct Playing {
    indexed: Arc<Indexed>,
    tick_rate: TickRate,
    cursor: Cursor,
    /// When the cursor's next event, or after the last one the end of the tail, is due.
    due_frame: u64,
    /// One bit for each channel that has been sent to the MIDI output.
    echoed: u16,
}

pub struct Clip {
    pub machine: Machine,
    source: Arc<[u8]>,
    /// Each with the override that it is for: the SCI1.1 AdLib driver maps channels its own way.
    arrangements: Vec<(Device, Option<Generation>, Arc<Indexed>)>,
    settings: Settings,
    pub passes: u32,
    frame: Option<u64>,
    playing: Option<Playing>,
}

fn mapping_generation(settings: &Settings) -> Option<Generation> {
    let chosen = settings
        .generation
        .filter(|chosen| settings.device.info().family == Family::Fm && !chosen.is_agi());
    chosen.map(|chosen| if chosen == Generation::Sci11 { chosen } else { Generation::Sci1 })
}

impl Clip {
    pub fn new(sound: &Sound, plan: &Plan) -> Self {
        let mut arrangements = Vec::new();
        for &device in plan.devices {
            let varies = device.info().family == Family::Fm
                && matches!(sound.score.as_deref(), Some(Score::Tracks(_)));
            for generation in [Some(Generation::Sci1), Some(Generation::Sci11)]
                .into_iter()
                .filter(|_| varies)
                .chain([None])
            {
                arrangements.extend(
                    arrange(sound, device, generation, plan.rack)
                        .map(|made| (device, generation, Indexed::new(made))),
                );
            }
        }
        let machine = Machine::new(plan, |device| plan.rack.clip_bank(device));
        Self {
            machine,
            source: sound.source.clone(),
            arrangements,
            settings: *plan.settings,
            passes: 1,
            frame: None,
            playing: None,
        }
    }

    pub fn has_sound_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }

    pub fn frame(&self) -> Option<u64> {
        self.frame
    }

    pub fn is_asleep(&self) -> bool {
        self.machine.is_asleep()
    }

    pub fn is_over(&self) -> bool {
        self.playing.is_none() || self.machine.is_asleep()
    }

    pub fn seconds_into_pass(&self) -> Option<f64> {
        let playing = self.playing.as_ref().filter(|_| !self.is_over())?;
        let repeated = playing
            .tick_rate
            .to_seconds(playing.cursor.repeated_ticks(&playing.indexed.arrangement));
        Some(self.frame? as f64 / f64::from(self.machine.setup.rate_hz) - repeated)
    }

    fn chosen(&self) -> Option<&Arc<Indexed>> {
        let suits = |generation: Option<Generation>| {
            generation.is_none() || generation == mapping_generation(&self.settings)
        };
        self.arrangements
            .iter()
            .find(|entry| entry.0 == self.settings.device && suits(entry.1))
            .map(|entry| &entry.2)
    }

    pub fn configure(&mut self, settings: &Settings, shared: &mut Shared) {
        let old = std::mem::replace(&mut self.settings, *settings);
        let setup = self
            .chosen()
            .map(|indexed| indexed.arrangement.setup(settings, self.machine.setup.rate_hz));
        match self.frame {
            Some(frame)
                if old.device != settings.device
                    || setup.is_some_and(|setup| setup != self.machine.setup) =>
            {
                self.start(frame, shared)
            }
            _ => self.machine.configure(settings, shared),
        }
    }

    pub fn stop(&mut self, shared: &mut Shared) {
        self.machine.stop(shared);
        let echoed = self.playing.take().map_or(0, |playing| playing.echoed);
        for channel in (0..16).filter(|channel| echoed >> channel & 1 != 0) {
            for number in [cc::PEDAL, cc::ALL_NOTES_OFF] {
                shared.midi.send(Outgoing::Message(Action::Control(number, 0).on(channel)));
            }
        }
        self.frame = None;
    }

    pub fn start(&mut self, frame: u64, shared: &mut Shared) {
        self.stop(shared);
        // Far beyond any sound's end, and far enough from overflow.
        let frame = frame.min(1 << 44);
        self.frame = Some(frame);
        let Some(indexed) = self.chosen().cloned() else { return };
        let arrangement = &indexed.arrangement;
        let rate_hz = self.machine.setup.rate_hz;
        let tick_rate = arrangement.tick_rate(&self.settings);
        let cursor = Cursor::at(arrangement, tick_rate.tick_from(frame, rate_hz), self.passes);
        self.machine.restart(&arrangement.setup(&self.settings, rate_hz), &self.settings, shared);
        self.machine.wake(frame);
        self.machine.wakeful = true;
        let mut playing =
            Playing { indexed: indexed.clone(), tick_rate, cursor, due_frame: frame, echoed: 0 };
        if !self.settings.device.sends_midi() {
            shared.midi.send(Outgoing::Message(arrangement.period_mark(&self.settings).on(0)));
        }
        indexed
            .chase(&cursor)
            .replay(!0, |message| playing.play(message, &mut self.machine, &self.settings, shared));
        self.playing = Some(playing);
    }

    /// Plays what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self, shared: &mut Shared) -> usize {
        let (Some(playing), Some(frame)) = (&mut self.playing, self.frame) else {
            return usize::MAX;
        };
        let rate_hz = self.machine.setup.rate_hz;
        while playing.due_frame <= frame {
            let arrangement = &playing.indexed.arrangement;
            let next = playing.cursor.peek(arrangement);
            let tick = next.map_or(
                arrangement.end_tick + playing.cursor.repeated_ticks(arrangement),
                |next| next.0,
            );
            playing.due_frame = playing.tick_rate.frame_of(tick, rate_hz);
            if playing.due_frame > frame {
                break;
            } else if let Some((_, message)) = next {
                playing.cursor.advance(arrangement, self.passes);
                if let Some(message) = message {
                    playing.play(message, &mut self.machine, &self.settings, shared);
                }
                continue;
            }
            self.machine.wakeful = false;
            playing.due_frame += LONGEST_TAIL_SECONDS * u64::from(rate_hz);
            if playing.due_frame <= frame {
                self.stop(shared);
                self.frame = Some(frame);
                return usize::MAX;
            }
        }
        usize::try_from(playing.due_frame - frame).unwrap_or(usize::MAX).min(self.machine.run_due())
    }

    pub fn render(&mut self, outputs: &mut Outputs, watcher: Option<&VoiceBank>) {
        self.machine.render(outputs, watcher);
        self.frame = self.frame.map(|frame| frame + outputs.span.len() as u64);
    }
}

impl Playing {
    fn play(
        &mut self,
        message: Message,
        machine: &mut Machine,
        settings: &Settings,
        shared: &mut Shared,
    ) {
        machine.send(message, shared);
        if !settings.device.sends_midi()
            && (!message.is_note_on() || settings.is_heard(message.channel.into()))
        {
            self.echoed |= 1 << message.channel;
            for message in portable(message) {
                shared.midi.send(Outgoing::Message(message));
            }
        }
    }
}
