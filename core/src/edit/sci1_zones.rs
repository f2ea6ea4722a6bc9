//! Between SCI1's key ranges and zones.

use crate::chip::NTSC_CLOCK_HZ;
use crate::format::bank::sci1_writer::MOST_WAVE_BYTES;
use crate::model::bank::sampled::{
    KeyRange, SPEED_AMOUNTS, SPEED_TICKS, Sci1Bank, WaveMemory, period_table, step_table,
};
use crate::model::bank::zone::{Adsr, Waveform, Zone};
use crate::model::bank::{BankKind, ROOT_KEY};

const MAC_RATE_HZ: f64 = 11_127.0;
/// The fastest that a wave is read: by Paula, and by the Macintosh with few aliases.
const AMIGA_TOP_HZ: f64 = 28_000.0;
const MAC_TOP_HZ: f64 = 16_000.0;
const MOST_OCTAVES: usize = 7;

fn seconds(speed: u8, levels: f64) -> f64 {
    let speed = usize::from(speed);
    levels / f64::from(SPEED_AMOUNTS[speed]) * f64::from(SPEED_TICKS[speed]) / 60.0
}

fn speed(wanted_seconds: f64, levels: f64) -> u8 {
    let miss = |&speed: &u8| (seconds(speed, levels) - wanted_seconds).abs();
    (0..32).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0)
}

/// How fast a range's wave is read on its native note.
fn rate_hz(range: &KeyRange, kind: BankKind) -> f64 {
    let entry = |index: usize| f64::from(range.table[index].max(1)) / 1024.0;
    let untuned = match kind {
        BankKind::MacSci1 => MAC_RATE_HZ * entry(20) / 65_536.0,
        BankKind::AmigaSci1Ega => NTSC_CLOCK_HZ / entry(36),
        _ => NTSC_CLOCK_HZ / entry(32),
    };
    untuned * (f64::from(range.tuning_sixteenths.clamp(-192, 192)) / 192.0).exp2()
}

pub fn zones(bank: &Sci1Bank, kind: BankKind, program: Option<u8>) -> Vec<Zone> {
    let index = program.map_or(bank.drums, |program| bank.programs[usize::from(program % 128)]);
    let zone = |range: &KeyRange| {
        let mut waveform = Waveform::of_wave(&bank.memory, &range.wave, rate_hz(range, kind));
        let root_key = range.native_note.min(255);
        match range.fixed_note {
            Some(note) => {
                waveform.rate_hz *= (f64::from(note.clamp(0, 127) - root_key) / 12.0).exp2()
            }
            None => waveform.root_key = root_key,
        }
        let [peak, sustain] = [range.attack_target.max(1), range.decay_target].map(f64::from);
        let [attack, decay, release] = range.speeds;
        let envelope = Adsr {
            attack: if attack == 0 { 0.0 } else { seconds(attack, peak) },
            decay: seconds(decay, (peak - sustain).max(0.0)),
            sustain: (sustain / peak).min(1.0),
            release: seconds(release, if sustain > 0.0 { sustain } else { peak }),
        };
        let [lowest, highest] =
            [range.keys.start(), range.keys.end()].map(|&key| key.clamp(0, 127) as u8);
        Zone {
            keys: lowest..=highest,
            waveform,
            follows_key: range.fixed_note.is_none(),
            envelope: range.enveloped.then_some(envelope),
            gain: peak / 64.0,
        }
    };
    index.map_or(Vec::new(), |index| bank.instruments[index].iter().map(zone).collect())
}

/// Makes key ranges, and keeps their waves.
pub struct Maker {
    kind: BankKind,
    pub memory: WaveMemory,
    pub is_cut_short: bool,
}

impl Maker {
    pub fn new(kind: BankKind) -> Self {
        Self { kind, memory: WaveMemory::new(), is_cut_short: false }
    }

    fn range(&mut self, zone: &Zone, rate_hz: f64) -> KeyRange {
        // The Macintosh adds its four voices in eight bits.
        let headroom = if self.kind == BankKind::MacSci1 { 0.5 } else { 1.0 };
        let fitted = zone.waveform.fit(rate_hz, MOST_WAVE_BYTES, headroom);
        self.is_cut_short |= fitted.is_cut_short;
        let Adsr { attack, decay, sustain, release } = zone.envelope.unwrap_or(Adsr::GATE);
        let peak = 64.0 * zone.gain.min(1.0);
        let native_note =
            if zone.follows_key { zone.waveform.root_key.max(0) } else { ROOT_KEY.into() };
        KeyRange {
            keys: (*zone.keys.start()).into()..=(*zone.keys.end()).into(),
            wave: fitted.store(&mut self.memory),
            native_note,
            table: match self.kind {
                BankKind::MacSci1 => step_table(fitted.rate_hz),
                BankKind::AmigaSci1Ega => period_table(fitted.rate_hz / (1f64 / 12.0).exp2()),
                _ => period_table(fitted.rate_hz),
            },
            tuning_sixteenths: 0,
            speeds: [
                speed(attack, peak),
                speed(decay, peak * (1.0 - sustain)),
                speed(release, peak * sustain.max(0.5)),
            ],
            attack_target: peak as u8,
            decay_target: (peak * sustain) as u8,
            fixed_note: (!zone.follows_key).then_some(native_note),
            enveloped: zone.envelope.is_some(),
        }
    }

    /// The keys that would read a wave too fast get a copy at half the rate, and so on.
    pub fn ranges(&mut self, zone: &Zone) -> Vec<KeyRange> {
        let top_hz = if self.kind == BankKind::MacSci1 { MAC_TOP_HZ } else { AMIGA_TOP_HZ };
        let mut rate_hz = zone.waveform.fitting_rate_hz(MOST_WAVE_BYTES, top_hz);
        if !zone.follows_key {
            return vec![self.range(zone, rate_hz)];
        }
        let mut ranges = Vec::new();
        let mut lowest = i32::from(*zone.keys.start());
        let last_key = i32::from(*zone.keys.end());
        for octave in 1..=MOST_OCTAVES {
            let reach = zone.waveform.root_key + (12.0 * (top_hz / rate_hz).log2()).floor() as i32;
            let highest = if octave == MOST_OCTAVES { last_key } else { reach.min(last_key) };
            if highest >= lowest {
                ranges.push(KeyRange {
                    keys: lowest as i16..=highest as i16,
                    ..self.range(zone, rate_hz)
                });
                lowest = highest + 1;
            }
            rate_hz /= 2.0;
        }
        ranges
    }
}
