//! What each channel of an MT-32 plays, as messages change that.
//!
//! A part plays its own copy of a patch and its timbre. A program change makes the copy, and SysEx
//! can alter it. Nothing that is written to the memory is heard until it is copied.

use std::sync::Arc;

use zerocopy::IntoBytes;

use super::mt32::described;
use super::mt32_memory::{
    DataSet, PATCH_BYTES, SYSTEM, TIMBRE_BYTES, Written, patch_address, timbre_address,
};
use super::mt32_translation::{Memory, Patch, RHYTHM_KEYS};
use crate::model::bank::midi::{MidiBank, mt32_address};
use crate::model::message::cc;
use crate::model::{Action, Bank, BankKind, Message, PARTS};

/// Each part's copy of its patch, with its level and pan; and of its timbre.
const PART_PATCHES: u32 = mt32_address([0x03, 0, 0]);
const PART_PATCH_BYTES: usize = 16;
const PART_TIMBRES: u32 = mt32_address([0x04, 0, 0]);
/// The same, and the rhythm keys, as a message for one channel addresses them.
const CHANNEL_KEYS: u32 = mt32_address([0x01, 0, 0]);
const CHANNEL_TIMBRE: u32 = mt32_address([0x02, 0, 0]);
const PART_CHANNELS: u32 = SYSTEM + 13;
/// The group of the timbres that are in memory.
const MEMORY_GROUP: u8 = 2;

pub type Timbre = [u8; TIMBRE_BYTES];

#[derive(Clone, PartialEq)]
pub struct Tone {
    pub patch: [u8; PATCH_BYTES],
    /// `None` for one of the ROM's.
    pub timbre: Option<Timbre>,
}

impl Tone {
    fn of(patch: [u8; PATCH_BYTES], memory: &Written) -> Self {
        let [group, number, ..] = patch;
        let timbre =
            (group == MEMORY_GROUP).then(|| memory.read(timbre_address(number % 64), [0; _]));
        Self { patch, timbre }
    }

    pub fn stored(program: u8, memory: &Written) -> Self {
        let mut factory = [0; PATCH_BYTES];
        factory.copy_from_slice(Patch::of_factory(program.into()).as_bytes());
        Self::of(memory.read(patch_address(program), factory), memory)
    }

    /// Its place in memory, if it has a timbre of its own.
    pub fn timbre_number(&self) -> Option<u8> {
        self.timbre.map(|_| self.patch[1] % 64)
    }

    pub fn store(&self, program: u8, timbre_number: u8, memory: &mut Written) {
        let mut patch = self.patch;
        if let Some(timbre) = &self.timbre {
            patch[..2].copy_from_slice(&[MEMORY_GROUP, timbre_number]);
            memory.write(timbre_address(timbre_number), timbre);
        }
        memory.write(patch_address(program), &patch);
    }
}

pub struct Parts {
    /// As it is after a reset.
    first_memory: Written,
    pub memory: Written,
    pub programs: [u8; PARTS],
    /// `None` until a channel has made its copy.
    tones: [Option<Tone>; PARTS],
}

impl Parts {
    pub fn new(bank: &MidiBank, programs: [u8; PARTS]) -> Self {
        let memory = Written::after(bank.upload.iter().map(|message| &message[..]));
        Self { first_memory: memory.clone(), memory, programs, tones: Default::default() }
    }

    pub fn select(&mut self, channel: u8, program: u8) {
        self.programs[usize::from(channel)] = program;
        self.tones[usize::from(channel)] = Some(Tone::stored(program, &self.memory));
    }

    pub fn tone(&mut self, channel: u8) -> &mut Tone {
        let program = self.programs[usize::from(channel)];
        self.tones[usize::from(channel)].get_or_insert_with(|| Tone::stored(program, &self.memory))
    }

    /// A level and a pan come `out` as the controllers that set the same.
    fn alter_patch(
        &mut self,
        channel: u8,
        offset: usize,
        data: &[u8],
        out: &mut dyn FnMut(Message),
    ) {
        let mut patch = self.tone(channel).patch;
        for (at, &byte) in (offset..PART_PATCH_BYTES).zip(data) {
            match at {
                ..PATCH_BYTES => patch[at] = byte,
                8 => out(Action::Control(
                    cc::VOLUME,
                    (u32::from(byte.min(100)) * 127).div_ceil(100) as u8,
                )
                .on(channel)),
                9 => out(Action::Control(cc::PAN, 9 * byte.min(14)).on(channel)),
                _ => {}
            }
        }
        // Naming a timbre copies it afresh.
        let timbre = if offset < 2 {
            Tone::of(patch, &self.memory).timbre
        } else {
            self.tone(channel).timbre
        };
        *self.tone(channel) = Tone { patch, timbre };
    }

    /// The ROM's timbres are not known here, so a copy of one can only be replaced from its start.
    fn alter_timbre(&mut self, channel: u8, offset: usize, data: &[u8]) {
        let timbre = &mut self.tone(channel).timbre;
        if offset == 0 && data.len() > 10 {
            timbre.get_or_insert([0; _]);
        }
        for (cell, &byte) in timbre.iter_mut().flatten().skip(offset).zip(data) {
            *cell = byte;
        }
    }

    fn write_parts(&mut self, address: u32, data: &[u8], out: &mut dyn FnMut(Message)) {
        let channels = self.memory.read(PART_CHANNELS, [1, 2, 3, 4, 5, 6, 7, 8]);
        for (part, channel) in channels.into_iter().enumerate().filter(|&(_, channel)| channel < 16)
        {
            // What falls within this part's record of an area, and where.
            let piece = |area: u32, record_bytes: usize| {
                let (address, start) = (address as usize, area as usize + part * record_bytes);
                let offset = address.saturating_sub(start);
                let data = data.get(start.saturating_sub(address)..)?;
                (offset < record_bytes && !data.is_empty()).then_some((offset, data))
            };
            if let Some((offset, data)) = piece(PART_PATCHES, PART_PATCH_BYTES) {
                self.alter_patch(channel, offset, data, out);
            }
            if let Some((offset, data)) = piece(PART_TIMBRES, TIMBRE_BYTES) {
                self.alter_timbre(channel, offset, data);
            }
        }
    }

    pub fn obey(&mut self, message: DataSet, out: &mut dyn FnMut(Message)) {
        match message {
            DataSet::Reset => {
                self.memory = self.first_memory.clone();
                self.tones = Default::default();
            }
            DataSet::Memory { address, data } => {
                self.memory.write(address, data);
                self.write_parts(address, data, out);
            }
            DataSet::Channel { channel, address, data } => match address {
                ..CHANNEL_KEYS => self.alter_patch(channel, address as usize, data, out),
                CHANNEL_KEYS..CHANNEL_TIMBRE => {
                    self.memory.write(RHYTHM_KEYS + address - CHANNEL_KEYS, data)
                }
                _ => self.alter_timbre(channel, (address - CHANNEL_TIMBRE) as usize, data),
            },
        }
    }

    /// Each part's altered copy takes the place of its program, with a timbre that no other patch has.
    fn store_copies(&mut self) {
        for (tone, program) in self.tones.iter().zip(self.programs) {
            let Some(tone) =
                tone.as_ref().filter(|&tone| *tone != Tone::stored(program, &self.memory))
            else {
                continue;
            };
            let others = (0..128).filter(|&other| other != program);
            let taken: Vec<u8> = others
                .filter_map(|other| Tone::stored(other, &self.memory).timbre_number())
                .collect();
            let spare = (0..64).rev().find(|number| !taken.contains(number));
            tone.store(program, spare.or(tone.timbre_number()).unwrap_or(0), &mut self.memory);
        }
    }
}

impl Bank {
    /// With `bank`'s upload in place of its own. It has no form that can be stored.
    pub(super) fn with_upload(&self, bank: MidiBank) -> Self {
        let memory = Memory::after(&bank.upload);
        let source = bank.upload.concat().into();
        let (instruments, programs) = described(bank, &memory, 128);
        let kind = BankKind::Mt32SysEx;
        Self {
            kind,
            source,
            instruments,
            programs: programs.into(),
            labels: Default::default(),
            original: None,
            ..self.clone()
        }
    }

    /// What an MT-32 with this bank has after some SysEx, while its channels have these programs.
    /// `None` if that changes nothing. This is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn after_mt32_sysex(&self, bytes: &[u8], programs: [u8; PARTS]) -> Option<Self> {
        let own = self.midi()?;
        let mut parts = Parts::new(own, programs);
        for message in crate::format::syx::messages(bytes).flatten() {
            if let Some(Ok(message)) = DataSet::read(message) {
                parts.obey(message, &mut |_| {});
            }
        }
        parts.store_copies();
        let bank = MidiBank {
            upload: parts.memory.upload(),
            map: own.map.as_ref().map(Arc::clone),
            system: own.system.clone(),
            ..MidiBank::default()
        };
        (parts.memory != parts.first_memory).then(|| self.with_upload(bank))
    }
}
