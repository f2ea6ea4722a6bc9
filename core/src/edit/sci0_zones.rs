//! Between SCI0's sampled instruments and zones.

use super::fit::Fitted;
use crate::format::bank::sci0_writer::MOST_WAVE_BYTES;
use crate::model::bank::BankKind;
use crate::model::bank::sampled::{Phase, Sci0Bank, Sci0Instrument, Wave};
use crate::model::bank::zone::{Adsr, Waveform, Zone};

const FULL_LEVEL: u8 = 64;

/// How a driver pitches its waves.
struct Pitching {
    /// This note reads a wave at this rate.
    note: i32,
    rate_hz: f64,
    /// What an instrument plays if it does not follow the key.
    fixed_note: i32,
    /// A root key is put no higher, which leaves room above it.
    top_root_note: i32,
}

fn pitching(kind: BankKind) -> Pitching {
    match kind {
        BankKind::MacSci0 => {
            Pitching { note: 60, rate_hz: 11_127.0, fixed_note: 72, top_root_note: 60 }
        }
        _ => Pitching { note: 101, rate_hz: 20_000.0, fixed_note: 101, top_root_note: 89 },
    }
}

impl Pitching {
    fn rate_hz_of(&self, note: i32) -> f64 {
        self.rate_hz * (f64::from(note - self.note) / 12.0).exp2()
    }
}

fn seconds(phase: Phase, from_level: u8) -> f64 {
    let steps = f64::from(from_level.abs_diff(phase.target))
        / f64::from(phase.amount.unsigned_abs().max(1));
    steps * f64::from(phase.period_ticks) / 60.0
}

fn adsr([attack, decay, release, end]: [Phase; 4]) -> Adsr {
    Adsr {
        attack: 0.0,
        decay: seconds(attack, FULL_LEVEL) + seconds(decay, attack.target),
        sustain: f64::from(decay.target.min(FULL_LEVEL)) / f64::from(FULL_LEVEL),
        release: seconds(release, decay.target) + seconds(end, release.target),
    }
}

pub fn zones(bank: &Sci0Bank, kind: BankKind, program: u8) -> Vec<Zone> {
    let Some(instrument) = bank.program(program % 128) else { return Vec::new() };
    let pitching = pitching(kind);
    let transposition = instrument.transpose_semitones.clamp(-127, 127);
    let waveform = if instrument.follows_note {
        Waveform::of_wave(&bank.memory, &instrument.wave, pitching.rate_hz)
            .with_root(pitching.note - transposition)
    } else {
        Waveform::of_wave(
            &bank.memory,
            &instrument.wave,
            pitching.rate_hz_of(pitching.fixed_note + transposition),
        )
    };
    let has_envelope = kind == BankKind::MacSci0 || instrument.envelope[0].period_ticks != 0;
    let envelope = if has_envelope { adsr(instrument.envelope) } else { Adsr::GATE };
    vec![Zone {
        keys: 0..=127,
        waveform,
        follows_key: instrument.follows_note,
        envelope: instrument.looped.then_some(envelope),
        gain: 1.0,
    }]
}

/// A phase that falls so many levels in so long.
fn fall(levels: u8, seconds: f64, target: u8) -> Phase {
    let levels_per_tick = f64::from(levels.max(1)) / (60.0 * seconds).max(1.0);
    Phase {
        period_ticks: (1.0 / levels_per_tick).round().clamp(1.0, 60.0) as u8,
        amount: levels_per_tick.round().clamp(1.0, FULL_LEVEL.into()) as i8,
        target,
    }
}

/// Its wave's addresses are in the fitted levels. These drivers tune only by semitones, so it is
/// resampled to one, and they cannot start from silence, so it has no attack.
pub fn instrument(zone: &Zone, kind: BankKind) -> (Sci0Instrument, Fitted) {
    let pitching = pitching(kind);
    let fitting_hz = zone.waveform.fitting_rate_hz(MOST_WAVE_BYTES, f64::INFINITY);
    let note = (pitching.note + (12.0 * (fitting_hz / pitching.rate_hz).log2()).floor() as i32)
        .clamp(24, pitching.top_root_note);
    // The Macintosh adds its four voices in eight bits.
    let headroom = if kind == BankKind::MacSci0 { 0.5 } else { 1.0 };
    let fitted =
        zone.waveform.fit(pitching.rate_hz_of(note), MOST_WAVE_BYTES, zone.gain * headroom);

    let Adsr { decay, sustain, release, .. } = zone.envelope.unwrap_or(Adsr::GATE);
    let sustain_level = (sustain * f64::from(FULL_LEVEL)).round() as u8;
    let [loop_start, end] =
        [fitted.loop_start.unwrap_or(0), fitted.levels.len()].map(|offset| offset as u32);
    let root_key = if zone.follows_key { zone.waveform.root_key } else { pitching.fixed_note };
    let instrument = Sci0Instrument {
        wave: Wave { first: 0..end, repeat: fitted.loop_start.map(|_| loop_start..end) },
        looped: fitted.loop_start.is_some(),
        follows_note: zone.follows_key,
        transpose_semitones: note - root_key,
        envelope: [
            fall(1, 0.0, FULL_LEVEL),
            fall(FULL_LEVEL - sustain_level, decay, sustain_level),
            fall(sustain_level, release, 0),
            fall(FULL_LEVEL, 0.0, 0),
        ],
    };
    (instrument, fitted)
}
