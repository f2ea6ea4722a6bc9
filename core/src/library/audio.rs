//! Indexes SCI's audio volumes without loading them.

use std::sync::Arc;

use super::entry::{CD_RATE_HZ, Origin};
use super::file::{File, Reader};
use super::game::Game;
use super::sci_volumes::Resources;
use super::tree::Folder;
use crate::error::{Result, ensure, error};
use crate::format::recording::{self, Era, HEADER_BYTES, SampleInfo, sol};
use crate::format::sci::audio_map::{self, Clip, EFFECTS};
use crate::format::sci::{AUDIO, AUDIO_MAP};
use crate::limits;
use crate::model::Sound;

const SCAN_BYTES: usize = 1 << 16;
/// Enough to see that a SOL file starts here.
const SIGNATURE_BYTES: usize = 6;

struct Volume {
    file: Arc<File>,
    reader: Reader,
}

impl Volume {
    fn open(file: &File) -> Result<Self> {
        let file = Arc::new(file.kept_open()?);
        let reader = file.open()?;
        if matches!(&reader.read_at(0, 4)?[..], b"MP3 " | b"OGG " | b"FLAC") {
            return Err(error!(
                Unsupported,
                "it was re-encoded by ScummVM's tools; use the game's original file"
            ));
        }
        Ok(Self { file, reader })
    }

    fn clip(&self, offset: usize, size: Option<usize>, era: Era) -> Result<(SampleInfo, Origin)> {
        let header = self.reader.read_at(offset, HEADER_BYTES)?;
        ensure!(!header.is_empty(), "offset {offset} is past the end of {}", self.file.shown);
        let end = match size {
            None if sol::is_unsized(&header) => self.next_header(offset + 1)?.unwrap_or(usize::MAX),
            size => offset
                .saturating_add(size.filter(|_| sol::is_unsized(&header)).unwrap_or(usize::MAX)),
        };
        let inspected = recording::inspect(&header, end.min(self.reader.size()) - offset, era);
        let (info, length) = inspected.map_err(|cause| {
            cause.within(format_args!("{} at offset {offset}", self.file.shown))
        })?;
        Ok((
            info,
            Origin::Volume {
                file: self.file.clone(),
                span: offset..offset + length,
                era: Some(era),
            },
        ))
    }

    fn next_header(&self, mut offset: usize) -> Result<Option<usize>> {
        // Files follow one another closely, so a short look nearly always does.
        let mut length = HEADER_BYTES;
        while offset < self.reader.size() {
            let data = self.reader.read_at(offset, length + SIGNATURE_BYTES)?;
            if let Some(at) = data.windows(SIGNATURE_BYTES).position(sol::starts_header) {
                return Ok(Some(offset + at));
            }
            offset += length;
            length = SCAN_BYTES;
        }
        Ok(None)
    }

    /// With no map the numbers are lost, so the clips are numbered in order.
    fn scan(&self, era: Era, next_number: &mut usize, game: &mut Game) -> Result<()> {
        let mut offset = 0;
        while let Some(start) = self.next_header(offset)? {
            limits::check(*next_number, limits::SOUNDS, "sounds")?;
            let id = format!("audio.{next_number}");
            offset = start + 1;
            *next_number += 1;
            if let Some((info, origin)) =
                game.or_warn(format_args!("sound {id}"), self.clip(start, None, era))
            {
                if let Origin::Volume { span, .. } = &origin {
                    offset = span.end;
                }
                game.add_recording(id, "", info, origin);
            }
        }
        Ok(())
    }
}

/// A WAV file's loop and root key may follow its data.
const TRAILER_BYTES: usize = 1 << 16;

/// A SOL or WAVE file of its own.
pub fn add_file(game: &mut Game, id: String, name: &str, file: &File, era: Era) {
    let header =
        file.start(16 * HEADER_BYTES).and_then(|start| recording::inspect(&start, file.size, era));
    if let Some((info, data_end)) = game.or_warn(&file.shown, header) {
        let length = file.size.min(data_end + TRAILER_BYTES);
        game.add_recording(
            id,
            name,
            info,
            Origin::Volume { file: Arc::new(file.clone()), span: 0..length, era: Some(era) },
        );
    }
}

pub fn read(folder: &Folder, resources: &Resources, era: Era, game: &mut Game) {
    for (&(_, number), data) in resources.range((AUDIO, 0)..=(AUDIO, u16::MAX)) {
        // In a volume the two bytes that start a SOL header are left off.
        let whole = data.clone().map(|data| {
            if data.starts_with(b"SOL\0") { [&[0x8D, 11], &data[..]].concat() } else { data }
        });
        let sample = whole.and_then(|data| recording::decode(&data, era, &Default::default()));
        game.add_sound(
            &format!("audio.{number}"),
            "",
            sample.and_then(|sample| Sound::from_sample(String::new(), sample)),
        );
    }
    let mut open = |single: &str, numbered: &str| {
        let files = folder.files.iter().filter(|file| {
            file.size > 0 && (file.name == single || file.name.starts_with(numbered))
        });
        files.filter_map(|file| game.or_warn(&file.shown, Volume::open(file))).collect::<Vec<_>>()
    };
    let effects = open("resource.sfx", "ressfx.");
    let speech = open("resource.aud", "resaud.");
    let mut effects_are_mapped = false;
    let mut speech_is_mapped = false;
    for (&(_, number), map) in resources.range((AUDIO_MAP, 0)..=(AUDIO_MAP, u16::MAX)) {
        let Some(map) =
            game.or_warn(format_args!("audio map {number}"), map.as_ref().map_err(Clone::clone))
        else {
            continue;
        };
        let in_effects = number == EFFECTS && !effects.is_empty();
        let clips = audio_map::parse(number, map, era);
        let volumes = if in_effects { &effects } else { &speech };
        effects_are_mapped |= in_effects;
        speech_is_mapped |= !in_effects;
        if volumes.is_empty() && !clips.is_empty() {
            game.warn(
                format_args!("audio map {number}"),
                error!(
                    Missing,
                    "RESOURCE.AUD, which has its {} recordings, is missing or empty",
                    clips.len()
                ),
            );
        }
        for Clip { name, offset, size } in clips {
            // A game on several CDs has a volume on each, and the map does not say which.
            let found =
                volumes.iter().map(|volume| volume.clip(offset, size, era)).reduce(Result::or);
            if let Some((info, origin)) =
                found.and_then(|found| game.or_warn(format_args!("sound audio.{name}"), found))
            {
                game.add_recording(format!("audio.{name}"), "", info, origin);
            }
        }
    }
    let mut next_number = 1 + game
        .sounds
        .iter()
        .filter_map(|entry| entry.id.strip_prefix("audio.")?.parse::<usize>().ok())
        .max()
        .unwrap_or(0);
    for volume in effects
        .iter()
        .filter(|_| !effects_are_mapped)
        .chain(speech.iter().filter(|_| !speech_is_mapped))
    {
        let scanned = volume.scan(era, &mut next_number, game);
        game.or_warn(&volume.file.shown, scanned);
    }
    read_cd(folder, game);
}

/// `AUDIOnnn.MAP` indexes `AUDIOnnn.0vv`. Only the first language keeps plain numbers.
fn read_cd(folder: &Folder, game: &mut Game) {
    let language =
        |file: &File| file.name.strip_prefix("audio")?.strip_suffix(".map")?.parse::<u16>().ok();
    let mut maps: Vec<_> =
        folder.files.iter().filter_map(|file| Some((language(file)?, file))).collect();
    maps.sort_by_key(|map| map.0);
    for (index, (language, map)) in maps.into_iter().enumerate() {
        let mut volumes = std::collections::BTreeMap::new();
        for (volume, Clip { name, offset, size }) in
            audio_map::parse_cd(&game.or_warn(&map.shown, map.read()).unwrap_or_default())
        {
            let volume = volumes.entry(volume).or_insert_with(|| {
                let name = format!("{}.{volume:03}", map.stem());
                let file = folder
                    .find(&name.to_lowercase())
                    .ok_or_else(|| error!(Missing, "this audio volume is missing"));
                game.or_warn(&name, file.and_then(Volume::open))
            });
            let Some(Volume { file, .. }) = volume else { continue };
            let id = if index == 0 {
                format!("audio.{name}")
            } else {
                format!("audio.{language}.{name}")
            };
            let frames = size.unwrap_or(0);
            if offset + frames > file.size || frames > limits::RECORDING_BYTES {
                game.warn(
                    format_args!("sound {id}"),
                    error!(Malformed, "it points past the end of {}", file.shown),
                );
                continue;
            }
            let info = SampleInfo { rate_hz: CD_RATE_HZ, bits: 8, channels: 1, frames, repeats: 1 };
            game.add_recording(
                id,
                "",
                info,
                Origin::Volume { file: file.clone(), span: offset..offset + frames, era: None },
            );
        }
    }
}
