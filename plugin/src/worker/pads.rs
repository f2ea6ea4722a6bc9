//! Laying sounds across the keyboard.

use halfdome_core::{Entry, Game, Pad, Rack};

use crate::state::{InstanceState, PadChange, fullest_score};

const MOST_PADS: usize = 128 - Pad::FIRST_KEY as usize;
/// Less than for the clip, since there may be 92 sounds to listen to.
const LISTENED_SECONDS: f64 = 30.0;

fn pad(game: &Game, entry: &Entry) -> Result<Pad, String> {
    let mut pad = Pad::new(game.sound(entry, None).map_err(|cause| cause.to_string())?);
    let mut alone = Rack::default();
    alone.clip = Some(pad.sound.clone());
    pad.beat = fullest_score(&alone).and_then(|score| score.estimate_beat(LISTENED_SECONDS));
    Ok(pad)
}

impl PadChange {
    pub fn apply(self, rack: &mut Rack, state: &InstanceState) -> Result<(), String> {
        let is_meant =
            |which: Option<usize>, index: usize| which.is_none_or(|which| which == index);
        match self {
            Self::LayOut(game) => {
                let entries = || game.sounds().iter().filter(|entry| entry.is_sequence);
                let pads = entries()
                    .map(|entry| pad(&game, entry).map_err(|cause| state.notices.report(cause)));
                rack.pads = pads.flatten().take(MOST_PADS).collect();
                if entries().any(|entry| !entry.suits_any_device()) {
                    rack.banks = game.rack().banks;
                    rack.map = None;
                }
                if entries().count() > MOST_PADS {
                    state
                        .notices
                        .tell(format!("There are keys for only the first {MOST_PADS} sounds."));
                }
            }
            Self::Add(..) if rack.pads.len() >= MOST_PADS => {
                return Err("Every key has a sound already.".into());
            }
            Self::Add(game, entry) => rack.pads.push(pad(&game, &entry)?),
            Self::Mode(which, mode) => {
                for (index, pad) in rack.pads.iter_mut().enumerate() {
                    if is_meant(which, index) {
                        pad.mode = mode;
                    }
                }
            }
            Self::Remove(which) => {
                let pads = std::mem::take(&mut rack.pads).into_iter().enumerate();
                rack.pads = pads
                    .filter(|&(index, _)| !is_meant(which, index))
                    .map(|(_, pad)| pad)
                    .collect();
            }
        }
        Ok(())
    }
}
