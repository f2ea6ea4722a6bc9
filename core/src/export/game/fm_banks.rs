//! An AdLib bank for other programs.

use super::{FileKind, Report, Written, banks};
use crate::chip::opl2::Opl2;
use crate::dsp::RUN_SAMPLES;
use crate::error::{Result, error};
use crate::export::Job;
use crate::format::fm::wopl::{Durations, Entry};
use crate::format::fm::{sbi, wopl};
use crate::model::bank::fm::{FmBank, FmPatch};
use crate::model::bank::{Instruments, ROOT_KEY};
use crate::model::message::key_hz;
use crate::model::{Bank, Device};

const CHIP_RATE_HZ: f64 = 49_716.0;
/// What WOPL has for a note that never dies away.
const ENDLESS_MS: u16 = 40_000;
/// Of the chip's full scale of 4,096: about 42 dB down.
const QUIET: i16 = 32;
/// Longer than a cycle of the lowest note, and than the start of most attacks.
const PATIENCE_MS: f64 = 400.0;

/// One voice of a chip that nobody hears.
struct Probe {
    chip: Box<Opl2>,
    /// Register B0h, but for the key.
    pitch: u8,
}

impl Probe {
    fn new(patch: &FmPatch, key: u8) -> Self {
        let mut chip = Box::<Opl2>::default();
        chip.write(0x01, 0x20);
        for (slot, operator) in [0, 3].into_iter().zip(patch.operators) {
            chip.write(0x20 + slot, operator.character);
            chip.write(0x40 + slot, operator.key_scale_level << 6 | operator.total_level);
            chip.write(0x60 + slot, operator.attack_decay);
            chip.write(0x80 + slot, operator.sustain_release);
            chip.write(0xE0 + slot, operator.waveform);
        }
        chip.write(0xC0, patch.feedback << 1 | u8::from(patch.additive));
        let block = (key / 12).saturating_sub(1).min(7);
        let number =
            (key_hz(key.into()) / CHIP_RATE_HZ * f64::from(1 << (20 - block))).min(1023.0) as u16;
        chip.write(0xA0, number as u8);
        Self { chip, pitch: block << 2 | (number >> 8) as u8 }
    }

    fn set_key(&mut self, is_down: bool) {
        self.chip.write(0xB0, u8::from(is_down) << 5 | self.pitch);
    }

    /// Runs for at most so long. Returns when it was last heard, and when it was loudest.
    fn listen(&mut self, most_ms: f64) -> [f64; 2] {
        let mut now_ms = 0.0;
        let mut heard_ms = 0.0;
        let mut loudest = (0, 0.0);
        while now_ms < most_ms && now_ms < heard_ms + PATIENCE_MS {
            let samples = self.chip.run(RUN_SAMPLES);
            now_ms += 1000.0 * samples as f64 / CHIP_RATE_HZ;
            let levels = self.chip.outputs().flat_map(|(_, run)| run.iter().take(samples));
            let peak = levels.map(|level| level.abs()).max().unwrap_or(0);
            if peak >= QUIET {
                heard_ms = now_ms;
            }
            if peak > loudest.0 {
                loudest = (peak, now_ms);
            }
        }
        [heard_ms, loudest.1]
    }
}

/// The release is timed from the note's peak.
fn durations(patch: &FmPatch, key: u8) -> Durations {
    /// A sustaining note that is heard for this long is heard for ever.
    const SETTLED_MS: f64 = 3000.0;
    let sustains = patch.operators[1].character & 0x20 != 0;
    let most_ms = if sustains { SETTLED_MS } else { ENDLESS_MS.into() };
    let mut held = Probe::new(patch, key);
    held.set_key(true);
    let [held_ms, peak_ms] = held.listen(most_ms);

    let mut released = Probe::new(patch, key);
    released.set_key(true);
    released.listen(peak_ms);
    released.set_key(false);
    let [released_ms, _] = released.listen(ENDLESS_MS.into());
    let held_ms = if held_ms >= most_ms { ENDLESS_MS } else { held_ms as u16 };
    Durations { held_ms: held_ms.into(), released_ms: (released_ms as u16).min(ENDLESS_MS).into() }
}

fn name(bank: &Bank, program: u8) -> Option<String> {
    Some(bank.label(program)?.name)
}

fn wopl_bank(bank: &Bank, fm: &FmBank) -> Vec<u8> {
    let programs = (0..128).map(|program| {
        let patch = fm.program(program);
        let name = name(bank, program)?;
        let durations = durations(&patch, ROOT_KEY.saturating_add_signed(patch.key_shift));
        Some(Entry { name, patch, drum_note: 0, durations })
    });
    let drums = (0..128).map(|key| {
        let (patch, drum_note) = fm.drum(key).filter(|_| fm.has_drum(key) == Some(true))?;
        Some(Entry {
            name: String::new(),
            patch,
            drum_note,
            durations: durations(&patch, drum_note),
        })
    });
    wopl::write_bank(programs.chain(drums), fm.depths)
}

pub fn write(job: &Job, kind: FileKind) -> Result<Written> {
    let bank = banks::chosen(job, &[Device::AdLib])?;
    let Instruments::Fm(fm) = &bank.instruments else {
        return Err(error!(Unsupported, "{} is not an FM bank", bank.id));
    };
    let mut losses = Vec::new();
    let bytes = match kind {
        FileKind::Sbi => {
            let program =
                job.program.or(bank.programs.first().map(|&(first, _)| first)).unwrap_or(0);
            let name = name(&bank, program)
                .ok_or_else(|| error!(Missing, "{} has no program {program}", bank.id))?;
            if job.program.is_none() && bank.programs.len() > 1 {
                losses.push(format!(
                    "an SBI file holds one instrument, and this is program {program}"
                ));
            }
            sbi::write_instrument(&fm.program(program), &name)
        }
        FileKind::Ibk => {
            if bank.has_drums() {
                losses.push("an IBK bank has no room for the drums; a WOPL bank has".into());
            }
            let entry = |program| match name(&bank, program as u8) {
                Some(name) => (fm.program(program as u8), name),
                None => Default::default(),
            };
            sbi::write_bank(&std::array::from_fn(entry))
        }
        _ => wopl_bank(&bank, fm),
    };
    Ok((bytes, Report { losses, devices: Vec::new(), bank: Some(bank) }))
}
