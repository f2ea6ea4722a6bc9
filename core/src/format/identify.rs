//! What a file is, judged by its content.

use super::recording::infocom;
use super::sci::loose::without_header;
use super::{bank, sci, smf};
use crate::error::{Error, ErrorKind, Result, error};
use crate::model::score::Score;
use crate::model::{BankKind, Generation, Sound, SoundFormat};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Bank(BankKind),
    Sound(SoundFormat),

    Infocom,
}

/// How a loose resource starts.
const SOUND_HEADER: u8 = 0x80 | sci::SOUND;
const PATCH_HEADER: u8 = 0x80 | sci::PATCH;

/// The names that settle what a file is.
pub const FORMATS: [(&str, Content); 18] = [
    ("sci-sound", Content::Sound(SoundFormat::Sci)),
    ("sci-amiga-sound", Content::Sound(SoundFormat::SciAmiga)),
    ("agi-sound", Content::Sound(SoundFormat::Agi)),
    ("agi-v1-sound", Content::Sound(SoundFormat::AgiRows)),
    ("infocom", Content::Infocom),
    ("adlib", Content::Bank(BankKind::Adlib)),
    ("amiga-sci0", Content::Bank(BankKind::AmigaSci0)),
    ("amiga-sci1", Content::Bank(BankKind::AmigaSci1)),
    ("amiga-sci1-ega", Content::Bank(BankKind::AmigaSci1Ega)),
    ("mac-sci0", Content::Bank(BankKind::MacSci0)),
    ("mac-sci1", Content::Bank(BankKind::MacSci1)),
    ("envelopes", Content::Bank(BankKind::Envelopes)),
    ("cms-sci0", Content::Bank(BankKind::CmsSci0)),
    ("mt32-dump", Content::Bank(BankKind::Mt32Dump)),
    ("mt32-driver", Content::Bank(BankKind::Mt32Driver)),
    ("mt32-map", Content::Bank(BankKind::Mt32Map)),
    ("gm-map", Content::Bank(BankKind::GmMap)),
    ("fb01", Content::Bank(BankKind::Fb01)),
];

/// What the file holds, and its bytes without any header. `None` if it is nothing of ours.
pub fn identify<'a>(file: &'a [u8], format: Option<&str>) -> Result<Option<(Content, &'a [u8])>> {
    let patch = without_header(file, sci::PATCH).ok();
    let sound = without_header(file, sci::SOUND).ok();
    if let Some(name) = format {
        let found = FORMATS.iter().find(|format| format.0 == name);
        let &(_, content) =
            found.ok_or_else(|| error!(Unsupported, "there is no format named {name}"))?;
        let body = match content {
            Content::Bank(_) if file.first() == Some(&PATCH_HEADER) => patch,
            Content::Sound(SoundFormat::Sci | SoundFormat::SciAmiga) => sound,
            _ => None,
        };
        return Ok(Some((content, body.unwrap_or(file))));
    }
    if smf::is_smf(file) {
        return Ok(Some((Content::Sound(SoundFormat::Midi), file)));
    }
    let banks = |body: &'a [u8]| {
        bank::kinds_of(body).into_iter().map(move |kind| (Content::Bank(kind), body))
    };
    let mut found: Vec<_> = patch.into_iter().flat_map(banks).chain(banks(file)).collect();
    // An Infocom note file starts with its length too.
    let is_sample = infocom::is_sample(file) && !infocom::is_note_file(file);
    found.extend(is_sample.then_some((Content::Infocom, file)));
    if found.is_empty() {
        // Sounds have no signature, so they are considered only when nothing stricter fits.
        let has_sound_header = file.first() == Some(&SOUND_HEADER);
        let sci = match sound {
            Some(body) if has_sound_header && is_readable(SoundFormat::Sci, body) => Some(body),
            Some(body) if is_tidy(SoundFormat::Sci, body) => Some(body),
            _ => is_tidy(SoundFormat::Sci, file).then_some(file),
        };
        found.extend(sci.map(|body| (Content::Sound(SoundFormat::Sci), body)));
        if is_tidy(SoundFormat::Agi, file) {
            found.push((Content::Sound(SoundFormat::Agi), file));
        }
    }
    if found.len() > 1 {
        let names = FORMATS.iter().filter(|format| found.iter().any(|found| found.0 == format.1));
        let options: Vec<_> = names.map(|format| format!("--format {}", format.0)).collect();
        return Err(error!(
            Unsupported,
            "it can be read in more than one way; choose {}",
            options.join(" or ")
        ));
    }
    Ok(found.pop())
}

/// Enough where a header vouches for it. The limit that a sound breaks is a better message than
/// that it is unknown, so one that is too large counts.
fn is_readable(format: SoundFormat, data: &[u8]) -> bool {
    match Sound::parse(String::new(), format, data, Generation::Sci1) {
        Ok(_) => true,
        Err(cause) => cause.kind() == ErrorKind::TooLarge,
    }
}

/// With nothing to vouch for it, a sound must read cleanly and have something to play.
fn is_tidy(format: SoundFormat, data: &[u8]) -> bool {
    let Ok(sound) = Sound::parse(String::new(), format, data, Generation::Sci1) else {
        return false;
    };
    let ends_well = match sound.score.as_deref() {
        Some(Score::Voices(_)) => data.ends_with(&[0xFF; 2]) || sound.warnings.is_empty(),
        Some(Score::Iigs(_)) => data.iter().rev().take(4).any(|&byte| byte == 0xFC),
        _ => sound.warnings.is_empty(),
    };
    ends_well && !sound.devices().is_empty()
}

/// Most of those games scramble every byte of their index and their data.
fn has_scumm_tag(start: &[u8]) -> bool {
    let Some(tag) = start.first_chunk::<4>() else { return false };
    let readings = [*tag, tag.map(|byte| byte ^ 0x69)];
    readings.iter().any(|tag| matches!(tag, b"RNAM" | b"LECF" | b"SOU "))
}

/// Says what a file is, and what to do with it, if it is something that people often try.
pub fn explain(name: &str, start: &[u8]) -> Option<Error> {
    const SCUMM: &str = "part of a LucasArts SCUMM game";
    const UNPACK: &str = "unpack it and choose the folder";
    const INSTALL: &str = "install the game (in DOSBox, or with innoextract for a GOG download) and choose its folder";
    const ENGINES: &str =
        "Halfdome reads only Sierra's AGI and SCI games and Infocom's sound effects";
    let suffix = name.rsplit_once('.').map_or("", |parts| parts.1);
    let (what, advice) = match (start, suffix) {
        ([b'7', b'z', 0xBC, 0xAF, ..], _) => ("a 7z archive", UNPACK),
        ([b'R', b'a', b'r', b'!', ..], _) => ("a RAR archive", UNPACK),
        ([0x1F, 0x8B, ..], _) | (_, "tar" | "xz" | "bz2") => ("a tar or gzip archive", UNPACK),
        ([_, _, b'-', b'l', b'h', ..], _) => ("an LHA archive", UNPACK),
        ([0x60, 0xEA, ..], _) => ("an ARJ archive", UNPACK),
        ([b'S', b'I', b'T', b'!', ..], _) | (_, "sit" | "hqx") => (
            "a StuffIt or BinHex archive",
            "unpack it with its resource forks and choose the folder",
        ),
        (_, "iso" | "cue" | "dmg" | "toast") => {
            ("a CD or disk image", "mount or unpack it and choose the folder")
        }
        (_, "img" | "ima" | "dsk" | "st" | "ipf" | "woz" | "dms") => (
            "a disk image of a kind that Halfdome does not read",
            "copy its files out and choose the folder",
        ),
        (_, "sf2") => ("a SoundFont", "give it as the SoundFont of the gm or mt32 device"),
        (_, "la0" | "la1" | "lfl" | "lec") => (SCUMM, ENGINES),
        _ if has_scumm_tag(start) => (SCUMM, ENGINES),
        (_, "wad" | "pak" | "grp" | "ags" | "vox" | "pck" | "rpa") if !name.contains("snd") => {
            ("part of a game for another engine", ENGINES)
        }
        (_, "z3" | "z5" | "zblorb" | "blb") => {
            ("an Infocom story or Blorb file", "choose the folder with its original sound files")
        }
        ([b'M', b'Z', ..], _) | (_, "msi" | "pkg") => ("a program or an installer", INSTALL),
        _ => return None,
    };
    Some(error!(Unsupported, "this is {what}; {advice}"))
}
