//! What can be changed in the sampler's recordings.

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Command, Group, Look, Reading, Recorded, Sheet, Subject};
use crate::error::Result;
use crate::format::recording::{KeyingRecord, offset_of_keying, unwrap, wrap, wrap_with_keyings};
use crate::model::bank::FIRST_SAMPLE_KEY;
use crate::model::bank::zone::{Waveform, Zone};
use crate::model::{Keying, Sample};

pub struct Recordings;

/// Those of a kit lie one to a key.
fn index_of(all: &[Sample], subject: Subject) -> Result<usize> {
    let index = subject.program.or(subject.key.checked_sub(FIRST_SAMPLE_KEY)).map(usize::from);
    match all {
        [_] => Ok(0),
        _ => {
            index.filter(|&index| index < all.len()).ok_or_else(|| cannot("has no recording there"))
        }
    }
}

fn sample_of(waveform: &Waveform, name: String) -> Sample {
    let is_stereo = waveform.frames.iter().any(|[left, right]| left != right);
    let channels = 1 + u8::from(is_stereo);
    let levels = waveform.frames.iter().flat_map(|frame| &frame[..channels.into()]);
    let data = levels.map(|level| (level * 32_768.0).round() as i16).collect();
    let keying = Keying {
        root_key: waveform.root_key.into(),
        repeat: waveform.repeat.clone(),
        ..Keying::NONE
    };
    let rate_hz = waveform.rate_hz.round() as u32;
    Sample { name, rate_hz, channels, bits: 16, repeats: 1, data, keying }
}

fn change(draft: &mut Draft, subject: Subject, change: impl FnOnce(&mut Sample)) -> Result<()> {
    let mut all = unwrap(&draft.data)?;
    let index = index_of(&all, subject)?;
    change(&mut all[index]);
    draft.data = wrap(&all);
    Ok(())
}

impl Layout for Recordings {
    fn make_own(&self, draft: &mut Draft, _: Subject) -> Result<()> {
        draft.data = wrap_with_keyings(&unwrap(&draft.data)?);
        Ok(())
    }

    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let all = unwrap(&draft.data)?;
        let index = index_of(&all, subject)?;
        let sample = &all[index];
        let frames = sample.frames() as i32;
        let mut keying = Located::<KeyingRecord>::read(&draft.data, offset_of_keying(&all, index))?;
        let root_key = sample.keying.root_key.round() as i32;
        let fields = [
            keying
                .custom("Root key", 1..=127, root_key, |own, key| {
                    own.root_key = f64::from(key).into()
                })
                .read_as(Reading::Key),
            keying.number("Start", 0..=(frames - 1).max(0), |own| &mut own.start_frame),
            keying.number("Loop from", 0..=frames, |own| &mut own.loop_frames[0]),
            keying
                .number("Loop to", 0..=frames, |own| &mut own.loop_frames[1])
                .read_as(Reading::Words(&["No loop"])),
        ];

        let mono = |[left, right]: [f32; 2]| 0.5 * (left + right);
        let levels = (0..frames.into()).map(|index| mono(sample.frame(index))).collect();
        let recorded = Recorded { levels, frames_per_step: 1, is_end_inclusive: false };
        Ok(Sheet {
            groups: vec![Group::new("Recording", Look::Sample(recorded), fields)],
            commands: vec![Command::LoadSample, Command::FindLoop],
        })
    }

    fn rename(&self, draft: &mut Draft, program: u8, name: &str) -> Result<()> {
        let subject = Subject { program: Some(program), key: 0 };
        change(draft, subject, |sample| sample.name = name.into())
    }

    fn set_zones(&self, draft: &mut Draft, subject: Subject, zones: &[Zone]) -> Result<bool> {
        let Some(zone) = Zone::middle(zones) else { return Ok(false) };
        change(draft, subject, |sample| *sample = sample_of(&zone.waveform, sample.name.clone()))?;
        Ok(false)
    }

    /// Marks mean nothing on another recording, so it goes as its samples.
    fn paste(&self, _: &mut Draft, _: Subject, _: &crate::Bank, _: Subject) -> Result<bool> {
        Ok(false)
    }
}
