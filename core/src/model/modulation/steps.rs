//! A sequence's steps, and how trackers write them: `12 7 | 0 4 7 / 0`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, error};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub value: i16,
    /// It strikes the note again, and is written with `!`.
    pub strikes: bool,
}

/// There is always one before any release point, and one after each point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Steps {
    steps: Vec<Step>,
    loop_start: Option<usize>,
    release_start: Option<usize>,
}

impl Steps {
    pub const MOST: usize = 256;

    pub fn constant(value: i16, count: usize) -> Self {
        let steps = vec![Step { value, strikes: false }; count.clamp(1, Self::MOST)];
        Self { steps, loop_start: None, release_start: None }
    }

    pub fn all(&self) -> &[Step] {
        &self.steps
    }

    pub fn all_mut(&mut self) -> &mut [Step] {
        &mut self.steps
    }

    pub fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }

    pub fn release_start(&self) -> Option<usize> {
        self.release_start
    }

    /// How many follow the key's release.
    pub fn release_count(&self) -> usize {
        self.release_start.map_or(0, |start| self.steps.len() - start)
    }

    /// The step that is so many into a stretch, and whether that has run out and is holding its last.
    fn along(&self, stretch: std::ops::Range<usize>, count: usize) -> (Step, bool) {
        let index = stretch.start.saturating_add(count);
        match self.loop_start.filter(|start| stretch.contains(start)) {
            _ if index < stretch.end => (self.steps[index], false),
            Some(start) => (self.steps[start + (index - start) % (stretch.end - start)], false),
            None => (self.steps[stretch.end - 1], true),
        }
    }

    /// So many steps after the key went down, and after it came up if it has.
    pub(crate) fn at(&self, since_down: usize, since_up: Option<usize>) -> Step {
        let (step, is_holding) = match self.release_start.zip(since_up) {
            Some((start, count)) => self.along(start..self.steps.len(), count),
            None => self.along(0..self.release_start.unwrap_or(self.steps.len()), since_down),
        };
        Step { strikes: step.strikes && !is_holding, ..step }
    }
}

/// Each with the number of its first character, from 1. The two marks need no spaces around them.
fn tokens(text: &str) -> Vec<(usize, String)> {
    let mut tokens: Vec<(usize, String)> = Vec::new();
    let mut is_in_number = false;
    for (place, letter) in (1..).zip(text.chars()) {
        let is_gap = letter.is_whitespace() || letter == ',';
        let is_mark = matches!(letter, '|' | '/');
        let letter = if matches!(letter, '−' | '–') { '-' } else { letter };
        match tokens.last_mut() {
            _ if is_gap => {}
            Some((_, number)) if is_in_number && !is_mark => number.push(letter),
            _ => tokens.push((place, letter.into())),
        }
        is_in_number = !is_gap && !is_mark;
    }
    tokens
}

impl FromStr for Steps {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut all = Self { steps: Vec::new(), loop_start: None, release_start: None };
        let tokens = tokens(text);
        for (place, token) in &tokens {
            let wrong = |why: &str| error!(Malformed, "{token} at character {place} {why}");
            let count = all.steps.len();
            match token.as_str() {
                "|" if all.loop_start.replace(count).is_some() => {
                    return Err(wrong("is a second loop point"));
                }
                "/" if count == 0 => return Err(wrong("needs a step before it")),
                "/" if all.release_start.replace(count).is_some() => {
                    return Err(wrong("is a second release point"));
                }
                "|" | "/" => {}
                _ if count == Self::MOST => return Err(wrong("is past the 256th step")),
                _ => {
                    let digits = token.strip_suffix('!').unwrap_or(token);
                    let value =
                        digits.parse().map_err(|_| wrong("is not a whole number, | or /"))?;
                    all.steps.push(Step { value, strikes: digits != token });
                }
            }
        }
        match tokens.last() {
            None => Err(error!(Malformed, "a sequence needs at least one step")),
            Some((place, mark)) if matches!(mark.as_str(), "|" | "/") => {
                Err(error!(Malformed, "{mark} at character {place} needs a step after it"))
            }
            Some(_) => Ok(all),
        }
    }
}

impl fmt::Display for Steps {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (index, step) in self.steps.iter().enumerate() {
            let marked = |start: Option<usize>, mark| if start == Some(index) { mark } else { "" };
            let gap = if index == 0 { "" } else { " " };
            let [release, repeat] =
                [marked(self.release_start, "/ "), marked(self.loop_start, "| ")];
            let strike = if step.strikes { "!" } else { "" };
            write!(out, "{gap}{release}{repeat}{}{strike}", step.value)?;
        }
        Ok(())
    }
}

impl TryFrom<String> for Steps {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Steps> for String {
    fn from(steps: Steps) -> Self {
        steps.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_loops_while_held_and_then_plays_its_release() {
        let steps: Steps = "12 7|0, 4 7 / −1 -2".parse().unwrap();
        assert_eq!(steps.to_string(), "12 7 | 0 4 7 / -1 -2");
        assert!((0..9).map(|count| steps.at(count, None).value).eq([12, 7, 0, 4, 7, 0, 4, 7, 0]));
        assert!((0..3).map(|count| steps.at(9, Some(count)).value).eq([-1, -2, -2]));
    }

    #[test]
    fn a_last_step_strikes_only_once() {
        let steps: Steps = "0 5!".parse().unwrap();
        assert!((0..4).map(|count| steps.at(count, None).strikes).eq([false, true, false, false]));
    }

    #[test]
    fn a_fault_is_pointed_at() {
        for (text, said) in [
            ("12 x7 0", "x7 at character 4"),
            ("1 | 2 | 3", "| at character 7"),
            ("1 2 /", "/ at character 5"),
            ("/ 1", "/ at character 1"),
            (&"0 ".repeat(257), "at character 513"),
            (" ", "at least one step"),
        ] {
            let cause = text.parse::<Steps>().unwrap_err().to_string();
            assert!(cause.contains(said), "{cause}");
        }
    }
}
