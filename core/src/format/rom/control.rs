//! Any control image, brought into the layout of CM-32L 1.02.

use std::ops::Range;

use super::timbre::Timbre;
use super::versions::{Group, RHYTHM_KEY_COUNT, TO_PANS, TO_PROGRAMS, Version, WANTED, WAVE_BYTES};
use crate::error::{Result, ensure};
use crate::format::{Bytes, put};

/// Where the timbres go.
const MELODIC_ROOM: Range<usize> = 0x8700..0x10000;
const RHYTHM_ROOM: Range<usize> = 0x0100..0x4800;
const PARTIALS: u32 = 32;
/// A wave's address and length are counted in blocks of 2,048 samples.
const PCM_BLOCKS: usize = 256;
/// The greatest value of each parameter. The synthesiser uses some as indices, so these are never
/// taken from an image.
pub const RHYTHM_LIMITS: [u8; 4] = [127, 100, 14, 1];
pub const PATCH_LIMITS: [u8; 10] = [3, 63, 48, 100, 24, 3, 1, 0, 100, 14];
pub const SYSTEM_LIMITS: [u8; 23] =
    [127, 3, 7, 7, 32, 32, 32, 32, 32, 32, 32, 32, 32, 16, 16, 16, 16, 16, 16, 16, 16, 16, 100];
/// The common part, and one partial.
const TIMBRE_LIMIT_BYTES: usize = 72;
/// A rhythm key's timbre is one of the 64 in memory below this, and one of the ROM's from it.
pub const FIRST_RHYTHM_TIMBRE: u8 = 64;

/// Its timbre, level, pan and reverb switch.
pub type RhythmKey = [u8; 4];

fn timbres(image: &[u8], group: &Group) -> Result<Vec<Timbre>> {
    let timbre = |index: usize| {
        let at = group.base + image.le16(group.pointers + 2 * index)?;
        if group.is_packed { Timbre::unpack(image, at) } else { image.record(at) }
    };
    (0..group.count).map(timbre).collect()
}

pub fn rhythm_keys(image: &[u8], version: &Version) -> Result<[RhythmKey; RHYTHM_KEY_COUNT]> {
    image.record(version.rhythm_keys)
}

/// True if the tables make sense where that version has them.
pub fn has_layout_of(image: &[u8], version: &Version) -> bool {
    let check = || -> Result<bool> {
        let limits = version.limits();
        let has_limits = image.span(limits.patch, 4)? == &PATCH_LIMITS[..4]
            && image.span(limits.system, 4)? == &SYSTEM_LIMITS[..4];
        let reserved: u32 =
            image.span(version.reserves, 9)?.iter().map(|&count| u32::from(count)).sum();
        let is_a_key = |key: &RhythmKey| {
            key[0] >= FIRST_RHYTHM_TIMBRE
                && key.iter().zip(RHYTHM_LIMITS).all(|(&value, limit)| value <= limit)
        };
        let has_keys = rhythm_keys(image, version)?.iter().all(is_a_key);
        let mut has_names = true;
        for group in version.groups() {
            let is_named =
                |timbre: &Timbre| timbre.common.name.iter().all(|byte| (0x20..0x80).contains(byte));
            has_names &= timbres(image, &group)?.iter().all(is_named);
        }
        Ok(has_limits && reserved <= PARTIALS && has_keys && has_names)
    };
    image.len() == version.model.control_bytes() && check().unwrap_or(false)
}

/// Packs timbres into the start of `room`. Those that are alike are stored once.
fn store(out: &mut [u8], group: &Group, timbres: &[Timbre], room: &mut Range<usize>) -> Result<()> {
    let mut stored: Vec<(Vec<u8>, usize)> = Vec::new();
    for index in 0..group.count {
        let packed =
            timbres.get(index).map_or(Timbre::silent(), |timbre| timbre.made_safe()).packed();
        let known = stored.iter().find(|(bytes, _)| *bytes == packed).map(|&(_, at)| at);
        let at = known.unwrap_or(room.start);
        if known.is_none() {
            ensure!(packed.len() <= room.len(), "its timbres do not fit the memory of a CM-32L");
            out[at..][..packed.len()].copy_from_slice(&packed);
            room.start += packed.len();
            stored.push((packed, at));
        }
        put(out, group.pointers + 2 * index, &((at - group.base) as u16).to_le_bytes());
    }
    Ok(())
}

fn copy_timbres(out: &mut [u8], image: &[u8], version: &Version) -> Result<()> {
    let [a, b, rhythm] = version.groups();
    let [wanted_a, wanted_b, wanted_rhythm] = WANTED.groups();
    let mut room = MELODIC_ROOM;
    store(out, &wanted_a, &timbres(image, &a)?, &mut room)?;
    store(out, &wanted_b, &timbres(image, &b)?, &mut room)?;
    // A key that is off has the last rhythm timbre, which the synthesiser would play.
    let mut drums = timbres(image, &rhythm)?;
    drums.truncate(wanted_rhythm.count - 1);
    store(out, &wanted_rhythm, &drums, &mut { RHYTHM_ROOM })
}

/// The MT-32 ignores the bit that chooses the CM-32L's second 128 waves, so it has the first twice.
fn copy_waves(out: &mut [u8], image: &[u8], version: &Version) -> Result<()> {
    let waves = image.span(version.waves().start, version.waves().len())?;
    for wave in waves.chunks(WAVE_BYTES) {
        let blocks = 1 << (wave[1] >> 4 & 7);
        ensure!(
            usize::from(wave[0]) + blocks <= PCM_BLOCKS,
            "one of its waves lies outside the PCM image"
        );
    }
    for copy in out[WANTED.waves()].chunks_mut(waves.len()) {
        copy.copy_from_slice(waves);
    }
    Ok(())
}

pub fn convert(image: &[u8], version: &Version) -> Result<Vec<u8>> {
    let mut out = vec![0; WANTED.model.control_bytes()];
    copy_waves(&mut out, image, version)?;
    copy_timbres(&mut out, image, version)?;
    put(&mut out, WANTED.rhythm_keys, &rhythm_keys(image, version)?);

    let programs: [u8; 8] = image.array(version.reserves + TO_PROGRAMS)?;
    let pans: [u8; 9] = image.array(version.reserves + TO_PANS)?;
    put(&mut out, WANTED.reserves, &image.array::<9>(version.reserves)?);
    put(&mut out, WANTED.reserves + TO_PROGRAMS, &programs.map(|program| program.min(127)));
    put(&mut out, WANTED.reserves + TO_PANS, &pans.map(|pan| pan.min(14)));

    let limits = WANTED.limits();
    put(&mut out, limits.rhythm, &RHYTHM_LIMITS);
    put(&mut out, limits.patch, &PATCH_LIMITS);
    put(&mut out, limits.system, &SYSTEM_LIMITS);
    put(&mut out, limits.timbre, &image.array::<TIMBRE_LIMIT_BYTES>(version.limits().timbre)?);
    Ok(out)
}
