//! The PC speaker drivers of AGI and SCI.

use crate::chip::speaker::{
    CONTROL, COUNT, GATE, ONE_SHOT, PERIOD, SQUARE_WAVE, Speaker, TIMER_HZ,
};
use crate::driver::agi;
use crate::driver::board::{Board, Chips};
use crate::driver::setup::Setup;
use crate::driver::voices::{Change, Cut, Envelope, Fate, Layout, Note, Policy, Release, Synth};
use crate::dsp::Analogue;
use crate::live::{Curve, Reach, Stereo};
use crate::model::modulation::Target;
use crate::model::{Generation, Hardware};
use crate::set::VoiceSet;

/// SCI's drivers divide this by the frequency, though the timer runs at 1,193,182 Hz.
const SIERRA_TIMER_HZ: u32 = 1_331_000;
const SCI_KEYS: std::ops::RangeInclusive<u8> = 24..=119;

/// Values of the gate: the timer runs and is heard, or neither.
const OPEN: u8 = 3;
const CLOSED: u8 = 0;

pub struct Beeper {
    board: Board<Speaker>,
    /// The voices whose timer is a one-shot.
    pulsed: VoiceSet,
}

fn sci_count(note: Note) -> Option<u32> {
    // From SCI1 the table is two semitones higher, which nearly cancels the error in the clock.
    let is_raised = matches!(note.setup.generation, Generation::Sci1 | Generation::Sci11);
    let shift_quarters = if is_raised { 8 } else { 0 };
    let mut channel = *note.channel;
    if note.setup.generation.is_multi_track() {
        // These drivers lose the wheel's low byte.
        channel.wheel &= !127;
    }
    let quarters = (4 * (i32::from(note.key) - 24) + channel.bend_quarters(171)).clamp(0, 383);
    let exact_hz = 440.0 * (f64::from(quarters - 180 + shift_quarters) / 48.0).exp2();
    // Sierra's table rounds up only from 0.55, as the Tandy's does.
    let hz = (exact_hz + 0.45) as u32;
    SCI_KEYS.contains(&note.key).then_some(SIERRA_TIMER_HZ / hz)
}

/// The timer's count, or `None` for silence.
fn count(note: Note) -> Option<u32> {
    let Setup { curve, generation, .. } = note.setup;
    let has_volume = *curve == Curve::Full || generation.is_multi_track();
    if note.setup.master() == 0 || has_volume && note.volume() == 0 {
        return None;
    }
    match note.exact_hz() {
        Some(hz) => Some((TIMER_HZ / hz).round().min(65_535.0) as u32),
        None if generation.is_agi() => Some(12 * agi::divisor(note)),
        None => sci_count(note),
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
        let policy = if setup.shares_voices() {
            Policy::Lingering
        } else if setup.generation.is_agi() {
            Policy::ByChannel
        } else {
            Policy::LastClaim
        };
        let reach = Reach { has_volume: false, ..Reach::new(Stereo::Mono) };
        Layout::new(policy, setup.chips, 1, 1).without_pedal().reaching(reach)
    }

    fn port(&mut self) -> &mut Self::Port {
        &mut self.board
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        let plain = Analogue { high_pass_hz: 20.0, ..Analogue::plain(0.17) };
        let small_cone = Analogue { high_pass_hz: 300.0, low_pass_hz: Some(6000.0), ..plain };
        if hardware.output_filter { small_cone } else { plain }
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
