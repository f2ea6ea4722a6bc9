//! The PC speaker drivers of AGI and SCI.

use super::board::Board;
use super::{Change, Layout, Note, Output, Policy, Release, Setup, Synth, VoiceState, agi};
use crate::chip::speaker::{CONTROL, COUNT, GATE, SQUARE_WAVE, Speaker, TIMER_HZ};
use crate::dsp::Analogue;
use crate::model::{Generation, Hardware};

/// SCI's drivers divide this by the frequency, though the timer runs at 1,193,182 Hz.
const SIERRA_TIMER_HZ: u32 = 1_331_000;

pub struct Beeper(Board<Speaker>);

/// The timer's count, or `None` for silence.
fn count(note: Note) -> Option<u32> {
    let generation = note.setup.generation;
    let has_volume = note.setup.is_live() || !generation.is_sci0() && !generation.is_agi();
    if note.setup.master() == 0 || has_volume && note.channel.volume() == 0 {
        None
    } else if note.setup.is_live() {
        Some((TIMER_HZ / note.channel.live_hz(note.key)).round().min(65_535.0) as u32)
    } else if generation.is_agi() {
        Some(12 * agi::divisor(note))
    } else {
        // From SCI1 the table is two semitones higher, which nearly cancels the error above.
        let shift = if matches!(generation, Generation::Sci1 | Generation::Sci11) { 8 } else { 0 };
        let quarters =
            (4 * (i32::from(note.key) - 24) + note.channel.bend_quarters(171)).clamp(0, 383);
        let hz = (440.0 * (f64::from(quarters - 180 + shift) / 48.0).exp2()).round() as u32;
        (24..=119).contains(&note.key).then_some(SIERRA_TIMER_HZ / hz)
    }
}

impl Beeper {
    pub fn new() -> Self {
        Self(Board::new())
    }

    fn sound(&mut self, note: Note) {
        let count = count(note);
        if let Some(count) = count {
            self.0.write(note.voice, COUNT, count);
        }
        self.0.write(note.voice, GATE, if count.is_some() { 3u8 } else { 0 });
    }
}

impl Synth for Beeper {
    fn reset(&mut self, setup: &Setup) -> Layout {
        self.0.install(setup.chips, || Speaker::new(setup.rate_hz));
        let policy = match setup.generation {
            _ if setup.is_live() => Policy::Lingering,
            generation if generation.is_agi() => Policy::ByChannel,
            _ => Policy::LastClaim,
        };
        Layout::new(policy, setup, 1, 1).without_period_pedal(setup)
    }

    fn output(&mut self) -> &mut dyn Output {
        &mut self.0
    }

    fn analogue(&self, hardware: &Hardware, _: &Setup) -> Analogue {
        let (high_pass_hz, low_pass_hz) =
            if hardware.output_filter { (300.0, Some(6000.0)) } else { (20.0, None) };
        Analogue { high_pass_hz, low_pass_hz, ..Analogue::plain(0.17) }
    }

    fn start(&mut self, note: Note) {
        self.0.write(note.voice, CONTROL, SQUARE_WAVE);
        self.sound(note);
    }

    fn release(&mut self, note: Note, _: Release) -> bool {
        self.cut(note);
        false
    }

    fn cut(&mut self, note: Note) {
        self.0.write(note.voice, GATE, 0u8);
    }

    fn change(&mut self, note: Note, change: Change) -> bool {
        match change {
            Change::Volume if note.setup.generation.is_agi() && agi::volume_restarts(note) => {
                self.start(note)
            }
            _ if note.setup.generation.is_agi() && !note.setup.is_live() => {}
            Change::Wheel | Change::Volume if note.state == VoiceState::Keyed => self.sound(note),
            _ => {}
        }
        false
    }
}
