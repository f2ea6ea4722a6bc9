//! The map layout: patch 4, and patch 1 of later games.

use std::sync::Arc;

use super::mt32_translation::Memory;
use super::{Parsed, mt32};
use crate::error::{Result, ensure};
use crate::format::Bytes;
use crate::model::bank::midi::{MT32_WRITE, MappedProgram, MidiBank, PatchMap};
use crate::model::bank::{Instruments, gm_names};
use crate::model::message::data_bytes;

const START_UP: usize = 1155;

pub fn is_map(data: &[u8]) -> bool {
    data.le16(START_UP - 2).is_ok_and(|length| data.len() == START_UP + length)
}

pub fn addresses_mt32(data: &[u8]) -> bool {
    is_map(data) && data[START_UP..].windows(MT32_WRITE.len()).any(|window| window == MT32_WRITE)
}

pub fn parse(data: &[u8], for_mt32: bool) -> Result<Parsed> {
    ensure!(is_map(data), "its size is not that of a patch map with its start-up data");
    let unless_silent = |value: u8| (value < 128).then_some(value);
    let map = PatchMap {
        programs: std::array::from_fn(|i| MappedProgram {
            program: unless_silent(data[i]),
            key_shift: data[128 + i] as i8,
            volume_adjust: data[256 + i] as i8,
            curve: data[513 + i] & 3,
            bend_semitones: None,
        }),
        drum_keys: std::array::from_fn(|key| unless_silent(data[384 + key])),
        drum_volume_adjust: data[512] as i8,
        velocity_curves: std::array::from_fn(|curve| {
            std::array::from_fn(|i| data[641 + 128 * curve + i].min(127))
        }),
        mirror_pan: false,
    };
    let upload = messages(&data[START_UP..]);
    if for_mt32 {
        let memory = Memory::after(&upload);
        return Ok(mt32::bank(
            MidiBank { upload, map: Some(Arc::new(map)), ..MidiBank::default() },
            &memory,
            128,
        ));
    }
    let named = |(number, mapped): (u8, &MappedProgram)| {
        Some((number, gm_names::name(mapped.program?).to_owned()))
    };
    let programs = (0..).zip(&map.programs).filter_map(named).collect();
    Ok((
        Instruments::Midi(Arc::new(MidiBank {
            upload,
            map: Some(Arc::new(map)),
            ..MidiBank::default()
        })),
        programs,
    ))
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
