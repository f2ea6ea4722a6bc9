//! What a file says of itself, in the forms that WAV, FLAC and VGM have for it.

use super::loudness::ReplayGain;
use crate::format::recording::wave::{SamplerChunk, SamplerLoop};
use std::ops::Range;
use zerocopy::IntoBytes;

const SOFTWARE: &str = "Halfdome";

/// What an album says of one of its sounds. Whatever is empty is left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Credits {
    /// In place of the sound's own name.
    pub title: String,
    /// Who wrote it.
    pub composer: String,
    /// Its place in the album, from 1.
    pub track: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Tags {
    pub composer: String,
    pub track: Option<usize>,
    pub replay_gain: Option<ReplayGain>,
    pub game: String,
    pub sound: String,
    pub device: String,
    /// The frames that can be repeated without a seam.
    pub repeat: Option<Range<u64>>,
    /// The key that plays it at its own pitch, if not middle C.
    pub root_key: Option<u8>,
}

fn chunk(tag: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let pad = &[0][..body.len() % 2];
    [tag, &(body.len() as u32).to_le_bytes()[..], body, pad].concat()
}

/// One forward loop, for ever.
fn sampler_chunk(repeat: &Range<u64>, root_key: u8, rate_hz: u32) -> Vec<u8> {
    let header = SamplerChunk {
        frame_ns: (1_000_000_000 / rate_hz).into(),
        root_key: u32::from(root_key).into(),
        loop_count: 1.into(),
        ..SamplerChunk::default()
    };
    let only_loop = SamplerLoop {
        first_frame: (repeat.start as u32).into(),
        last_frame: (repeat.end as u32 - 1).into(),
        ..SamplerLoop::default()
    };
    chunk(b"smpl", &[header.as_bytes(), only_loop.as_bytes()].concat())
}

impl Tags {
    fn track_text(&self) -> String {
        self.track.map(|track| track.to_string()).unwrap_or_default()
    }

    /// To follow a WAV file's data.
    pub fn wav_chunks(&self, rate_hz: u32) -> Vec<u8> {
        let fields = [
            (b"INAM", &*self.sound),
            (b"IPRD", &self.game),
            (b"IART", &self.composer),
            (b"IPRT", &self.track_text()),
            (b"ICMT", &self.device),
            (b"ISFT", SOFTWARE),
        ];
        let mut list = b"INFO".to_vec();
        for (tag, text) in fields.into_iter().filter(|(_, text)| !text.is_empty()) {
            list.extend(chunk(tag, &[text.as_bytes(), &[0]].concat()));
        }
        let mut chunks = chunk(b"LIST", &list);
        if let Some(repeat) = &self.repeat {
            chunks.extend(sampler_chunk(
                repeat,
                self.root_key.unwrap_or(crate::model::bank::ROOT_KEY),
                rate_hz,
            ));
        }
        chunks
    }

    /// The body of a FLAC file's block of comments.
    pub fn vorbis_comments(&self) -> Vec<u8> {
        let mut fields = vec![
            ("TITLE", self.sound.clone()),
            ("ALBUM", self.game.clone()),
            ("COMMENT", self.device.clone()),
            ("ARTIST", self.composer.clone()),
            ("COMPOSER", self.composer.clone()),
            ("TRACKNUMBER", self.track_text()),
        ];
        fields.extend(self.replay_gain.iter().flat_map(ReplayGain::comments));
        if let Some(repeat) = &self.repeat {
            fields.push(("LOOPSTART", repeat.start.to_string()));
            fields.push(("LOOPLENGTH", (repeat.end - repeat.start).to_string()));
        }
        fields.retain(|(_, text)| !text.is_empty());
        let counted =
            |text: &str| [&(text.len() as u32).to_le_bytes()[..], text.as_bytes()].concat();
        let mut body = counted(SOFTWARE);
        body.extend((fields.len() as u32).to_le_bytes());
        body.extend(fields.iter().flat_map(|(name, text)| counted(&format!("{name}={text}"))));
        body
    }

    /// Eleven UTF-16 strings: title, game, system and author in English and Japanese, and then the
    /// date, the converter and notes.
    pub fn gd3(&self) -> Vec<u8> {
        let fields = [
            &*self.sound,
            "",
            &self.game,
            "",
            &self.device,
            "",
            &self.composer,
            "",
            "",
            SOFTWARE,
            "",
        ];
        let units = fields.iter().flat_map(|field| field.encode_utf16().chain([0]));
        let text: Vec<u8> = units.flat_map(u16::to_le_bytes).collect();
        [&b"Gd3 \0\x01\0\0"[..], &(text.len() as u32).to_le_bytes(), &text].concat()
    }
}
