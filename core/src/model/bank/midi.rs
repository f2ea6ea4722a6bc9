//! What Sierra's drivers send to an outside synthesiser, and how they bend notes to suit it.

use std::sync::Arc;

use crate::model::sci0_version::CasioModel;

/// How one program of the game reaches the device.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MappedProgram {
    /// `None` is silent.
    pub program: Option<u8>,
    pub key_shift: i8,
    pub volume_adjust: i8,
    pub curve: u8,
    /// Known only for a translated MT-32 patch.
    pub bend_semitones: Option<u8>,
}

#[derive(Debug)]
pub struct PatchMap {
    pub programs: [MappedProgram; 128],
    pub drum_keys: [Option<u8>; 128],
    pub drum_volume_adjust: i8,
    pub velocity_curves: [[u8; 128]; 4],
    /// The MT-32 pans the opposite way from General MIDI.
    pub mirror_pan: bool,
}

impl PatchMap {
    pub fn identity() -> Self {
        Self {
            programs: std::array::from_fn(|i| MappedProgram {
                program: Some(i as u8),
                ..MappedProgram::default()
            }),
            drum_keys: std::array::from_fn(|key| Some(key as u8)),
            drum_volume_adjust: 0,
            velocity_curves: [std::array::from_fn(|velocity| velocity as u8); 4],
            mirror_pan: false,
        }
    }
}

/// The parts of an MT-32 dump that the driver uses while it plays.
#[derive(Clone, Debug)]
pub struct Mt32System {
    pub volume: u8,
    pub default_reverb: u8,
    /// Mode, time and level.
    pub reverbs: Vec<[u8; 3]>,
}

#[derive(Debug, Default)]
pub struct MidiBank {
    /// Whole messages, to be sent in order before the first note.
    pub upload: Vec<Arc<[u8]>>,
    /// The driver's map, in the banks that have one.
    pub map: Option<Arc<PatchMap>>,
    /// From the MT-32, once it has had the upload, to General MIDI.
    pub translation: Option<Arc<PatchMap>>,
    pub system: Option<Mt32System>,
    pub texts: Vec<String>,
    pub timbres: Vec<String>,
}

/// Data Set 1 for the MT-32's default device number.
pub const MT32_WRITE: [u8; 5] = [0xF0, 0x41, 0x10, 0x16, 0x12];

/// An MT-32 address, whose three bytes hold seven bits each, as one number.
pub const fn mt32_address([high, middle, low]: [u8; 3]) -> u32 {
    (high as u32) << 14 | (middle as u32) << 7 | low as u32
}

/// The bytes of a message that writes `data` to the MT-32.
pub fn mt32_write(address: u32, data: &[u8]) -> impl Iterator<Item = u8> {
    let body =
        [14, 7, 0].map(|shift| (address >> shift) as u8).into_iter().chain(data.iter().copied());
    let body = body.map(|byte| byte & 127);
    let checksum = checksum(body.clone());
    MT32_WRITE.into_iter().chain(body).chain([checksum, 0xF7])
}

/// Roland's and Yamaha's: it brings the sum to a multiple of 128.
pub fn checksum(bytes: impl Iterator<Item = u8>) -> u8 {
    bytes.fold(0, u8::wrapping_sub) & 127
}

/// The bytes of an FB-01 message on system channel 0.
pub fn fb01_message(body: &[u8]) -> impl Iterator<Item = u8> {
    [0xF0, 0x43, 0x75, 0x00].into_iter().chain(body.iter().copied()).chain([0xF7])
}

/// SCI0's patch 4 or 7.
#[derive(Clone, Debug)]
pub struct CasioBank {
    /// The game's bank for the other model, where the driver may be changed to that.
    pub other: Option<(CasioModel, Arc<CasioBank>)>,
    /// For each program a tone, and a key that every note plays, or 0.
    pub programs: Vec<(u8, u8)>,
    /// For the keys from 35 up.
    pub drum_keys: Vec<u8>,
}

impl CasioBank {
    pub fn of(&self, model: CasioModel) -> &Self {
        self.other.as_ref().filter(|(other, _)| *other == model).map_or(self, |(_, bank)| bank)
    }

    pub fn drum_key(&self, key: u8) -> Option<u8> {
        self.drum_keys.get(usize::from(key.checked_sub(35)?)).copied().filter(|&key| key < 128)
    }
}

/// The address and the data of such a message.
#[cfg(feature = "mt32")]
pub fn mt32_written(message: &[u8]) -> Option<(u32, &[u8])> {
    let [high, middle, low, data @ .., _checksum, 0xF7] = message.strip_prefix(&MT32_WRITE)? else {
        return None;
    };
    Some((mt32_address([*high, *middle, *low]), data))
}
