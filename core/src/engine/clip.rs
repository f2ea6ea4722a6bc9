//! Plays the rack's clip on a machine of its own.

use std::sync::Arc;

use super::blueprint::Blueprint;
use super::machine::Machine;
use super::monitor::VoiceBoard;
use super::outputs::Outputs;
use super::side_outputs::SideOutputs;
use crate::model::score::{Score, TickRate};
use crate::model::{Device, Family, Generation, Input, Message, Settings, Sound};
use crate::player::{Cursor, Indexed, arrange};

/// An FM release rate of 0 never fades, so whatever still sounds this long after the end is cut.
const LONGEST_TAIL_SECONDS: u64 = 8;

/// Far beyond any sound's end, and far enough from overflow.
const LAST_FRAME: u64 = 1 << 44;

/// The clip as one device hears it.
struct Version {
    device: Device,
    /// The Driver setting that it is for: the SCI1.1 AdLib driver maps channels its own way.
    generation: Option<Generation>,
    indexed: Arc<Indexed>,
}

struct Playing {
    indexed: Arc<Indexed>,
    tick_rate: TickRate,
    cursor: Cursor,
    /// When the cursor's next event, or after the last one the end of the tail, is due.
    due_frame: u64,
}

pub struct Clip {
    pub machine: Machine,
    source: Arc<[u8]>,
    versions: Vec<Version>,
    settings: Settings,
    pub passes: u32,
    /// `None` while it is stopped. It runs on past the end.
    frame: Option<u64>,
    playing: Option<Playing>,
}

/// Which channel map the Driver setting asks for, if it matters.
fn mapping_generation(settings: &Settings) -> Option<Generation> {
    match settings.generation? {
        chosen if chosen.is_agi() || settings.device.info().family != Family::Fm => None,
        Generation::Sci11 => Some(Generation::Sci11),
        _ => Some(Generation::Sci1),
    }
}

fn play(message: Message, machine: &mut Machine, settings: &Settings, side: &mut SideOutputs) {
    machine.send(Input::Message(message), side);
    if settings.lets_through(message) {
        machine.source().echo(message, &mut side.midi);
    }
}

impl Clip {
    pub fn new(sound: &Sound, blueprint: &Blueprint) -> Self {
        let is_multi_track = matches!(sound.score.as_deref(), Some(Score::Tracks(_)));
        let mut versions: Vec<Version> = Vec::new();
        for &device in blueprint.devices {
            let generations: &[_] = match device.info().family {
                Family::Fm if is_multi_track => {
                    &[Some(Generation::Sci1), Some(Generation::Sci11), None]
                }
                _ => &[None],
            };
            for &generation in generations {
                if let Ok(arrangement) = arrange(sound, device, generation, blueprint.rack) {
                    let indexed =
                        Indexed::new(arrangement, versions.iter().map(|version| &*version.indexed));
                    versions.push(Version { device, generation, indexed });
                }
            }
        }
        Self {
            machine: Machine::new(blueprint, |device| blueprint.rack.clip_bank(device)),
            source: sound.source.clone(),
            versions,
            settings: *blueprint.settings,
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
        let repeated_ticks = playing.cursor.repeated_ticks(&playing.indexed.arrangement);
        let seconds = self.frame? as f64 / f64::from(self.machine.setup.rate_hz);
        Some(seconds - playing.tick_rate.to_seconds(repeated_ticks))
    }

    fn chosen(&self) -> Option<&Arc<Indexed>> {
        let wanted = mapping_generation(&self.settings);
        let suits = |version: &&Version| {
            version.device == self.settings.device
                && (version.generation.is_none() || version.generation == wanted)
        };
        self.versions.iter().find(suits).map(|version| &version.indexed)
    }

    pub fn configure(&mut self, settings: &Settings, side: &mut SideOutputs) {
        let old = std::mem::replace(&mut self.settings, *settings);
        let running = self.machine.setup;
        let wanted =
            self.chosen().map(|indexed| indexed.arrangement.setup(settings, running.rate_hz));
        let must_restart =
            old.device != settings.device || wanted.is_some_and(|wanted| wanted != running);
        match self.frame {
            Some(frame) if must_restart => self.start(frame, side),
            _ => self.machine.configure(settings, side),
        }
    }

    pub fn stop(&mut self, side: &mut SideOutputs) {
        self.machine.stop(side);
        self.playing = None;
        self.frame = None;
    }

    pub fn start(&mut self, frame: u64, side: &mut SideOutputs) {
        self.stop(side);
        let frame = frame.min(LAST_FRAME);
        self.frame = Some(frame);
        let Some(indexed) = self.chosen().cloned() else { return };
        let arrangement = &indexed.arrangement;
        let rate_hz = self.machine.setup.rate_hz;
        let tick_rate = arrangement.tick_rate(&self.settings);
        let cursor = Cursor::at(arrangement, tick_rate.tick_from(frame, rate_hz), self.passes);

        self.machine.restart(&arrangement.setup(&self.settings, rate_hz), &self.settings, side);
        self.machine.wake(frame);
        self.machine.stays_awake = true;
        self.machine.source().echo(arrangement.period_mark(&self.settings).on(0), &mut side.midi);
        let chase = indexed.chase(&cursor);
        for message in chase.opening() {
            play(message, &mut self.machine, &self.settings, side);
        }
        chase.replay(!0, |message| play(message, &mut self.machine, &self.settings, side));
        self.playing = Some(Playing { indexed, tick_rate, cursor, due_frame: frame });
    }

    /// Plays what is due, and says how many frames may be rendered before the next thing is.
    pub fn run_due(&mut self, side: &mut SideOutputs) -> usize {
        let Some(frame) = self.frame else { return usize::MAX };
        let Some(playing) = &mut self.playing else { return usize::MAX };
        let arrangement = &playing.indexed.arrangement;
        let rate_hz = self.machine.setup.rate_hz;

        while playing.due_frame <= frame {
            let next = playing.cursor.peek(arrangement);
            let end_tick = arrangement.end_tick + playing.cursor.repeated_ticks(arrangement);
            let tick = next.map_or(end_tick, |(tick, _)| tick);
            playing.due_frame = playing.tick_rate.frame_of(tick, rate_hz);
            if playing.due_frame > frame {
                break;
            }

            if let Some((_, message)) = next {
                playing.cursor.advance(arrangement, self.passes);
                if let Some(message) = message {
                    play(message, &mut self.machine, &self.settings, side);
                }
                continue;
            }

            // The music is over, and only its tail is left.
            self.machine.stays_awake = false;
            playing.due_frame += LONGEST_TAIL_SECONDS * u64::from(rate_hz);
            if playing.due_frame <= frame {
                self.machine.stop(side);
                self.playing = None;
                return usize::MAX;
            }
        }
        let until_event = usize::try_from(playing.due_frame - frame).unwrap_or(usize::MAX);
        until_event.min(self.machine.run_due())
    }

    pub fn render(&mut self, outputs: &mut Outputs, board: Option<&VoiceBoard>) {
        self.machine.render(outputs, board);
        if let Some(frame) = &mut self.frame {
            *frame += outputs.span.len() as u64;
        }
    }
}
