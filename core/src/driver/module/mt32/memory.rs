//! What a bank's upload leaves in the module's memory, in a form that `moont` plays rightly.

use zerocopy::IntoBytes;

use crate::format::bank::mt32_memory::{Written, timbre_address};
use crate::format::bank::mt32_translation::{PATCHES, RHYTHM_KEYS};
use crate::format::rom::control::{self, FIRST_RHYTHM_TIMBRE, RhythmKey};
use crate::format::rom::timbre::Timbre;
use crate::format::rom::versions::{RHYTHM_KEY_COUNT, WANTED};
use crate::model::Roms;
use crate::model::bank::midi::{MidiBank, mt32_address, mt32_write};

pub const MASTER_TUNE: u32 = mt32_address([0x10, 0x00, 0x00]);
pub const RESERVES: u32 = mt32_address([0x10, 0x00, 0x04]);
const MEMORY_TIMBRES: u8 = 64;
const PATCH_MEMORY_BYTES: u32 = 128 * 8;
/// The two hi-hats, which cut each other short, and the one that means "off".
const SPECIAL_RHYTHM_TIMBRES: [u8; 3] = [70, 71, 127];

pub struct Memory(Written);

impl Memory {
    pub fn after(bank: &MidiBank) -> Self {
        Self(Written::after(bank.upload.iter().map(|message| &message[..])))
    }

    /// `bytes` are what is there before.
    pub fn read<const N: usize>(&self, address: u32, bytes: [u8; N]) -> [u8; N] {
        self.0.read(address, bytes)
    }

    fn timbre(&self, number: u8) -> Timbre {
        let bytes = self.read(timbre_address(number), [0; size_of::<Timbre>()]);
        let timbre: Timbre = zerocopy::transmute!(bytes);
        timbre.made_safe()
    }

    /// The messages that put all this into a fresh module.
    pub fn messages(&self, roms: &Roms) -> Vec<Vec<u8>> {
        let mut keys = control::rhythm_keys(&roms.control, WANTED).unwrap_or([[127; 4]; _]);
        for (address, key) in (RHYTHM_KEYS..).step_by(size_of::<RhythmKey>()).zip(&mut keys) {
            *key = self.read(address, *key);
        }
        let copies = lend_rhythm_timbres(&mut keys);
        let timbres = (0..MEMORY_TIMBRES).map(|number| (number, number)).chain(copies);
        let write_timbre =
            |(from, to)| mt32_write(timbre_address(to), self.timbre(from).as_bytes()).collect();

        let mut messages: Vec<Vec<u8>> = timbres.map(write_timbre).collect();
        messages.push(mt32_write(RHYTHM_KEYS, keys.as_flattened()).collect());
        for area in [
            PATCHES..PATCHES + PATCH_MEMORY_BYTES,
            MASTER_TUNE..MASTER_TUNE + 1,
            RESERVES..RESERVES + 9,
        ] {
            messages.extend(
                self.0.within(area).map(|(address, byte)| mt32_write(address, &[byte]).collect()),
            );
        }
        messages
    }
}

/// `moont` is silent for a rhythm key that names a timbre in memory, as many games' keys do. Each
/// such timbre takes the place of a rhythm timbre: an unused one, or else the one of the highest
/// keys. Returns what is to be copied where.
fn lend_rhythm_timbres(keys: &mut [RhythmKey; RHYTHM_KEY_COUNT]) -> Vec<(u8, u8)> {
    let mut places: Vec<u8> = (FIRST_RHYTHM_TIMBRE..128)
        .filter(|place| !SPECIAL_RHYTHM_TIMBRES.contains(place))
        .collect();
    places.sort_by_key(|&place| keys.iter().position(|key| key[0] == place).unwrap_or(usize::MAX));

    let mut copies: Vec<(u8, u8)> = Vec::new();
    for &[timbre, ..] in keys.iter().filter(|key| key[0] < FIRST_RHYTHM_TIMBRE) {
        if copies.iter().all(|&(from, _)| from != timbre) {
            copies.extend(places.pop().map(|place| (timbre, place)));
        }
    }
    for [timbre, ..] in keys {
        if copies.iter().any(|(_, place)| place == timbre) {
            *timbre = 127;
        } else if let Some(&(_, place)) = copies.iter().find(|(from, _)| from == timbre) {
            *timbre = place;
        }
    }
    copies
}
