//! What an upload leaves in an MT-32, and the nearest that General MIDI can come to it.

use std::sync::Arc;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::mt32_names::{PRESETS, RHYTHM, drum_by_name, program_by_name};
use crate::format::text;
use crate::model::bank::midi::{MT32_WRITE, MappedProgram, PatchMap, mt32_address};

pub const RHYTHM_KEYS: u32 = mt32_address([0x03, 0x01, 0x10]);
pub const PATCHES: u32 = mt32_address([0x05, 0, 0]);
pub const TIMBRES: u32 = mt32_address([0x08, 0, 0]);
pub const TIMBRE_SPACING: usize = 256;
pub const DISPLAY: u32 = mt32_address([0x20, 0, 0]);

pub const FIRST_RHYTHM_KEY: usize = 24;
const UNSET: u8 = 0xFF;
pub const NO_SHIFT: u8 = 24;

const NAME_BYTES: usize = 10;

/// One of the unit's 128 patches.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Patch {
    /// 0 and 1 are the built-in timbres, 2 those in memory, and 3 the rhythm sounds.
    pub group: u8,
    pub number: u8,
    /// From two octaves down.
    pub key_shift: u8,
    /// 50 is in tune.
    pub fine_tune: u8,
    pub bend_semitones: u8,
    pub assign_mode: u8,
    pub reverb: u8,
    pub unused: u8,
}

impl Patch {
    pub fn of_factory(index: usize) -> Self {
        Self {
            group: index as u8 / 64,
            number: index as u8 % 64,
            key_shift: NO_SHIFT,
            fine_tune: 50,
            bend_semitones: 12,
            assign_mode: 0,
            reverb: 1,
            unused: 0,
        }
    }
}

pub struct Memory {
    patches: [Patch; 128],
    /// Each starts with its name.
    timbres: Vec<[u8; TIMBRE_SPACING]>,
    /// A timbre, a level, a pan and a reverb switch.
    rhythm_keys: [[u8; 4]; 85],
    pub texts: Vec<String>,
}

impl Memory {
    pub fn after(upload: &[Arc<[u8]>]) -> Self {
        let mut memory = Self {
            patches: std::array::from_fn(Patch::of_factory),
            timbres: vec![[0; TIMBRE_SPACING]; 64],
            rhythm_keys: [[UNSET; 4]; 85],
            texts: Vec::new(),
        };
        for message in upload {
            let Some([high, middle, low, data @ .., _checksum, _end]) =
                message.strip_prefix(&MT32_WRITE)
            else {
                continue;
            };
            let address = mt32_address([*high, *middle, *low]);
            if address == DISPLAY {
                memory.texts.push(text(data));
            }
            let areas = [
                (PATCHES, memory.patches.as_mut_bytes()),
                (TIMBRES, memory.timbres.as_flattened_mut()),
                (RHYTHM_KEYS, memory.rhythm_keys.as_flattened_mut()),
            ];
            for (base, area) in areas {
                let target =
                    address.checked_sub(base).and_then(|offset| area.get_mut(offset as usize..));
                for (cell, &byte) in target.into_iter().flatten().zip(data) {
                    *cell = byte;
                }
            }
        }
        memory
    }

    fn timbre_name(&self, number: u8) -> String {
        text(&self.timbres[usize::from(number % 64)][..NAME_BYTES])
    }

    pub fn timbre_names(&self) -> Vec<String> {
        let count =
            self.timbres.iter().rposition(|timbre| timbre[0] != 0).map_or(0, |last| last + 1);
        (0..count as u8).map(|number| self.timbre_name(number)).collect()
    }

    pub fn patch_name(&self, patch: u8) -> String {
        let Patch { group, number, .. } = self.patches[usize::from(patch)];
        match group {
            0 | 1 => PRESETS[usize::from(64 * group + number % 64)].0.to_owned(),
            2 => self.timbre_name(number),
            _ => RHYTHM.get(usize::from(number)).map_or("", |drum| drum.0).to_owned(),
        }
    }

    pub fn translation(&self) -> PatchMap {
        let mut map = PatchMap { mirror_pan: true, ..PatchMap::identity() };
        for (mapped, &Patch { group, number, key_shift, bend_semitones, .. }) in
            map.programs.iter_mut().zip(&self.patches)
        {
            let program = match group {
                0 | 1 => Some(PRESETS[usize::from(64 * group + number % 64)].1),
                2 => program_by_name(&self.timbre_name(number)),
                _ => RHYTHM.get(usize::from(number)).map(|drum| drum.2),
            };
            let key_shift = key_shift.min(2 * NO_SHIFT) as i8 - NO_SHIFT as i8;
            *mapped = MappedProgram {
                program,
                key_shift,
                bend_semitones: Some(bend_semitones.min(24)),
                ..*mapped
            };
        }
        // The factory layout of the keys is the one that General MIDI later adopted.
        for (key, &[timbre, ..]) in
            map.drum_keys[FIRST_RHYTHM_KEY..].iter_mut().zip(&self.rhythm_keys)
        {
            match timbre {
                UNSET => {}
                ..64 => *key = drum_by_name(&self.timbre_name(timbre)),
                _ => *key = RHYTHM.get(usize::from(timbre - 64)).map(|drum| drum.1),
            }
        }
        map
    }
}
