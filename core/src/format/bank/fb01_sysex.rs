//! The FB-01's dumps of a bank and of a voice. Reading one does not allocate.
//!
//! After its header a dump has packets. Each is a count in two bytes of seven bits, so many
//! nibbles with the low one of each byte first, and a checksum.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::model::bank::fb01::{BANK_VOICES, Fb01Voice};
use crate::model::bank::midi::{checksum, fb01_message};

pub const YAMAHA: u8 = 0x43;
pub const TITLE_BYTES: usize = 32;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct TitledBank {
    title: [u8; TITLE_BYTES],
    voices: [Fb01Voice; BANK_VOICES],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// From 2 on it was dumped from the ROM.
    Bank(u8),
    Slot(u8),
}

pub struct Dump<'a> {
    pub system_channel: u8,
    pub place: Place,
    packets: &'a [u8],
}

/// What is wrong with a dump.
pub type Fault = &'static str;

impl<'a> Dump<'a> {
    /// `None` for any other message.
    pub fn of(message: &'a [u8]) -> Option<Self> {
        let [0xF0, YAMAHA, body @ .., 0xF7] = message else { return None };
        let (system_channel, place, packets) = match *body {
            [0x75, system @ ..16, 0x00, 0x00, bank, ref packets @ ..] => {
                (system, Place::Bank(bank), packets)
            }
            [0x75, system @ ..16, slot @ 0x08..0x10, 0x00, 0x00, ref packets @ ..] => {
                (system, Place::Slot(slot & 7), packets)
            }
            [system @ ..16, 0x0C, ref packets @ ..] => (system, Place::Bank(0), packets),
            _ => return None,
        };
        Some(Self { system_channel, place, packets })
    }

    /// The data may be divided among the packets anywhere.
    fn unpack<T: FromBytes + IntoBytes>(&self) -> Result<T, Fault> {
        let mut whole = T::new_zeroed();
        let bytes = whole.as_mut_bytes();
        let mut count = 0;
        let mut rest = self.packets;
        while let [high, low, after @ ..] = rest {
            let length = usize::from(*high) << 7 | usize::from(*low);
            let Some((nibbles, [sum, after @ ..])) = after.split_at_checked(length) else {
                return Err("a packet is cut short");
            };
            if checksum(nibbles.iter().copied()) != *sum {
                return Err("a packet's checksum is wrong");
            }
            for nibble in nibbles {
                *bytes.get_mut(count / 2).ok_or("it has too much data")? |=
                    (nibble & 15) << (4 * (count % 2));
                count += 1;
            }
            rest = after;
        }
        if count < 2 * bytes.len() { Err("it has too little data") } else { Ok(whole) }
    }

    pub fn bank(&self) -> Result<[Fb01Voice; BANK_VOICES], Fault> {
        Ok(self.unpack::<TitledBank>()?.voices)
    }

    pub fn voice(&self) -> Result<Fb01Voice, Fault> {
        self.unpack()
    }
}

fn packet(data: &[u8]) -> impl Iterator<Item = u8> {
    let nibbles = data.iter().flat_map(|byte| [byte & 15, byte >> 4]);
    let length = 2 * data.len();
    [(length >> 7) as u8, length as u8 & 127]
        .into_iter()
        .chain(nibbles.clone())
        .chain([checksum(nibbles)])
}

/// As Sierra sends it, with a packet for the title and one for each voice.
pub fn bank_dump(number: u8, voices: &[Fb01Voice]) -> Vec<u8> {
    let mut title = [0; TITLE_BYTES];
    title[..8].copy_from_slice(format!("SIERRA {}", number + 1).as_bytes());
    let mut body = vec![0, 0, number];
    body.extend(packet(&title));
    body.extend(voices.iter().flat_map(|voice| packet(&voice.0)));
    fb01_message(&body).collect()
}
