//! The events of one track of a MIDI file, read as leniently as players read them.

use crate::model::Message;
use crate::model::message::data_bytes;

const SYSEX: u8 = 0xF0;
const ESCAPE: u8 = 0xF7;
const META: u8 = 0xFF;
const PORT: u8 = 0x21;
const END_OF_TRACK: u8 = 0x2F;
const MARKER: u8 = 0x06;
const CUE_POINT: u8 = 0x07;
const TEMPO: u8 = 0x51;
const TIME_SIGNATURE: u8 = 0x58;

pub enum Item<'a> {
    Message(Message),
    /// One that stands for no message, from F0h to F7h.
    SysEx(Vec<u8>),
    Marker(&'a [u8]),
    /// Such as 6 and 8.
    Signature(u8, u8),
    /// Microseconds for each beat.
    Tempo(u32),
    /// The output that the rest of its track is for.
    Port(u8),
    End,
    /// Whole, and of no concern here.
    Other,
}

/// What was wrong with a file's tracks.
#[derive(Default)]
pub struct Faults {
    pub stray_bytes: usize,
    pub large_data_bytes: usize,
    pub cut_tracks: usize,
}

pub struct TrackReader<'a, 'b> {
    rest: &'a [u8],
    /// It outlasts meta and SysEx events, though the standard says otherwise.
    running_status: Option<u8>,
    /// The packets so far of a SysEx message that has not ended.
    packets: Vec<u8>,
    faults: &'b mut Faults,
}

impl<'a, 'b> TrackReader<'a, 'b> {
    pub fn new(track: &'a [u8], faults: &'b mut Faults) -> Self {
        Self { rest: track, running_status: None, packets: Vec::new(), faults }
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// Seven bits to a byte, in at most four.
    fn number(&mut self) -> Option<u32> {
        let mut number = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            number = number << 7 | u32::from(byte & 127);
            if byte < 128 {
                break;
            }
        }
        Some(number)
    }

    fn counted_bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.rest.split_off(..length)
    }

    fn meta(&mut self) -> Option<Item<'a>> {
        Some(match (self.byte()?, self.counted_bytes()?) {
            (END_OF_TRACK, _) => Item::End,
            (PORT, &[port]) => Item::Port(port),
            (MARKER | CUE_POINT, text) => Item::Marker(text),
            (TIME_SIGNATURE, &[counts @ 1..=255, power @ ..7, ..]) => {
                Item::Signature(counts, 1 << power)
            }
            (TEMPO, &[high, middle, low, ..]) => {
                Item::Tempo(u32::from_be_bytes([0, high, middle, low]))
            }
            _ => Item::Other,
        })
    }

    /// An escape carries on a message that has not ended. Some writers never end theirs.
    fn sysex(&mut self, status: u8) -> Option<Item<'a>> {
        let packet = self.counted_bytes()?;
        if status == SYSEX {
            self.packets.clear();
        }
        self.packets.extend(packet);
        let item = match Message::from_sysex(&self.packets) {
            Some(message) => Item::Message(message),
            None if packet.ends_with(&[ESCAPE]) => {
                let body = self.packets.strip_prefix(&[SYSEX]).unwrap_or(&self.packets);
                Item::SysEx([&[SYSEX], body].concat())
            }
            None => return Some(Item::Other),
        };
        self.packets.clear();
        Some(item)
    }

    fn message(&mut self, status: u8, first: u8) -> Option<Item<'a>> {
        let second = if data_bytes(status) == 2 { self.byte()? } else { 0 };
        self.running_status = Some(status);
        self.faults.large_data_bytes += usize::from(first.max(second) > 127);
        Some(Message::from_bytes([status, first, second]).map_or(Item::Other, Item::Message))
    }

    /// A message that belongs on a cable and not in a file, or data that belongs to nothing.
    fn stray(&mut self, status: u8) -> Option<Item<'a>> {
        let length = match status {
            0xF2 => 2,
            0xF1 | 0xF3 => 1,
            _ => 0,
        };
        self.rest.split_off(..length)?;
        self.faults.stray_bytes += 1;
        Some(Item::Other)
    }

    fn event(&mut self) -> Option<(u32, Item<'a>)> {
        let delta_ticks = self.number()?;
        let byte = self.byte()?;
        let item = match (byte, self.running_status) {
            (META, _) => self.meta()?,
            (SYSEX | ESCAPE, _) => self.sysex(byte)?,
            (0x80..SYSEX, _) => {
                let first = self.byte()?;
                self.message(byte, first)?
            }
            (..0x80, Some(status)) => self.message(status, byte)?,
            _ => self.stray(byte)?,
        };
        Some((delta_ticks, item))
    }
}

impl<'a> Iterator for TrackReader<'a, '_> {
    /// With the ticks since the one before.
    type Item = (u32, Item<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let event = self.event();
        self.faults.cut_tracks += usize::from(event.is_none());
        if matches!(event, None | Some((_, Item::End))) {
            self.rest = &[];
        }
        event
    }
}
