//! Making music for a game: the captured clip, and the game's files.

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use halfdome_core::{Beat, Grid, Job, Metre, Performed, Sound};

use crate::state::{InstanceState, Origin};

/// Makes the clip of what has been captured, if the take is over.
pub fn gather_capture(state: &InstanceState) {
    let Some(take) = state.capture.gather() else { return };
    state.change(Origin::Edited, None, |session| {
        let sound = Sound::of_performance("Capture", &take).map_err(|cause| cause.to_string())?;
        if !sound.has_music() {
            return Err("Nothing was played, so the clip is as it was.".into());
        }
        state.fit.set_region(None);
        let signature = take.iter().find_map(|&(_, performed)| match performed {
            Performed::Signature(counts, unit) => Some((counts, unit)),
            _ => None,
        });
        let metre = Metre::ALL
            .iter()
            .copied()
            .find(|metre| Some(metre.signature()) == signature)
            .unwrap_or_default();
        state.fit.set_grid(take.iter().find_map(|&(_, performed)| match performed {
            Performed::Tempo(beats_per_minute) => {
                Some(Grid::new(Beat { beats_per_minute, downbeat_seconds: 0.0 }, metre, []))
            }
            _ => None,
        }));
        state.notices.tell(format!("Captured {:.1} s as the clip.", sound.seconds()));
        if state.capture.has_gaps.load(Relaxed) {
            state.notices.report(
                "The capture has gaps, since events came too fast. Capture it again in real time.",
            );
        }
        session.rack.clip = Some(sound);
        session.rack.hold_point = None;
        Ok(())
    });
    state.repaint.request_repaint();
}

pub fn write(state: &InstanceState, job: &Job, path: &Path) -> Result<(), String> {
    if path.exists() && !job.overwrite {
        return Err(format!(
            "{} exists. Switch Replace on, or choose another folder.",
            path.display()
        ));
    }
    let report = job.report(path).map_err(|cause| cause.to_string())?;
    job.export(path).map_err(|cause| cause.to_string())?;
    // A sound's losses are on the screen already.
    let losses = report.losses.iter().filter(|_| report.bank.is_some());
    let remarks: String = losses.map(|loss| format!("; {loss}")).collect();
    state.notices.tell(format!("Wrote {}{remarks}", path.display()));
    Ok(())
}
