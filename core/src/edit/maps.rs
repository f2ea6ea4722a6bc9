//! What can be changed in the banks of the MT-32 and General MIDI.

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Group, Look, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::bank::mt32::{offset_of_patch, offset_of_rhythm_key};
use crate::format::bank::mt32_translation::{FIRST_RHYTHM_KEY, NO_SHIFT, Patch};
use crate::format::bank::patch_map::MapRecord;

pub struct Map;
pub struct Mt32Dump;

fn program_groups(map: &mut Located<MapRecord>, program: usize) -> Vec<Group> {
    let entry = [
        map.optional("Program", move |map| &mut map.programs[program])
            .read_as(Reading::Words(&["Silent"])),
        map.number("Key shift", -48..=48, move |map| &mut map.key_shifts[program]),
        map.number("Volume", -127..=127, move |map| &mut map.volume_adjusts[program]),
        map.bits("Velocity curve", 3, move |map| &mut map.curve_of_program[program])
            .read_as(Reading::Words(&["1", "2", "3", "4"])),
    ];
    let curve = usize::from(map.record.curve_of_program[program] & 3);
    let points = (0..128).map(|velocity: usize| {
        map.number(format!("Velocity {velocity}"), 0..=127, move |map| {
            &mut map.velocity_curves[curve][velocity]
        })
    });
    vec![
        Group::new("Entry", Look::List, entry),
        Group::new(format!("Curve {}, for all that use it", curve + 1), Look::Bars, points),
    ]
}

impl Layout for Map {
    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let mut map = Located::<MapRecord>::read(&draft.data, 0)?;
        let key = usize::from(subject.key % 128);
        let groups = match subject.program {
            Some(program) => program_groups(&mut map, usize::from(program % 128)),
            None => {
                let sent = map
                    .optional("Sent as key", move |map| &mut map.drum_keys[key])
                    .read_as(Reading::Key);
                let volume = map.number("Volume", -127..=127, |map| &mut map.drum_volume_adjust);
                vec![
                    Group::new("Drum", Look::List, [sent]),
                    Group::new("Whole kit", Look::List, [volume]),
                ]
            }
        };
        Ok(Sheet { groups, commands: Vec::new() })
    }
}

fn patch_group(mut patch: Located<Patch>) -> Group {
    let key_shift = i32::from(patch.record.key_shift) - i32::from(NO_SHIFT);
    let fields = [
        patch
            .number("Timbres", 0..=3, |patch| &mut patch.group)
            .read_as(Reading::Words(&["A", "B", "Game's", "Rhythm"])),
        patch.number("Timbre", 0..=63, |patch| &mut patch.number),
        patch.custom("Key shift", -24..=24, key_shift, |patch, shift| {
            patch.key_shift = NO_SHIFT.saturating_add_signed(shift as i8)
        }),
        patch.number("Tuning", 0..=100, |patch| &mut patch.fine_tune),
        patch.number("Bend range", 0..=24, |patch| &mut patch.bend_semitones),
        patch.switch("Reverb", |patch| &mut patch.reverb),
    ];
    Group::new("Patch", Look::List, fields)
}

fn rhythm_group(mut key: Located<[u8; 4]>) -> Group {
    let fields = [
        key.number("Timbre", 0..=127, |[timbre, ..]| timbre),
        key.number("Level", 0..=100, |[_, level, ..]| level),
        key.number("Pan", 0..=14, |[.., pan, _]| pan),
        key.switch("Reverb", |[.., reverb]| reverb),
    ];
    Group::new("Rhythm key", Look::List, fields)
}

impl Layout for Mt32Dump {
    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let data = &draft.data;
        let missing = || cannot("leaves that as the MT-32 has it");
        let group = match subject.program {
            Some(patch) => patch_group(Located::read(
                data,
                offset_of_patch(data, patch.into()).ok_or_else(missing)?,
            )?),
            None => {
                let index = usize::from(subject.key).checked_sub(FIRST_RHYTHM_KEY);
                let at = index
                    .and_then(|index| offset_of_rhythm_key(data, index))
                    .ok_or_else(missing)?;
                rhythm_group(Located::read(data, at)?)
            }
        };
        Ok(Sheet { groups: vec![group], commands: Vec::new() })
    }
}
