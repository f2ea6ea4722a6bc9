//! Between the instruments of the IIgs and zones.

use std::sync::Arc;

use super::layout::cannot;
use crate::error::Result;
use crate::model::bank::ROOT_KEY;
use crate::model::bank::iigs::{
    BANK_BYTES, IigsBank, IigsInstrument, SCAN_RATE_HZ, SECOND_BANK, Segment, WaveEntry, frequency,
};
use crate::model::bank::zone::{Adsr, Waveform, Zone};

/// Values of the control register.
const HALTED: u8 = 1;
const ONE_SHOT: u8 = 2;
const SWAP: u8 = 6;
const MODE: u8 = 6;
const RIGHT: u8 = 0x10;
const SMALLEST_TABLE_BYTES: usize = 256;
const LARGEST_TABLE_BYTES: usize = 32_768;
const FULL: u8 = 127;
/// Envelope levels are logarithmic.
const UNITS_PER_HALVING: f64 = 16.0;

impl WaveEntry {
    /// Tuned so that a key reads it at a rate.
    pub(super) fn pitched(self, rate_hz: f64, key: i32) -> Self {
        let at_middle_c_hz = self.bytes_per_second(frequency(256 * i32::from(ROOT_KEY)));
        let semitones =
            12.0 * (rate_hz / at_middle_c_hz).log2() + f64::from(i32::from(ROOT_KEY) - key);
        Self { relative_pitch: (256.0 * semitones).round() as i16, ..self }
    }

    fn rate_hz_at_middle_c(&self) -> f64 {
        self.bytes_per_second(frequency(256 * i32::from(ROOT_KEY)))
            * (f64::from(self.relative_pitch) / 3072.0).exp2()
    }
}

fn adsr(instrument: &IigsInstrument) -> (Adsr, f64) {
    let gain = |level: u8| {
        if level == 0 {
            0.0
        } else {
            ((f64::from(level) - f64::from(FULL)) / UNITS_PER_HALVING).exp2()
        }
    };
    // Where segments lead from a level, and how long they take to get to each.
    let walk = |segments: &[Segment], from: u8| -> Vec<(u8, f64)> {
        let mut points = vec![(from, 0.0)];
        for segment in segments.iter().take_while(|segment| segment.step != 0) {
            let (level, seconds) = points[points.len() - 1];
            let updates =
                256.0 * f64::from(level.abs_diff(segment.target)) / f64::from(segment.step);
            points.push((segment.target, seconds + updates.floor() / 60.0));
            if segment.target == 0 {
                break;
            }
        }
        points
    };
    let held = walk(&instrument.envelope, 0);
    let (peak, attack) =
        held.iter().rev().copied().max_by_key(|&(level, _)| level).unwrap_or_default();
    let (sustain, settled) = held[held.len() - 1];
    let released = walk(
        &instrument.envelope[instrument.release_segment..],
        if sustain > 0 { sustain } else { peak },
    );
    let release = released[released.len() - 1].1;
    (
        Adsr {
            attack,
            decay: settled - attack,
            sustain: gain(sustain) / gain(peak.max(1)),
            release,
        },
        gain(peak),
    )
}

/// A zone for each oscillator that starts, in each range of keys.
pub fn zones(bank: &IigsBank, index: u8) -> Vec<Zone> {
    let instrument = &bank.instruments[usize::from(index)];
    let (envelope, gain) = adsr(instrument);
    let levels = |wave: &WaveEntry| -> Vec<i8> {
        bank.ram[wave.table()]
            .iter()
            .take_while(|&&byte| byte != 0)
            .map(|&byte| (byte ^ 0x80) as i8)
            .collect()
    };
    let keys: Vec<u8> = (0..128).collect();
    let mut zones = Vec::new();
    for keys in keys.chunk_by(|&a, &b| instrument.waves_for(a) == instrument.waves_for(b)) {
        let [a, b] = instrument.waves_for(keys[0]);
        for (own, partner) in
            [(a, b), (b, a)].into_iter().filter(|(own, _)| own.control & HALTED == 0)
        {
            let mut frames = levels(&own);
            let mut repeat = (own.control & MODE != ONE_SHOT && frames.len() == own.table().len())
                .then_some(0..usize::MAX);
            if own.control & MODE == SWAP {
                repeat = match partner.control & MODE {
                    ONE_SHOT => None,
                    SWAP => Some(0..usize::MAX),
                    _ => Some(frames.len()..usize::MAX),
                };
                frames.extend(levels(&partner));
            }
            let waveform =
                Waveform::of_levels(frames.into_iter(), own.rate_hz_at_middle_c(), repeat);
            zones.push(Zone {
                keys: keys[0]..=keys[keys.len() - 1],
                waveform,
                follows_key: true,
                envelope: Some(envelope),
                gain: gain / 2.0,
            });
        }
    }
    zones
}

/// The first place in the second bank that has room for a table. `taken` are not yet in the bank.
fn free_place(bank: &IigsBank, taken: &[WaveEntry], bytes: usize) -> Option<WaveEntry> {
    let in_use = || {
        bank.instruments
            .iter()
            .flat_map(|instrument| instrument.waves.iter().flatten())
            .chain(taken)
    };
    // A resolution equal to the size reads a byte at the same rate, whatever the size.
    let size = SECOND_BANK | (9 * (bytes / SMALLEST_TABLE_BYTES).ilog2() as u8);
    let mut places = (0..BANK_BYTES).step_by(bytes).map(|start| WaveEntry {
        top_key: 127,
        page: (start / 256) as u8,
        size,
        ..WaveEntry::default()
    });
    places.find(|place| {
        in_use().all(|used| {
            used.table().end <= place.table().start || place.table().end <= used.table().start
        })
    })
}

/// `bytes` must fill a table.
pub fn store(bank: &mut IigsBank, taken: &[WaveEntry], bytes: &[u8]) -> Result<WaveEntry> {
    let place = free_place(bank, taken, bytes.len())
        .ok_or_else(|| cannot("has no room left in its wave memory"))?;
    Arc::make_mut(&mut bank.ram)[place.table()].copy_from_slice(bytes);
    Ok(place)
}

pub fn on_both_sides(wave: WaveEntry) -> [Vec<WaveEntry>; 2] {
    [vec![wave], vec![WaveEntry { control: wave.control | RIGHT, ..wave }]]
}

/// A stretch of a waveform on its way into a table.
struct Stretch<'a> {
    waveform: &'a Waveform,
    frames: std::ops::Range<usize>,
    /// A loop must fill its table exactly. Anything else ends on the zero that follows it.
    is_loop: bool,
}

impl Stretch<'_> {
    fn store(
        &self,
        bank: &mut IigsBank,
        taken: &[WaveEntry],
        is_cut_short: &mut bool,
    ) -> Result<WaveEntry> {
        let waveform = self.waveform;
        let frames = self.frames.len() as f64;
        let least_step = (waveform.rate_hz / SCAN_RATE_HZ).max(1.0);
        let mut bytes = ((frames / least_step) as usize)
            .next_power_of_two()
            .clamp(SMALLEST_TABLE_BYTES, LARGEST_TABLE_BYTES);
        while bytes > SMALLEST_TABLE_BYTES && free_place(bank, taken, bytes).is_none() {
            bytes /= 2;
        }
        let filling_step = frames / bytes as f64;
        let (start, step) = match self.is_loop {
            true => (self.frames.end, filling_step),
            false => {
                (self.frames.start, filling_step.min(waveform.rate_hz / 4000.0).max(least_step))
            }
        };
        *is_cut_short |= step < filling_step;
        let count = if self.is_loop { bytes } else { ((frames / step) as usize).min(bytes) };
        let levels = waveform.levels(start as f64, step, count, 1.0);
        let mut table: Vec<u8> = levels.iter().map(|&level| (level as u8 ^ 0x80).max(1)).collect();
        table.resize(bytes, 0);
        Ok(store(bank, taken, &table)?.pitched(waveform.rate_hz / step, waveform.root_key))
    }
}

fn envelope(adsr: Adsr) -> [Segment; 8] {
    let over = |seconds: f64, units: u8, target: u8| Segment {
        target,
        step: (256.0 * f64::from(units) / (60.0 * seconds).max(1.0)).clamp(1.0, 32_512.0) as u16,
    };
    let sustain = (f64::from(FULL) + UNITS_PER_HALVING * adsr.sustain.log2()).max(0.0) as u8;
    let mut segments = [Segment::default(); 8];
    segments[0] = over(adsr.attack, FULL, FULL);
    segments[1] = over(adsr.decay, FULL - sustain, sustain);
    segments[3] = over(adsr.release, FULL, 0);
    segments
}

/// With an onset and a loop, one oscillator plays the first and then hands over to the other.
pub fn instrument(
    bank: &mut IigsBank,
    zone: &Zone,
    is_cut_short: &mut bool,
) -> Result<IigsInstrument> {
    let waveform = &zone.waveform;
    let once = |frames| Stretch { waveform, frames, is_loop: false };
    let waves = match waveform.repeat.clone() {
        None => on_both_sides(WaveEntry {
            control: ONE_SHOT,
            ..once(0..waveform.frames.len()).store(bank, &[], is_cut_short)?
        }),
        Some(frames) => {
            let onset = once(0..frames.start);
            let looped =
                Stretch { waveform, frames, is_loop: true }.store(bank, &[], is_cut_short)?;
            if onset.frames.len() < 8 {
                on_both_sides(looped)
            } else {
                let onset = onset.store(bank, &[looped], is_cut_short)?;
                [
                    vec![WaveEntry { control: SWAP, ..onset }],
                    vec![WaveEntry { control: HALTED, ..looped }],
                ]
            }
        }
    };
    // A loop has no end of its own, so it needs its key's.
    let to_its_end = Adsr { release: 60.0, ..Adsr::GATE };
    let stand_in = if waveform.repeat.is_some() { Adsr::GATE } else { to_its_end };
    Ok(IigsInstrument {
        envelope: envelope(zone.envelope.unwrap_or(stand_in)),
        release_segment: 3,
        waves,
        ..IigsInstrument::default()
    })
}
