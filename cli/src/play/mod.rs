//! `halfdome play`.

mod keys;
mod programme;
#[cfg_attr(any(windows, target_os = "macos"), path = "speakers_cpal.rs")]
mod speakers;

use std::time::Duration;

use anyhow::Result;
use halfdome_core::{Device, Job, Loudness, Player};
use indicatif::{ProgressBar, ProgressStyle};

use crate::arguments::Play;
use crate::list::clock;
use crate::report::say;
use keys::{Key, Keyboard};
use programme::Piece;
use speakers::Speakers;

/// Two machines are compared over so much of a piece.
const MATCHED_SECONDS: f64 = 30.0;
/// Later than this, the previous piece is the start of this one.
const RESTART_SECONDS: f64 = 3.0;
const PAUSED_POLL: Duration = Duration::from_millis(50);

/// What comes after a piece.
enum Then {
    Next,
    Previous,
    Quit,
}

struct Session<'a> {
    speakers: Speakers,
    keyboard: Keyboard,
    line: ProgressBar,
    play: &'a Play,
    /// The one that the listener has gone on to.
    machine: Option<Device>,
    is_matched: bool,
}

/// The gain that makes `job` as loud as `like`, short of clipping.
fn matching_gain(job: &Job, like: &Job) -> Option<f32> {
    let measure = |job: &Job| {
        let mut opening = job.clone();
        opening.max_seconds = Some(job.max_seconds.unwrap_or(f64::MAX).min(MATCHED_SECONDS));
        opening.fade_seconds = 0.0;
        opening.loudness().ok()
    };
    let (own, wanted) = rayon::join(|| measure(job), || measure(like));
    let gain_db = Loudness::lufs([&wanted?])? - Loudness::lufs([own.as_ref()?])?;
    Some(10f32.powf(gain_db as f32 / 20.0).min((1.0 / Loudness::peak([&own?])).max(1.0)))
}

impl Session<'_> {
    fn tell(&self, text: &str) {
        self.line.suspend(|| self.keyboard.paused(|| say(text)));
    }

    /// From a place in the music, which counts any silence that a driver skips. Returns that silence too.
    fn start(&self, piece: &Piece, device: Device, place_seconds: f64) -> Result<(Player, f64)> {
        let job_on = |device| {
            let mut job = piece.job(device)?;
            self.play.audio.apply(&mut job);
            job.rate_hz = self.speakers.rate_hz();
            anyhow::Ok(job)
        };
        let mut job = job_on(device)?;
        let mut remark = String::new();
        if self.is_matched && device != piece.device {
            let gain = matching_gain(&job, &job_on(piece.device)?).unwrap_or(1.0);
            job.settings.gain *= gain;
            remark = format!(", matched by {:+.1} dB", 20.0 * gain.log10());
        }
        let summary = job.rack.summary(&job.settings)?;
        let skipped_seconds = summary.skipped_seconds;
        for notice in piece.notices(&job, summary.notices) {
            self.tell(&format!("notice: {}: {notice}", piece.title));
        }
        let from_seconds = (place_seconds - skipped_seconds).max(0.0);
        let from = if from_seconds > 0.0 {
            format!(", from {}", clock(from_seconds))
        } else {
            String::new()
        };
        self.tell(&format!("{} on {device}{from}{remark}", piece.title));
        Ok((Player::new(&job, from_seconds)?, skipped_seconds))
    }

    fn show(&self, player: &Player, is_paused: bool) {
        let length_seconds = player.music_seconds();
        let seconds = player.seconds().min(length_seconds);
        self.line.set_length((1000.0 * length_seconds) as u64);
        self.line.set_position((1000.0 * seconds) as u64);
        self.line.set_prefix(format!(
            "{} / {}{}",
            clock(seconds),
            clock(length_seconds),
            if is_paused { " paused" } else { "" }
        ));
    }

    fn hear(&mut self, piece: &Piece) -> Result<Then> {
        let mut device =
            self.machine.filter(|machine| piece.machines.contains(machine)).unwrap_or(piece.device);
        let (mut player, mut skipped_seconds) = self.start(piece, device, 0.0)?;
        let mut is_paused = false;
        loop {
            self.show(&player, is_paused);
            let place_seconds = player.seconds() + skipped_seconds;
            let from_seconds =
                match self.keyboard.next(if is_paused { PAUSED_POLL } else { Duration::ZERO }) {
                    Some(Key::Quit) => return Ok(Then::Quit),
                    Some(Key::Next) => return Ok(Then::Next),
                    Some(Key::Previous) if player.seconds() < RESTART_SECONDS => {
                        return Ok(Then::Previous);
                    }
                    Some(Key::Previous) => Some(0.0),
                    Some(Key::Machine) => {
                        device = piece.machine_after(device);
                        self.machine = Some(device);
                        Some(place_seconds)
                    }
                    Some(Key::Loudness) => {
                        self.is_matched = !self.is_matched;
                        self.tell(if self.is_matched {
                            "loudness is matched"
                        } else {
                            "each machine has its own loudness"
                        });
                        Some(place_seconds)
                    }
                    Some(Key::Pause) => {
                        is_paused = !is_paused;
                        None
                    }
                    None => None,
                };
            if let Some(seconds) = from_seconds {
                (player, skipped_seconds) = self.start(piece, device, seconds)?;
            }
            if !is_paused {
                let Some([left, right]) = player.next_block()? else { return Ok(Then::Next) };
                let frames: Vec<[f32; 2]> =
                    left.iter().zip(right).map(|(&left, &right)| [left, right]).collect();
                self.speakers.write(&frames)?;
            }
        }
    }
}

fn play_all(play: &Play, pieces: &[Piece]) -> Result<()> {
    let speakers = Speakers::open(play.audio.rate)?;
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {msg}")?;
    let keys = "Space pause · N next · P previous · M machine · L loudness · Q quit";
    let line = ProgressBar::new(1).with_style(style).with_message(keys);
    let mut session = Session {
        speakers,
        keyboard: Keyboard::new(),
        line,
        play,
        machine: None,
        is_matched: play.match_loudness,
    };

    let mut index = 0;
    let mut failures = 0;
    while let Some(piece) = pieces.get(index) {
        index = match session.hear(piece) {
            Ok(Then::Next) => index + 1,
            Ok(Then::Previous) => index.saturating_sub(1),
            Ok(Then::Quit) => break,
            // One bad sound does not end the rest.
            Err(cause) if pieces.len() > 1 && cause.is::<halfdome_core::Error>() => {
                session.tell(&format!("error: {}: {cause:#}", piece.title));
                failures += 1;
                index + 1
            }
            Err(cause) => {
                session.line.finish_and_clear();
                return Err(cause);
            }
        };
    }
    session.line.finish_and_clear();
    session.speakers.drain();
    anyhow::ensure!(failures == 0, "{failures} sounds could not be played");
    Ok(())
}

pub fn run(play: &Play) -> Result<()> {
    programme::with_pieces(play, |pieces| play_all(play, pieces))
}
