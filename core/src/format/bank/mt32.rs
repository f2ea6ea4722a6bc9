//! The MT-32 dump layout of patch 1, and the same data inside an early `MT32.DRV`.

use std::sync::Arc;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::mt32_memory::{PATCH_BYTES, TIMBRE_BYTES, Written};
use super::mt32_translation::{DISPLAY, Memory, PATCHES, RHYTHM_KEYS, TIMBRE_SPACING, TIMBRES};
use super::parsed::{Parsed, SECOND_HALF};
use crate::error::{Result, ensure};
use crate::format::{Bytes, syx, text};
use crate::model::bank::Instruments;
use crate::model::bank::midi::{MidiBank, Mt32System, PatchMap, mt32_address, mt32_write};

const TEXT_BYTES: usize = 20;
const PATCHES_IN_HALF: usize = 48;
const HALF_BYTES: usize = PATCHES_IN_HALF * PATCH_BYTES;
const COMMON_BYTES: usize = 14;
const PARTIAL_BYTES: usize = 58;
const RHYTHM_KEY_BYTES: usize = 4;
const RESERVE_BYTES: usize = 9;
const RHYTHM_BYTES: usize = 64 * RHYTHM_KEY_BYTES + RESERVE_BYTES;
const RHYTHM_MARK: [u8; 2] = [0xDC, 0xBA];

const BASS_DRUM_REVERB: u32 = mt32_address([0x03, 0x01, 0x43]);
const PARTIAL_RESERVE: u32 = mt32_address([0x10, 0x00, 0x04]);

/// Sierra's drivers end every upload by writing here. What it is for is not known.
const LAST_ADDRESS: u32 = mt32_address([0x52, 0x00, 0x0A]);
const LAST_DATA: [u8; 6] = [0x16; 6];

type Text = [u8; TEXT_BYTES];

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Head {
    /// In a dump: shown after loading, while loading, and on quitting. A driver has the first two
    /// the other way round.
    texts: [Text; 3],
    volume: U16,
    default_reverb: u8,
    reverb_template: [u8; 11],
    reverb_modes: [u8; 11],
    reverb_times: [u8; 11],
    reverb_levels: [u8; 11],
}

/// The timbres follow. Then may come [`SECOND_HALF`] and 48 more patches, and [`RHYTHM_MARK`]
/// with the rhythm keys and the partial reserve.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct DumpHeader {
    head: Head,
    patches: [u8; HALF_BYTES],
    timbre_count: u8,
}

/// Where an early driver's data starts. Two zero bytes may come before its texts.
const OFFSET_IN_DRIVER: usize = 0x29;
const SMALL_DRIVER_BYTES: [usize; 3] = [1747, 1759, 1773];
const LARGE_DRIVER_BYTES: usize = 2771;

/// It comes after the MT-32 program for each of the game's 48.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SmallDriver {
    texts: [Text; 3],
    volume: U16,
    /// The one reverb setting is a whole SysEx message.
    reverb_header: [u8; 8],
    reverb: [u8; 3],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct LargeDriver {
    head: Head,
    code: [u8; 2235],
    patches: [u8; HALF_BYTES],
}

fn master_volume(stored: U16) -> u8 {
    stored.get().min(100) as u8
}

impl Head {
    fn system(&self) -> Mt32System {
        let preset = |i: usize| [self.reverb_modes[i], self.reverb_times[i], self.reverb_levels[i]];
        Mt32System {
            volume: master_volume(self.volume),
            default_reverb: self.default_reverb,
            reverbs: (0..self.reverb_modes.len()).map(preset).collect(),
        }
    }
}

/// What there is to upload, from either source.
#[derive(Default)]
struct Contents<'a> {
    /// Shown while loading, after it, and on quitting.
    texts: [Text; 3],
    patches: Vec<u8>,
    timbres: &'a [u8],
    more_patches: &'a [u8],
    rhythm: &'a [u8],
    /// The driver of 1988 opens with a write of its own, and has no last one.
    is_of_1988: bool,
}

/// Takes a block that starts with `mark` off the front of `rest`, if one is there.
fn optional_block<'a>(rest: &mut &'a [u8], mark: [u8; 2], length: usize) -> &'a [u8] {
    let found = rest.strip_prefix(&mark).and_then(|block| block.split_at_checked(length));
    let Some((block, after)) = found else { return &[] };
    *rest = after;
    block
}

fn split(data: &[u8]) -> Result<(Contents<'_>, Mt32System)> {
    let header: DumpHeader = data.record(0)?;
    let count = usize::from(header.timbre_count);
    ensure!(count <= 64, "it claims {count} timbres, and the MT-32 holds 64");
    let timbres = data.span(size_of::<DumpHeader>(), count * TIMBRE_BYTES)?;

    let mut rest = &data[size_of::<DumpHeader>() + timbres.len()..];
    let more_patches = optional_block(&mut rest, SECOND_HALF, HALF_BYTES);
    let rhythm = optional_block(&mut rest, RHYTHM_MARK, RHYTHM_BYTES);
    // Some Macintosh releases have one spare byte.
    ensure!(rest.len() <= 1, "{} bytes follow the end of the dump", rest.len());

    let [after, during, quitting] = header.head.texts;
    let texts = [during, after, quitting];
    let contents = Contents {
        texts,
        patches: header.patches.into(),
        timbres,
        more_patches,
        rhythm,
        is_of_1988: false,
    };
    Ok((contents, header.head.system()))
}

/// Where a dump has a patch, if it has that one.
pub fn offset_of_patch(data: &[u8], patch: usize) -> Option<usize> {
    let (contents, _) = split(data).ok()?;
    let Some(in_second_half) = patch.checked_sub(PATCHES_IN_HALF) else {
        return Some(size_of::<Head>() + patch * PATCH_BYTES);
    };
    let start = size_of::<DumpHeader>() + contents.timbres.len() + SECOND_HALF.len();
    let at = in_second_half * PATCH_BYTES;
    (at < contents.more_patches.len()).then_some(start + at)
}

/// Where a dump has a rhythm key, counted from the lowest.
pub fn offset_of_rhythm_key(data: &[u8], index: usize) -> Option<usize> {
    let (contents, _) = split(data).ok()?;
    let mark_bytes = if contents.more_patches.is_empty() { 0 } else { SECOND_HALF.len() };
    let before =
        size_of::<DumpHeader>() + contents.timbres.len() + mark_bytes + contents.more_patches.len();
    let at = index * RHYTHM_KEY_BYTES;
    (at + RESERVE_BYTES < contents.rhythm.len()).then_some(before + RHYTHM_MARK.len() + at)
}

pub fn is_dump(data: &[u8]) -> bool {
    split(data).is_ok()
}

/// A stricter test, for a file whose name says nothing.
pub fn looks_like_dump(data: &[u8]) -> bool {
    let is_printable = |byte: &u8| (0x20..0x80).contains(byte);
    split(data).is_ok_and(|(contents, _)| contents.texts.as_flattened().iter().all(is_printable))
}

pub fn is_early_driver(driver: &[u8]) -> bool {
    driver.len() == LARGE_DRIVER_BYTES || SMALL_DRIVER_BYTES.contains(&driver.len())
}

pub fn parse_dump(data: &[u8]) -> Result<Parsed> {
    let (contents, system) = split(data)?;
    Ok(contents.into_bank(system, None))
}

/// As the driver of 1988 loads a dump.
pub fn parse_first_half(data: &[u8]) -> Result<Parsed> {
    let (contents, system) = split(data)?;
    Ok(Contents { more_patches: &[], rhythm: &[], is_of_1988: true, ..contents }
        .into_bank(system, None))
}

pub fn parse_sysex(data: &[u8]) -> Result<Parsed> {
    let upload = Written::after(syx::messages(data).flatten()).upload();
    ensure!(!upload.is_empty(), "it writes nothing to the MT-32's memory");
    let memory = Memory::after(&upload);
    Ok(described(MidiBank { upload, ..MidiBank::default() }, &memory, 128))
}

fn without_padding(data: &[u8]) -> &[u8] {
    data.strip_prefix(&[0, 0]).unwrap_or(data)
}

pub fn parse_driver(driver: &[u8]) -> Result<Parsed> {
    ensure!(is_early_driver(driver), "no early MT32.DRV has {} bytes", driver.len());
    let data = &driver[OFFSET_IN_DRIVER..];
    if driver.len() == LARGE_DRIVER_BYTES {
        let LargeDriver { head, patches, .. } = without_padding(data).record(0)?;
        let contents =
            Contents { texts: head.texts, patches: patches.into(), ..Contents::default() };
        return Ok(contents.into_bank(head.system(), None));
    }

    let (programs, rest) = data.split_at(PATCHES_IN_HALF);
    let mut map = PatchMap::identity();
    for (mapped, &program) in map.programs.iter_mut().zip(programs) {
        mapped.program = (program < 128).then_some(program);
    }
    let SmallDriver { texts, volume, reverb, .. } = without_padding(rest).record(0)?;
    let system =
        Mt32System { volume: master_volume(volume), default_reverb: 0, reverbs: vec![reverb] };
    Ok(Contents { texts, ..Contents::default() }.into_bank(system, Some(map)))
}

impl Contents<'_> {
    /// One message for each patch and rhythm key, and five for each timbre, as Sierra sends them.
    fn upload(&self) -> Vec<Arc<[u8]>> {
        let mut upload = Vec::new();
        let mut write = |start: u32, data: &[u8], each: usize| {
            for (address, piece) in (start..).step_by(each).zip(data.chunks(each)) {
                upload.push(mt32_write(address, piece).collect());
            }
        };
        let [during, after, _] = &self.texts;
        let (keys, reserve) = self.rhythm.split_at(self.rhythm.len().saturating_sub(RESERVE_BYTES));

        if self.is_of_1988 {
            write(BASS_DRUM_REVERB, &[0], 1);
        }
        write(DISPLAY, during, TEXT_BYTES);
        write(PATCHES, &self.patches, PATCH_BYTES);
        for (address, timbre) in
            (TIMBRES..).step_by(TIMBRE_SPACING).zip(self.timbres.chunks(TIMBRE_BYTES))
        {
            let (common, partials) = timbre.split_at(COMMON_BYTES);
            write(address, common, COMMON_BYTES);
            write(address + COMMON_BYTES as u32, partials, PARTIAL_BYTES);
        }
        write(PATCHES + HALF_BYTES as u32, self.more_patches, PATCH_BYTES);
        write(RHYTHM_KEYS, keys, RHYTHM_KEY_BYTES);
        write(PARTIAL_RESERVE, reserve, RESERVE_BYTES);
        write(DISPLAY, after, TEXT_BYTES);
        if !self.is_of_1988 {
            write(LAST_ADDRESS, &LAST_DATA, LAST_DATA.len());
        }
        upload
    }

    fn into_bank(self, system: Mt32System, map: Option<PatchMap>) -> Parsed {
        let upload = self.upload();
        let [.., quitting] = &self.texts;
        let mut memory = Memory::after(&upload);
        memory.texts.push(text(quitting));

        let patches = (self.patches.len() + self.more_patches.len()) / PATCH_BYTES;
        let bank = MidiBank {
            upload,
            map: map.map(Arc::new),
            system: Some(system),
            ..MidiBank::default()
        };
        described(bank, &memory, patches.max(PATCHES_IN_HALF))
    }
}

/// Adds what the upload leaves in the unit's memory: names, and the translation to General MIDI.
pub(super) fn described(mut bank: MidiBank, memory: &Memory, programs: usize) -> Parsed {
    bank.translation = Some(Arc::new(memory.translation()));
    bank.texts = memory.texts.iter().filter(|text| !text.is_empty()).cloned().collect();
    bank.timbres = memory.timbre_names();

    let named = |program: u8| {
        let patch = match &bank.map {
            Some(map) => map.programs[usize::from(program)].program?,
            None => program,
        };
        Some((program, memory.patch_name(patch)))
    };
    let names = (0..programs as u8).filter_map(named).collect();
    (Instruments::Midi(Arc::new(bank)), names)
}

/// An MT-32 that has been sent nothing.
pub fn factory_settings() -> Parsed {
    described(MidiBank::default(), &Memory::after(&[]), 128)
}
