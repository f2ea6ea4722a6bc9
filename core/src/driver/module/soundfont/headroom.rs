//! How high a note of a font can go.
//!
//! The synthesiser runs off the end of its samples if one step passes a whole loop. Such a note
//! would lie above the sample rate, so nothing that could be heard is lost by refusing it.

use rustysynth::{InstrumentRegion, LoopMode, Preset, PresetRegion, SoundFont};

/// Far above any note, and far below overflow.
const LONGEST_STEP: f32 = 4096.0;
/// What the modulation wheel adds at most.
const WHEEL_VIBRATO_CENTS: i32 = 50;
const DRUM_BANK: i32 = 128;

#[derive(Clone, Copy)]
pub struct Wanted {
    /// From 128 for drums.
    pub bank: i32,
    pub program: i32,
    pub key: i32,
    pub velocity: i32,
}

/// As the synthesiser chooses: the exact one, or else General MIDI's, or else the lowest.
fn preset(font: &SoundFont, Wanted { bank, program, .. }: Wanted) -> Option<&Preset> {
    let id = |preset: &Preset| preset.get_bank_number() << 16 | preset.get_patch_number();
    let find = |wanted: i32| font.get_presets().iter().rfind(|preset| id(preset) == wanted);
    let usual = if bank < DRUM_BANK { program } else { DRUM_BANK << 16 };
    let lowest = || font.get_presets().iter().min_by_key(|preset| id(preset));
    find(bank << 16 | program).or_else(|| find(usual)).or_else(lowest)
}

fn of_region(
    outer: &PresetRegion,
    inner: &InstrumentRegion,
    key: i32,
    sample_hz: f32,
    rate_hz: u32,
) -> f32 {
    let loop_frames = inner.get_sample_end_loop() - inner.get_sample_start_loop();
    let loops = inner.get_sample_modes() != LoopMode::NoLoop && loop_frames > 0;
    let longest_step =
        if loops { LONGEST_STEP.min(0.9 * loop_frames as f32) } else { LONGEST_STEP };
    let most_semitones = 12.0 * (longest_step * rate_hz as f32 / sample_hz).log2();

    let modulations = [
        outer.get_modulation_lfo_to_pitch() + inner.get_modulation_lfo_to_pitch(),
        outer.get_vibrato_lfo_to_pitch() + inner.get_vibrato_lfo_to_pitch(),
        outer.get_modulation_envelope_to_pitch() + inner.get_modulation_envelope_to_pitch(),
        WHEEL_VIBRATO_CENTS,
    ];
    let swing_semitones = modulations.map(i32::abs).iter().sum::<i32>() as f32 / 100.0;
    let coarse = outer.get_coarse_tune() + inner.get_coarse_tune();
    let tune_semitones =
        coarse as f32 + (outer.get_fine_tune() + inner.get_fine_tune()) as f32 / 100.0;
    let scale = (outer.get_scale_tuning() + inner.get_scale_tuning()) as f32 / 100.0;
    let room = most_semitones - tune_semitones;
    if scale > 0.0 {
        room / scale - (key - inner.get_root_key()) as f32 - swing_semitones
    } else if scale == 0.0 && room > 0.0 {
        f32::INFINITY
    } else {
        f32::NEG_INFINITY
    }
}

/// The furthest that the note may be bent up. Below 0, it cannot be played unbent.
pub fn semitones(font: &SoundFont, wanted: Wanted, rate_hz: u32) -> f32 {
    let Wanted { key, velocity, .. } = wanted;
    let mut least = f32::INFINITY;
    let regions = preset(font, wanted).map_or(&[][..], Preset::get_regions);
    for outer in regions.iter().filter(|region| region.contains(key, velocity)) {
        let regions = font.get_instruments()[outer.get_instrument_id()].get_regions();
        for inner in regions.iter().filter(|region| region.contains(key, velocity)) {
            let sample_hz = font.get_sample_headers()[inner.get_sample_id()].get_sample_rate();
            let own = match sample_hz {
                1.. => of_region(outer, inner, key, sample_hz as f32, rate_hz),
                _ => f32::NEG_INFINITY,
            };
            least = least.min(own);
        }
    }
    least
}
