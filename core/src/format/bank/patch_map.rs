//! The map layout: patch 4, and patch 1 of later games.

use std::sync::Arc;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::mt32;
use super::mt32_translation::Memory;
use super::parsed::Parsed;
use crate::error::{Result, error};
use crate::model::bank::midi::{MT32_WRITE, MappedProgram, MidiBank, PatchMap};
use crate::model::bank::{Instruments, gm_names};
use crate::model::message::data_bytes;

/// The start-up data follows: raw MIDI, with no deltas.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct MapRecord {
    /// The device's program for each of the game's; FFh is silent.
    pub programs: [u8; 128],
    pub key_shifts: [i8; 128],
    pub volume_adjusts: [i8; 128],
    /// The device's key for each drum key; FFh is silent.
    pub drum_keys: [u8; 128],
    pub drum_volume_adjust: i8,
    pub curve_of_program: [u8; 128],
    pub velocity_curves: [[u8; 128]; 4],
    pub start_up_bytes: U16,
}

impl MapRecord {
    fn map(&self) -> PatchMap {
        let unless_silent = |value: u8| (value < 128).then_some(value);
        PatchMap {
            programs: std::array::from_fn(|program| MappedProgram {
                program: unless_silent(self.programs[program]),
                key_shift: self.key_shifts[program],
                volume_adjust: self.volume_adjusts[program],
                curve: self.curve_of_program[program] & 3,
                bend_semitones: None,
            }),
            drum_keys: self.drum_keys.map(unless_silent),
            drum_volume_adjust: self.drum_volume_adjust,
            velocity_curves: self
                .velocity_curves
                .map(|curve| curve.map(|velocity| velocity.min(127))),
            mirror_pan: false,
        }
    }
}

/// The record, and the start-up data.
fn split(data: &[u8]) -> Option<(MapRecord, &[u8])> {
    let (record, start_up) = MapRecord::read_from_prefix(data).ok()?;
    (usize::from(record.start_up_bytes) == start_up.len()).then_some((record, start_up))
}

pub fn is_map(data: &[u8]) -> bool {
    split(data).is_some()
}

pub fn addresses_mt32(data: &[u8]) -> bool {
    let start_up = split(data).map_or(&[][..], |(_, start_up)| start_up);
    start_up.windows(MT32_WRITE.len()).any(|window| window == MT32_WRITE)
}

fn bank(data: &[u8]) -> Result<MidiBank> {
    let Some((record, start_up)) = split(data) else {
        return Err(error!(
            Malformed,
            "its size is not that of a patch map with its start-up data"
        ));
    };
    Ok(MidiBank {
        upload: messages(start_up),
        map: Some(Arc::new(record.map())),
        ..MidiBank::default()
    })
}

pub fn parse_for_mt32(data: &[u8]) -> Result<Parsed> {
    let bank = bank(data)?;
    let memory = Memory::after(&bank.upload);
    Ok(mt32::described(bank, &memory, 128))
}

pub fn parse_for_general_midi(data: &[u8]) -> Result<Parsed> {
    let bank = bank(data)?;
    let named = |(number, mapped): (u8, &MappedProgram)| {
        Some((number, gm_names::name(mapped.program?).to_owned()))
    };
    let mapped = bank.map.iter().flat_map(|map| &map.programs);
    let programs = (0..).zip(mapped).filter_map(named).collect();
    Ok((Instruments::Midi(Arc::new(bank)), programs))
}

/// Splits raw MIDI with running status into whole messages.
fn messages(mut data: &[u8]) -> Vec<Arc<[u8]>> {
    let mut messages = Vec::new();
    let mut running = None;
    while let Some(&first) = data.first() {
        let mut length = 1;
        match (first, running) {
            (0xF0, _) => {
                length += data[1..].iter().take_while(|&&byte| byte < 0x80).count();
                if data.get(length) == Some(&0xF7) {
                    messages.push(data[..=length].into());
                }
            }
            (0x80..0xF0, _) => running = Some(first),
            (..0x80, Some(status)) => {
                length = data_bytes(status).min(data.len());
                if length == data_bytes(status) && data[..length].is_ascii() {
                    messages.push([&[status], &data[..length]].concat().into());
                }
            }
            _ => {}
        }
        data = &data[length..];
    }
    messages
}

/// A map that changes nothing, with this start-up data.
pub fn write_identity(start_up: &[u8]) -> Vec<u8> {
    let same = std::array::from_fn(|number| number as u8);
    let record = MapRecord {
        programs: same,
        key_shifts: [0; 128],
        volume_adjusts: [0; 128],
        drum_keys: same,
        drum_volume_adjust: 0,
        curve_of_program: [0; 128],
        velocity_curves: [same; 4],
        start_up_bytes: (start_up.len() as u16).into(),
    };
    [record.as_bytes(), start_up].concat()
}
