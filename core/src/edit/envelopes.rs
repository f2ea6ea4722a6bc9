//! What can be changed in the envelopes of the PCjr, the Tandy and the later Game Blaster.

use super::draft::Draft;
use super::fields::Located;
use super::layout::{Layout, cannot};
use super::sheet::{Command, Group, Look, Reading, Sheet, Subject};
use crate::error::Result;
use crate::format::Bytes;
use crate::format::bank::envelopes::{END, append};
use crate::model::Bank;
use crate::model::bank::Instruments;
use crate::model::bank::psg::UNTIL_RELEASE;

/// A level and a hold.
type Step = [u8; 2];
/// The longest hold that can be drawn.
const LONGEST_HOLD_TICKS: i32 = 60;

pub struct Envelopes;

/// The subject's program, the offset of its envelope, and its steps.
struct Found {
    program: usize,
    at: usize,
    steps: Vec<(u8, u8)>,
}

impl Found {
    fn of(data: &[u8], subject: Subject) -> Result<Self> {
        let program = usize::from(subject.program.ok_or_else(|| cannot("has no drums"))? % 128);
        let at = data.le16(2 * program)?;
        let steps = data.rest(at)?.chunks_exact(2).take_while(|step| step[0] != END);
        Ok(Self { program, at, steps: steps.map(|step| (step[0], step[1])).collect() })
    }

    /// The offset of its end mark.
    fn end(&self) -> usize {
        self.at + self.steps.len() * size_of::<Step>()
    }

    /// Another program's envelope may also begin before it, or within it.
    fn is_shared(&self, data: &[u8]) -> bool {
        let others = (0..128).filter(|&other| usize::from(other) != self.program);
        let mut found = others
            .filter_map(|other| Self::of(data, Subject { program: Some(other), key: 0 }).ok());
        found.any(|other| other.end() == self.end())
    }

    fn replace(&self, draft: &mut Draft, steps: &[(u8, u8)]) -> Result<()> {
        draft.rework(|body, _| {
            if self.end() + 1 == body.len() && !self.is_shared(body) {
                body.truncate(self.at);
            }
            append(body, self.program, steps)
        })
    }
}

impl Layout for Envelopes {
    fn make_own(&self, draft: &mut Draft, subject: Subject) -> Result<()> {
        let found = Found::of(draft.body(), subject)?;
        if found.is_shared(draft.body()) { found.replace(draft, &found.steps) } else { Ok(()) }
    }

    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet> {
        let Found { at, steps, .. } = Found::of(draft.body(), subject)?;
        let mut levels = Vec::new();
        let mut holds = Vec::new();
        for (index, &(_, hold)) in steps.iter().enumerate() {
            let mut step = Located::<Step>::read(&draft.data, at + index * size_of::<Step>())?;
            let name = format!("Step {}", index + 1);
            levels.push(step.number(&name, 0..=15, |step| &mut step[0]));
            let ticks = if hold == UNTIL_RELEASE { 0 } else { hold.into() };
            holds.push(step.custom(name, 0..=LONGEST_HOLD_TICKS, ticks, |step, ticks| {
                if step[1] != UNTIL_RELEASE {
                    step[1] = ticks as u8;
                }
            }));
        }

        let sustaining =
            steps.iter().position(|&(_, hold)| hold == UNTIL_RELEASE).map_or(0, |index| index + 1);
        let count = steps.len();
        let mut sustain = Located::<u8>::read(&draft.data, at)?.custom(
            "Waits at step",
            0..=count as i32,
            sustaining as i32,
            |_, _| {},
        );
        sustain.write = Box::new(move |data, chosen| {
            for (number, [_, hold]) in (1..).zip(&mut data[at..].as_chunks_mut().0[..count]) {
                if number == chosen || *hold == UNTIL_RELEASE {
                    *hold = if number == chosen { UNTIL_RELEASE } else { 0 };
                }
            }
        });
        let groups = vec![
            Group::new("Levels", Look::Bars, levels),
            Group::new("Ticks that each is held", Look::Bars, holds),
            Group::new(
                "While the key is down",
                Look::List,
                [sustain.read_as(Reading::Words(&["None"]))],
            ),
        ];
        Ok(Sheet { groups, commands: vec![Command::AddStep, Command::RemoveStep] })
    }

    fn obey(&self, draft: &mut Draft, subject: Subject, command: Command) -> Result<()> {
        let found = Found::of(draft.body(), subject)?;
        let mut steps = found.steps.clone();
        match command {
            Command::AddStep => steps.push((steps.last().map_or(15, |&(level, _)| level), 0)),
            _ => steps.truncate(steps.len().saturating_sub(1).max(1)),
        }
        found.replace(draft, &steps)
    }

    fn paste(
        &self,
        draft: &mut Draft,
        subject: Subject,
        from: &Bank,
        copied: Subject,
    ) -> Result<bool> {
        let (Instruments::Envelopes(source), Some(copied)) = (&from.instruments, copied.program)
        else {
            return Ok(false);
        };
        let found = Found::of(draft.body(), subject)?;
        found.replace(draft, &source.steps[usize::from(copied % 128)])?;
        draft.rework(|_, annex| {
            if let Ok(damped) = annex[..].try_into().map(u128::from_le_bytes) {
                let own_bit = (source.damped >> (copied % 128) & 1) << found.program;
                *annex = (damped & !(1 << found.program) | own_bit).to_le_bytes().into();
            }
            Ok(())
        })?;
        Ok(true)
    }
}
