//! What GM, GM2, GS and XG files say by SysEx.

use arrayvec::ArrayVec;

/// The kind of module that a reset is meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    Gm,
    Gm2,
    Gs,
    Xg,
}

/// A message that no channel message of MIDI stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// For every channel.
    Reset(Standard),
    /// For every channel, from 0 to 127.
    MasterVolume(u8),
    /// Whether the message's channel plays drums.
    Drums(bool),
    /// A part's Voices setting: controller 4Bh, even where that has come to mean decay time.
    Voices(u8),
}

const UNIVERSAL: u8 = 0x7E;
const UNIVERSAL_REAL_TIME: u8 = 0x7F;
const ROLAND: u8 = 0x41;
const YAMAHA: u8 = 0x43;

/// GS numbers its parts with channel 10 first.
const GS_CHANNELS: [u8; 16] = [9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];

impl System {
    /// A message and its channel. The leading F0h may be missing, as it is in a file.
    pub fn from_sysex(bytes: &[u8]) -> Option<(Self, u8)> {
        let body = bytes.strip_prefix(&[0xF0]).unwrap_or(bytes);
        let for_all = |system| Some((system, 0));
        match *body {
            [UNIVERSAL, _, 0x09, 0x01, ..] => for_all(Self::Reset(Standard::Gm)),
            [UNIVERSAL, _, 0x09, 0x03, ..] => for_all(Self::Reset(Standard::Gm2)),
            [ROLAND, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7F, 0 | 1, ..] => {
                for_all(Self::Reset(Standard::Gs))
            }
            [YAMAHA, 0x10..0x20, 0x4C, 0, 0, 0x7E | 0x7F, 0, ..] => {
                for_all(Self::Reset(Standard::Xg))
            }
            [UNIVERSAL_REAL_TIME, _, 0x04, 0x01, _, volume @ ..128, ..]
            | [ROLAND, _, 0x42, 0x12, 0x40, 0x00, 0x04, volume @ ..128, ..]
            | [YAMAHA, 0x10..0x20, 0x4C, 0, 0, 0x04, volume @ ..128, ..] => {
                for_all(Self::MasterVolume(volume))
            }
            [ROLAND, _, 0x42, 0x12, 0x40, part @ 0x10..0x20, 0x15, mode, ..] => {
                Some((Self::Drums(mode != 0), GS_CHANNELS[usize::from(part & 15)]))
            }
            [YAMAHA, 0x10..0x20, 0x4C, 0x08, channel @ ..16, 0x07, mode, ..] => {
                Some((Self::Drums(mode != 0), channel))
            }
            _ => None,
        }
    }

    /// From F0h to F7h, for those that SysEx can say.
    pub fn to_sysex(self, channel: u8) -> Option<ArrayVec<u8, 11>> {
        let gs = |part: u8, address: u8, value: u8| {
            let sum = 0x40 + u32::from(part) + u32::from(address) + u32::from(value);
            let checksum = (sum.wrapping_neg() % 128) as u8;
            [ROLAND, 0x10, 0x42, 0x12, 0x40, part, address, value, checksum]
        };
        let part = GS_CHANNELS.iter().position(|&known| known == channel)? as u8;
        let body: &[u8] = match self {
            Self::Reset(Standard::Gm) => &[UNIVERSAL, 0x7F, 0x09, 0x01],
            Self::Reset(Standard::Gm2) => &[UNIVERSAL, 0x7F, 0x09, 0x03],
            Self::Reset(Standard::Gs) => &gs(0, 0x7F, 0),
            Self::Reset(Standard::Xg) => &[YAMAHA, 0x10, 0x4C, 0, 0, 0x7E, 0],
            Self::MasterVolume(volume) => &[UNIVERSAL_REAL_TIME, 0x7F, 0x04, 0x01, 0, volume],
            Self::Drums(plays_drums) => &gs(0x10 | part, 0x15, plays_drums.into()),
            Self::Voices(_) => return None,
        };
        Some([0xF0].iter().chain(body).chain(&[0xF7]).copied().collect())
    }

    /// False for those that belong to one channel.
    pub fn is_for_all(self) -> bool {
        matches!(self, Self::Reset(_) | Self::MasterVolume(_))
    }
}

impl Standard {
    /// Whether a program from this bank is a drum kit, where the bank decides that.
    pub fn is_drum_bank(self, bank: u8) -> Option<bool> {
        match (self, bank) {
            (Self::Gm2, 120) | (Self::Xg, 126 | 127) => Some(true),
            (Self::Gm2, 121) | (Self::Xg, _) => Some(false),
            _ => None,
        }
    }
}
