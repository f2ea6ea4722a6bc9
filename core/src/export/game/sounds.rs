//! A job's clip as one of a game's sounds.

use super::losses::Losses;
use super::piece::Piece;
use super::{FileKind, Report, Written, agi, sci};
use crate::error::{Result, error};
use crate::export::{Job, midi};
use crate::format::sci::{SOUND, writer::MOST_BYTES};
use crate::model::SoundFormat;

fn check_size(bytes: usize, piece: &Piece, losses: &Losses) -> Result<()> {
    if bytes <= MOST_BYTES {
        return Ok(());
    }
    let events = &piece.timeline.events;
    let place = losses.place(events[events.len() * MOST_BYTES / bytes].tick);
    Err(error!(
        TooLarge,
        "the sound would have {bytes} bytes, and a game's limit is 65,535, which it passes at about {place}; shorten it, or thin out its controllers"
    ))
}

pub fn write(job: &Job, kind: FileKind) -> Result<Written> {
    let clip = job.rack.clip.as_ref().ok_or_else(|| error!(Missing, "no clip is loaded"))?;
    let (piece, mut losses) = match clip.format {
        SoundFormat::Midi => Piece::read(&clip.source, &job.settings)?,
        _ => Piece::read(&midi::file_of_input(job)?, &job.settings)?,
    };
    if piece.parts().is_empty() {
        return Err(error!(Unsupported, "{} has no notes to write", clip.name));
    }
    for part in
        piece.parts().into_iter().filter(|&part| job.rack.presets[usize::from(part)].is_some())
    {
        let what =
            format!("part {} has a preset, and a game will play its program instead", part + 1);
        losses.add(0, what);
    }
    let (body, devices) = match kind {
        FileKind::AgiSound => agi::write(job, &piece, &mut losses),
        FileKind::Sci0Sound => sci::single_stream(job, &piece, &mut losses),
        _ => sci::multi_track(job, &piece, &mut losses),
    };
    check_size(body.len(), &piece, &losses)?;
    let header: &[u8] = if kind == FileKind::AgiSound { &[] } else { &[0x80 | SOUND, 0] };
    Ok(([header, &body].concat(), Report { losses: losses.sentences(), devices, bank: None }))
}
