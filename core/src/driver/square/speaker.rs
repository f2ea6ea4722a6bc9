//! The PC speaker under AGI's driver, and under a player.

use crate::chip::speaker::{
    CONTROL, COUNT, GATE, ONE_SHOT, PERIOD, SQUARE_WAVE, Speaker, TIMER_HZ,
};
use crate::driver::agi;
use crate::driver::board::{Board, Chips};
use crate::driver::setup::Setup;
use crate::driver::voices::{Change, Cut, Envelope, Fate, Layout, Note, Policy, Release, Synth};
use crate::dsp::Analogue;
use crate::live::{Curve, Reach, Stereo};
use crate::model::Hardware;
use crate::model::modulation::Target;
use crate::set::VoiceSet;

/// Values of the gate: the timer runs and is heard, or neither.
pub(super) const OPEN: u8 = 3;
pub(super) const CLOSED: u8 = 0;

pub struct Beeper {
    board: Board<Speaker>,
    /// The voices whose timer is a one-shot.
    pulsed: VoiceSet,
}

pub(super) fn analogue(hardware: &Hardware) -> Analogue {
    let plain = Analogue { high_pass_hz: 20.0, ..Analogue::plain(0.17) };
    let small_cone = Analogue { high_pass_hz: 300.0, low_pass_hz: Some(6000.0), ..plain };
    if hardware.output_filter { small_cone } else { plain }
}

/// The timer's count, or `None` for silence.
fn count(note: Note) -> Option<u32> {
    let has_volume = note.setup.curve == Curve::Full;
    if note.setup.master() == 0 || has_volume && note.volume() == 0 {
        return None;
    }
    match note.exact_hz() {
        Some(hz) => Some((TIMER_HZ / hz).round().min(65_535.0) as u32),
        None => Some(12 * agi::divisor(note)),
    }
}

fn is_pulsed(note: Note) -> bool {
    note.timbre.get(Target::PulseWidth).is_some()
}

impl Beeper {
    pub fn new() -> Self {
        Self { board: Board::new(), pulsed: VoiceSet::EMPTY }
    }

    fn sound(&mut self, note: Note) {
        let Some(count) = count(note) else { return self.cut(note, Cut::AtOnce) };
        if let Some(percent) = note.timbre.get(Target::PulseWidth) {
            self.board.write(note.voice, PERIOD, count);
            self.board.write(note.voice, COUNT, (count * percent as u32 / 100).max(1));
        } else {
            self.board.write(note.voice, COUNT, count);
        }
        self.board.write(note.voice, GATE, OPEN);
    }
}

impl Synth for Beeper {
    type Port = dyn Chips;

    fn reset(&mut self, setup: &Setup) -> Layout {
        self.board.install(setup.chips, || Speaker::new(setup.rate_hz));
        let policy = if setup.shares_voices() { Policy::Lingering } else { Policy::ByChannel };
        let reach = Reach { has_volume: false, ..Reach::new(Stereo::Mono) };
        Layout::new(policy, setup.chips, 1, 1).without_pedal().reaching(reach)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        analogue(hardware)
    }

    fn start(&mut self, note: Note) {
        self.pulsed.set(note.voice, is_pulsed(note));
        self.board.write(note.voice, CONTROL, if is_pulsed(note) { ONE_SHOT } else { SQUARE_WAVE });
        self.sound(note);
    }

    fn release(&mut self, note: Note, _: Release) -> Fate {
        self.cut(note, Cut::AtOnce);
        Fate::Free
    }

    fn cut(&mut self, note: Note, _: Cut) {
        self.board.write(note.voice, GATE, CLOSED);
    }

    fn change(&mut self, note: Note, change: Change) -> Envelope {
        match change {
            Change::Volume if agi::volume_restarts(note) => self.start(note),
            _ if note.setup.reads_agi_notes() => {}
            _ if note.is_keyed() && is_pulsed(note) != self.pulsed.contains(note.voice) => {
                self.start(note)
            }
            Change::Pitch | Change::Volume | Change::Colour if note.is_keyed() => self.sound(note),
            _ => {}
        }
        Envelope::Continues
    }
}
