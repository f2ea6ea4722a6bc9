//! The MT-32 dump layout of patch 1, and the same data inside an early `MT32.DRV`.

use std::sync::Arc;

use super::mt32_translation::{DISPLAY, Memory, PATCHES, RHYTHM_KEYS, TIMBRE_SPACING, TIMBRES};
use super::{Parsed, SECOND_HALF};
use crate::error::{Result, ensure};
use crate::format::{Bytes, text};
use crate::model::bank::Instruments;
use crate::model::bank::midi::{MidiBank, Mt32System, PatchMap, mt32_address, mt32_write};

const TEXT_BYTES: usize = 20;
const HEAD_BYTES: usize = 107;
const HALF_BYTES: usize = 48 * 8;
const TIMBRE_COUNT: usize = 491;
const TIMBRE_BYTES: usize = 246;
const RHYTHM_MARK: [u8; 2] = [0xDC, 0xBA];
const PARTIAL_RESERVE: u32 = mt32_address([0x10, 0x00, 0x04]);
/// Sierra's drivers end every upload with this write. What it is for is not known.
const LAST_WRITE: (u32, [u8; 6]) = (mt32_address([0x52, 0x00, 0x0A]), [0x16; 6]);

#[derive(Default)]
struct Dump<'a> {
    /// Shown while loading, after it, and on quitting.
    texts: [&'a [u8]; 3],
    patches: &'a [u8],
    timbres: &'a [u8],
    more_patches: &'a [u8],
    rhythm: &'a [u8],
}

fn split(data: &[u8]) -> Result<Dump<'_>> {
    let count = usize::from(data.byte(TIMBRE_COUNT)?);
    ensure!(count <= 64, "it claims {count} timbres, and the MT-32 holds 64");
    let timbres = data.span(TIMBRE_COUNT + 1, count * TIMBRE_BYTES)?;
    let mut rest = &data[TIMBRE_COUNT + 1 + timbres.len()..];
    let mut block = |mark: [u8; 2], length: usize| {
        let found = rest.strip_prefix(&mark).and_then(|block| block.split_at_checked(length));
        let block;
        (block, rest) = found.unwrap_or((&[], rest));
        block
    };
    let more_patches = block(SECOND_HALF, HALF_BYTES);
    let rhythm = block(RHYTHM_MARK, 64 * 4 + 9);
    // Some Macintosh releases have one spare byte.
    ensure!(rest.len() <= 1, "{} bytes follow the end of the dump", rest.len());
    let texts = [1, 0, 2].map(|index| &data[index * TEXT_BYTES..][..TEXT_BYTES]);
    Ok(Dump { texts, patches: &data[HEAD_BYTES..TIMBRE_COUNT], timbres, more_patches, rhythm })
}

pub fn is_dump(data: &[u8]) -> bool {
    split(data).is_ok()
}

pub fn is_early_driver(driver: &[u8]) -> bool {
    matches!(driver.len(), 1747 | 1759 | 1773 | 2771)
}

pub fn parse_dump(data: &[u8]) -> Result<Parsed> {
    Ok(split(data)?.into_bank(system(data)?, None))
}

/// The presets are stored by column: all the modes, then the times, then the levels.
fn system(head: &[u8]) -> Result<Mt32System> {
    let columns = head.span(74, 33)?;
    let reverbs =
        (0..11).map(|preset| [0, 11, 22].map(|column| columns[column + preset])).collect();
    Ok(Mt32System { volume: head.le16(60)?.min(100) as u8, default_reverb: head[62], reverbs })
}

pub fn parse_driver(driver: &[u8]) -> Result<Parsed> {
    ensure!(is_early_driver(driver), "no early MT32.DRV has {} bytes", driver.len());
    let has_patches = driver.len() == 2771;
    let head = &driver[if has_patches { 0x29 } else { 0x59 }..];
    let head = head.strip_prefix(&[0, 0]).unwrap_or(head);
    let dump = Dump {
        texts: [0, 1, 2].map(|index| &head[index * TEXT_BYTES..][..TEXT_BYTES]),
        ..Dump::default()
    };
    if has_patches {
        let patches = head.span(HEAD_BYTES + 2235, HALF_BYTES)?;
        return Ok(Dump { patches, ..dump }.into_bank(system(head)?, None));
    }
    let mut map = PatchMap::identity();
    for (mapped, &program) in map.programs.iter_mut().zip(&driver[0x29..0x59]) {
        mapped.program = (program < 128).then_some(program);
    }
    // The one reverb setting is a whole message, whose data follows eight bytes of header.
    let system = Mt32System {
        volume: head.le16(60)?.min(100) as u8,
        default_reverb: 0,
        reverbs: vec![head.array(62 + 8)?],
    };
    Ok(dump.into_bank(system, Some(map)))
}

impl Dump<'_> {
    /// One message for each patch and rhythm key, and five for each timbre, as Sierra sends them.
    fn upload(&self) -> Vec<Arc<[u8]>> {
        let mut upload = Vec::new();
        let mut write = |address: u32, data: &[u8], each: usize| {
            let pieces = (address..).step_by(each).zip(data.chunks(each));
            upload.extend(
                pieces.map(|(address, piece)| mt32_write(address, piece).collect::<Arc<[u8]>>()),
            );
        };
        write(DISPLAY, self.texts[0], TEXT_BYTES);
        write(PATCHES, self.patches, 8);
        for (address, timbre) in
            (TIMBRES..).step_by(TIMBRE_SPACING).zip(self.timbres.chunks(TIMBRE_BYTES))
        {
            write(address, &timbre[..14], 14);
            write(address + 14, &timbre[14..], 58);
        }
        write(PATCHES + HALF_BYTES as u32, self.more_patches, 8);
        let (keys, reserve) = self.rhythm.split_at(self.rhythm.len().saturating_sub(9));
        write(RHYTHM_KEYS, keys, 4);
        write(PARTIAL_RESERVE, reserve, 9);
        write(DISPLAY, self.texts[1], TEXT_BYTES);
        write(LAST_WRITE.0, &LAST_WRITE.1, 6);
        upload
    }

    fn into_bank(self, system: Mt32System, map: Option<PatchMap>) -> Parsed {
        let upload = self.upload();
        let mut memory = Memory::after(&upload);
        memory.texts.push(text(self.texts[2]));
        let programs = ((self.patches.len() + self.more_patches.len()) / 8).max(48);
        bank(
            MidiBank {
                upload,
                map: map.map(Arc::new),
                system: Some(system),
                ..MidiBank::default()
            },
            &memory,
            programs,
        )
    }
}

/// Adds what the upload leaves in the unit's memory: names, and the translation to General MIDI.
pub(super) fn bank(mut bank: MidiBank, memory: &Memory, programs: usize) -> Parsed {
    bank.translation = Some(Arc::new(memory.translation()));
    bank.texts = memory.texts.iter().filter(|text| !text.is_empty()).cloned().collect();
    bank.timbres = memory.timbre_names();
    let patch = |program: u8| {
        bank.map.as_ref().map_or(Some(program), |map| map.programs[usize::from(program)].program)
    };
    let names = (0..programs as u8)
        .filter_map(|program| Some((program, memory.patch_name(patch(program)?))))
        .collect();
    (Instruments::Midi(Arc::new(bank)), names)
}

/// An MT-32 that has been sent nothing.
pub fn factory_settings() -> Parsed {
    bank(MidiBank::default(), &Memory::after(&[]), 128)
}
