//! The known images, and where each control image keeps its tables. The hashes and offsets are
//! those that the Munt project publishes.

pub const KIB: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Model {
    /// An MT-32 with firmware 1.x.
    First,
    /// An MT-32 with firmware 2.x.
    Second,
    Cm32l,
}

impl Model {
    pub fn control_bytes(self) -> usize {
        if self == Self::Second { 128 * KIB } else { 64 * KIB }
    }

    pub fn pcm_bytes(self) -> usize {
        if self == Self::Cm32l { 1024 * KIB } else { 512 * KIB }
    }
}

pub struct Version {
    pub name: &'static str,
    pub model: Model,
    pub sha1: &'static str,
    /// The offsets of the partial reserves, the parameters' limits and the rhythm keys.
    pub reserves: usize,
    pub limits: usize,
    pub rhythm_keys: usize,
}

const fn version(
    name: &'static str,
    model: Model,
    sha1: &'static str,
    [reserves, limits, rhythm_keys]: [usize; 3],
) -> Version {
    Version { name, model, sha1, reserves, limits, rhythm_keys }
}

/// The one layout that the synthesiser reads.
pub const WANTED: &Version = &VERSIONS[0];

/// The best first.
#[rustfmt::skip]
pub const VERSIONS: [Version; 12] = [
    version("CM-32L 1.02",      Model::Cm32l,  "a439fbb390da38cada95a7cbb1d6ca199cd66ef8", [0x4F93, 0x48CB, 0x8580]),
    version("CM-32L 1.00",      Model::Cm32l,  "73683d585cd6948cc19547942ca0e14a0319456d", [0x4F65, 0x48A1, 0x8580]),
    version("CM-32LN 1.00",     Model::Cm32l,  "dc1c5b1b90a4646d00f7daf3679733c7badc7077", [0x4EC7, 0x47FF, 0x8580]),
    version("MT-32 2.07",       Model::Second, "47b52adefedaec475c925e54340e37673c11707c", [0x4F81, 0x48B9, 0x8580]),
    version("MT-32 2.06",       Model::Second, "2869cf4c235d671668cfcb62415e2ce8323ad4ed", [0x4F69, 0x48A5, 0x8580]),
    version("MT-32 2.04",       Model::Second, "2c16432b6c73dd2a3947cba950a0f4c19d6180eb", [0x4F5D, 0x4899, 0x8580]),
    version("MT-32 2.03",       Model::Second, "5837064c9df4741a55f7c4d8787ac158dff2d3ce", [0x4F49, 0x4885, 0x8580]),
    version("MT-32 1.07",       Model::First,  "b083518fffb7f66b03c23b7eb4f868e62dc5a987", [0x57B1, 0x51F4, 0x73FE]),
    version("MT-32 1.06",       Model::First,  "a553481f4e2794c10cfe597fef154eef0d8257de", [0x57D9, 0x521C, 0x7414]),
    version("MT-32 1.05",       Model::First,  "e17a3a6d265bf1fa150312061134293d2b58288c", [0x57C7, 0x520A, 0x7414]),
    version("MT-32 1.04",       Model::First,  "5a5cb5a77d7d55ee69657c2f870416daed52dea7", [0x57C7, 0x520A, 0x73A6]),
    version("MT-32 Blue Ridge", Model::First,  "7b8c2a5ddb42fd0732e2f22b3340dcf5360edf92", [0x57E5, 0x5228, 0x741C]),
];

/// It is also the first half of the CM-32L's.
pub const MT32_PCM: &str = "f6b1eebc4b2d200ec6d3d21d51325d5b48c60252";
pub const MT32_PCM_HALVES: [&str; 2] =
    ["3a1e19b0cd4036623fd1d1d11f5f25995585962b", "2cadb99d21a6a4a6f5b61b6218d16e9b43f61d01"];
pub const CM32L_PCM: &str = "289cc298ad532b702461bfc738009d9ebe8025ea";
pub const CM32L_PCM_HALVES: [&str; 2] = [MT32_PCM, "3ad889fde5db5b6437cbc2eb6e305312fec3df93"];

pub const WAVE_BYTES: usize = 4;
pub const RHYTHM_KEY_COUNT: usize = 85;
/// From the reserves, to the parts' first programs and pans.
pub const TO_PROGRAMS: usize = 9;
pub const TO_PANS: usize = 27;

/// A table of pointers to timbres.
pub struct Group {
    pub pointers: usize,
    pub count: usize,
    /// It is added to each pointer.
    pub base: usize,
    pub is_packed: bool,
}

/// The offsets of the greatest value that each parameter can have.
pub struct Limits {
    pub rhythm: usize,
    pub patch: usize,
    pub system: usize,
    pub timbre: usize,
}

impl Version {
    pub fn waves(&self) -> std::ops::Range<usize> {
        let start = if self.model == Model::First { 0x3000 } else { 0x8100 };
        let count = if self.model == Model::Cm32l { 256 } else { 128 };
        start..start + count * WAVE_BYTES
    }

    /// Timbres A, timbres B and the rhythm timbres.
    pub fn groups(&self) -> [Group; 3] {
        let whole = |pointers, base| Group { pointers, count: 64, base, is_packed: false };
        let packed = |pointers, count, base| Group { pointers, count, base, is_packed: true };
        match self.model {
            Model::First => [whole(0x8000, 0), whole(0xC000, 0x4000), packed(0x3200, 30, 0)],
            _ => [packed(0x8000, 64, 0x8000), packed(0x8080, 64, 0x8000), packed(0x8500, 64, 0)],
        }
    }

    pub fn limits(&self) -> Limits {
        let at = self.limits;
        match self.model {
            Model::First => {
                Limits { timbre: at, rhythm: at + 72, patch: at + 84, system: at + 100 }
            }
            _ => Limits { rhythm: at, patch: at + 4, system: at + 29, timbre: at + 52 },
        }
    }
}
