//! SCI's `STD.DRV`: one square wave, which belongs to the channel that last asked for it.

use super::speaker::{CLOSED, OPEN, analogue};
use crate::chip::speaker::{CONTROL, COUNT, GATE, SQUARE_WAVE, Speaker};
use crate::driver::board::{Board, Chips};
use crate::driver::interface::{Driver, Status, Timing};
use crate::driver::setup::Setup;
use crate::driver::voice::{Voice, VoiceState};
use crate::dsp::Analogue;
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::{Action, Generation, Hardware, Message};

/// The drivers divide this by the frequency, though the timer runs at 1,193,182 Hz.
const SIERRA_TIMER_HZ: u32 = 1_331_000;
const KEYS: std::ops::RangeInclusive<u8> = 24..=119;
const WHEEL_DIVISOR: i32 = 171;
/// The driver compares its index into the table with what is the lowest key.
const LOWEST_BENT_INDEX: i32 = 24;

/// `index` is in quarter semitones from the lowest key.
fn count(index: i32, generation: Generation) -> u32 {
    // From SCI1 the table is two semitones higher, which nearly cancels the error in the clock.
    let shift_quarters =
        if matches!(generation, Generation::Sci1 | Generation::Sci11) { 8 } else { 0 };
    let exact_hz = 440.0 * (f64::from(index.clamp(0, 383) - 180 + shift_quarters) / 48.0).exp2();
    // Sierra's table rounds up only from 0.55, as the Tandy's does.
    SIERRA_TIMER_HZ / (exact_hz + 0.45) as u32
}

#[derive(Default)]
struct State {
    owner: Option<u8>,
    note: Option<u8>,
    /// It outlasts a change of owner.
    bend_quarters: i32,
    /// The multi-track drivers: the volume is 0.
    is_muted: bool,
    /// SCI0: controller 4Bh is 0.
    is_blocked: bool,
    has_true_note_offs: bool,
    /// Any channel's note takes the speaker.
    is_sharing: bool,
}

pub struct SpeakerSci {
    board: Board<Speaker>,
    setup: Setup,
    state: State,
    voice: [Voice; 1],
}

impl SpeakerSci {
    pub fn new(setup: &Setup) -> Self {
        let mut driver = Self {
            board: Board::new(),
            setup: *setup,
            state: State::default(),
            voice: Default::default(),
        };
        driver.reset(setup);
        driver
    }

    /// A low note that is bent writes nothing, and whatever was sounding goes on.
    fn sound(&mut self) {
        let State { note: Some(key), is_muted: false, bend_quarters, .. } = self.state else {
            return;
        };
        let index = 4 * i32::from(key - KEYS.start()) + bend_quarters;
        if self.setup.master() == 0 || bend_quarters != 0 && index < LOWEST_BENT_INDEX {
            return;
        }
        self.board.write(0, COUNT, count(index, self.setup.generation));
        self.board.write(0, GATE, OPEN);
        self.voice =
            [Voice { state: VoiceState::Keyed, channel: self.state.owner, key, ..self.voice[0] }];
    }

    fn note_on(&mut self, key: u8) {
        self.stop();
        if KEYS.contains(&key) && !self.state.is_blocked {
            self.state.note = Some(key);
            self.board.write(0, CONTROL, SQUARE_WAVE);
            self.sound();
        }
    }

    fn bend(&mut self, wheel: u16) {
        // The multi-track drivers lose the wheel's low byte.
        let heeded = if self.setup.generation.is_multi_track() { wheel & !127 } else { wheel };
        self.state.bend_quarters = (i32::from(heeded) - i32::from(WHEEL_CENTRE)) / WHEEL_DIVISOR;
        self.sound();
    }

    fn obey_owner(&mut self, action: Action) {
        let version = self.setup.generation.sci0_version();
        let is_multi_track = self.setup.generation.is_multi_track();
        let ends_any_note = version.has_first_beepers && !self.state.has_true_note_offs;
        match action {
            Action::NoteOn(key, _) => self.note_on(key),
            Action::NoteOff(key) if self.state.note == Some(key) || ends_any_note => self.stop(),
            Action::Wheel(wheel) if version.has_wheel => self.bend(wheel),
            Action::Control(cc::VOLUME, volume) if is_multi_track => {
                self.state.is_muted = volume == 0;
                if volume == 0 {
                    self.stop();
                }
            }
            // The sequencer sends a channel's sounding note in this way, and a sound's own mute is taken for one.
            Action::Control(cc::VELOCITY_OR_MUTE, key) if is_multi_track => self.note_on(key),
            Action::Control(cc::VOICES, 0) if is_multi_track => {
                self.stop();
                self.state.owner = None;
            }
            Action::Control(cc::VOICES, count) => {
                self.state.is_blocked = count == 0 && !version.has_first_beepers
            }
            Action::Control(cc::TRUE_NOTE_OFFS, value) => {
                self.state.has_true_note_offs = value >= 64
            }
            Action::Control(cc::ALL_NOTES_OFF | cc::ALL_SOUND_OFF, _) => self.stop(),
            _ => {}
        }
    }
}

impl Driver for SpeakerSci {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) {
        self.board.install(1, || Speaker::new(setup.rate_hz));
        self.setup = *setup;
        self.state = State::default();
        self.voice = [Voice { in_use: true, ..Voice::default() }];
    }

    fn message(&mut self, message: Message, _: Timing) {
        let Message { channel, action } = message;
        if let Action::Control(cc::SHARE_VOICES, value) = action {
            self.state.is_sharing = value >= 64;
        }
        let claims = matches!(action, Action::Control(cc::VOICES, 1..))
            || self.state.is_sharing && message.is_note_on();
        if claims && self.state.owner.replace(channel) != Some(channel) {
            self.stop();
        }
        if self.state.owner == Some(channel) {
            self.obey_owner(action);
        }
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware) -> Analogue {
        analogue(hardware)
    }

    fn status(&self) -> Status<'_> {
        Status::of(&self.voice)
    }

    fn stop(&mut self) {
        self.state.note = None;
        if std::mem::take(&mut self.voice[0].state) == VoiceState::Keyed {
            self.board.write(0, GATE, CLOSED);
        }
    }
}
