//! The table of devices, and how a sound resource addresses each.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::error::{Error, error};

/// A machine or sound card that Sierra wrote a driver for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Device {
    /// AdLib: one OPL2.
    AdLib,
    /// Sound Blaster Pro: two OPL2s in stereo.
    SbPro,
    /// IBM PCjr: SN76496.
    Pcjr,
    /// Tandy 1000: NCR 8496.
    Tandy,
    /// The PC speaker.
    Speaker,
    /// Amiga: Paula.
    Amiga,
    /// Macintosh: an 8-bit software mixer.
    Mac,
    /// Apple IIgs: Ensoniq DOC.
    Iigs,
    /// Game Blaster: two SAA1099s.
    Cms,
    /// Roland MT-32: MIDI out, and a preview.
    Mt32,
    /// General MIDI: MIDI out, and a SoundFont or the built-in FM bank.
    Gm,
    /// Yamaha FB-01 and IBM Music Feature: MIDI out.
    Fb01,
    /// Casio MT-540 and CT-460: MIDI out.
    Casio,
    /// Digital effects and speech.
    Dac,
}

/// Devices that play the same parts of a sound. The numbers are written into exported clips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Fm = 0,
    Psg = 1,
    Speaker = 2,
    Sampled = 3,
    Iigs = 4,
    Cms = 5,
    Midi = 6,
    Dac = 7,
}

pub struct Info {
    id: &'static str,
    label: &'static str,
    pub family: Family,
    /// The device's bit in an SCI0 channel's play mask.
    pub mask: u8,
    /// The hardware lists of a multi-track sound that it plays, the best first.
    pub lists: &'static [u8],
    /// The voice budget, and the device channels that a multi-track sound can be given.
    pub voices: u8,
    pub channels: RangeInclusive<u8>,
}

const fn row(
    (id, label): (&'static str, &'static str),
    family: Family,
    (mask, lists): (u8, &'static [u8]),
    voices: u8,
    channels: RangeInclusive<u8>,
) -> Info {
    Info { id, label, family, mask, lists, voices, channels }
}

static TABLE: [Info; Device::ALL.len()] = [
    row(("adlib", "AdLib"), Family::Fm, (0x04, &[0x00]), 9, 0..=15),
    row(("sbpro", "Sound Blaster Pro"), Family::Fm, (0x04, &[0x00]), 9, 0..=15),
    row(("pcjr", "PCjr"), Family::Psg, (0x10, &[0x13]), 3, 1..=15),
    row(("tandy", "Tandy 1000"), Family::Psg, (0x10, &[0x13]), 3, 1..=15),
    row(("speaker", "PC speaker"), Family::Speaker, (0x20, &[0x12]), 1, 0..=15),
    row(("amiga", "Amiga"), Family::Sampled, (0x40, &[0x06]), 4, 0..=15),
    row(("mac", "Macintosh"), Family::Sampled, (0x40, &[0x06]), 4, 0..=15),
    row(("iigs", "Apple IIgs"), Family::Iigs, (0, &[]), 14, 0..=15),
    row(("cms", "Game Blaster"), Family::Cms, (0x04, &[0x09]), 12, 0..=15),
    row(("mt32", "MT-32 (preview)"), Family::Midi, (0x01, &[0x0C, 0x06]), 32, 1..=8),
    row(("gm", "General MIDI"), Family::Midi, (0x80, &[0x07, 0x0C]), 32, 1..=8),
    row(("fb01", "Yamaha FB-01"), Family::Midi, (0x02, &[0x00]), 8, 0..=15),
    row(("casio", "Casio"), Family::Midi, (0x08, &[]), 10, 0..=15),
    row(("dac", "Sampler"), Family::Dac, (0, &[]), 16, 0..=15),
];

impl Device {
    /// Every device.
    pub const ALL: &[Self] = &[
        Self::AdLib,
        Self::SbPro,
        Self::Pcjr,
        Self::Tandy,
        Self::Speaker,
        Self::Amiga,
        Self::Mac,
        Self::Iigs,
        Self::Cms,
        Self::Mt32,
        Self::Gm,
        Self::Fb01,
        Self::Casio,
        Self::Dac,
    ];

    pub(crate) fn info(self) -> &'static Info {
        &TABLE[self as usize]
    }

    /// The name used on the command line and in JSON, such as `adlib`.
    pub fn id(self) -> &'static str {
        self.info().id
    }

    /// The name to show to a musician.
    pub fn label(self) -> &'static str {
        self.info().label
    }

    /// True if the driver's output is MIDI for an outside synthesiser.
    pub fn sends_midi(self) -> bool {
        self.info().family == Family::Midi
    }

    /// False for the devices that send MIDI and have no preview.
    pub fn makes_audio(self) -> bool {
        !matches!(self, Self::Fb01 | Self::Casio)
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.id())
    }
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(id: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|device| device.id().eq_ignore_ascii_case(id));
        found.copied().ok_or_else(|| error!(Unsupported, "there is no device named {id}"))
    }
}
