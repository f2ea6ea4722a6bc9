//! Names the first field that is out of its range.

use std::ops::RangeInclusive;

use super::{Drum, Echo, Modulation, Route, Sequence, Unison};
use crate::error::{Result, ensure};

const SHARE: RangeInclusive<f32> = 0.0..=1.0;
const BEATS: RangeInclusive<f32> = 0.01..=64.0;
const SECONDS: RangeInclusive<f32> = 0.0..=60.0;

/// The fault names the field, its value and its range.
pub(crate) fn check(name: &str, value: impl Into<f32>, range: RangeInclusive<f32>) -> Result<()> {
    let value = value.into();
    ensure!(
        range.contains(&value),
        "{name} is {value}, and must be from {} to {}",
        range.start(),
        range.end()
    );
    Ok(())
}

/// A fault is told of with the item's number.
fn check_each<T>(
    noun: &str,
    items: &[T],
    most: usize,
    check: impl Fn(&T) -> Result<()>,
) -> Result<()> {
    ensure!(items.len() <= most, "it has {} {noun}s, and may have {most}", items.len());
    for (number, item) in (1..).zip(items) {
        check(item).map_err(|cause| cause.within(format_args!("{noun} {number}")))?;
    }
    Ok(())
}

impl Sequence {
    pub fn check(&self) -> Result<()> {
        let range = self.target.about().range;
        let range = f32::from(*range.start())..=f32::from(*range.end());
        for (number, step) in (1..).zip(self.steps.all()) {
            check(&format!("step {number}"), step.value, range.clone())?;
        }
        check("ticks", self.ticks, 1.0..=255.0)?;
        check("beats", self.beats.unwrap_or(1.0), BEATS)
    }
}

impl Route {
    /// What the two ends of its range may be.
    pub fn reach(&self) -> RangeInclusive<f32> {
        let (lowest, highest) = self.target.about().range.into_inner();
        let widest = if lowest < 0 { highest } else { highest - lowest };
        if self.sets { lowest.into()..=highest.into() } else { (-widest).into()..=widest.into() }
    }

    fn check(&self) -> Result<()> {
        for end in self.range {
            check("an end of range", end, self.reach())?;
        }
        check("amount", self.amount, SHARE)
    }
}

impl Drum {
    fn check(&self, instruments: u8) -> Result<()> {
        check("key", self.key, 0.0..=127.0)?;
        check("pitch", self.pitch, 0.0..=127.0)?;
        check("instrument", self.instrument, 0.0..=f32::from(instruments) - 1.0)?;
        check_each("sequence", &self.sequences, Modulation::MOST_SEQUENCES, Sequence::check)
    }
}

impl Modulation {
    /// For a layer with so many instruments.
    pub fn check(&self, instruments: u8) -> Result<()> {
        let Self { sequences, routes, lfos, envelope, unison, echo, drums } = self;
        check_each("sequence", sequences, Self::MOST_SEQUENCES, Sequence::check)?;
        check_each("route", routes, Self::MOST_ROUTES, Route::check)?;
        check_each("drum", drums, 128, |drum| drum.check(instruments))?;
        check_each("lfo", lfos, lfos.len(), |lfo| {
            check("hz", lfo.hz, 0.0..=60.0)?;
            check("beats", lfo.beats.unwrap_or(1.0), BEATS)
        })?;
        check("envelope.attack_seconds", envelope.attack_seconds, SECONDS)?;
        check("envelope.decay_seconds", envelope.decay_seconds, SECONDS)?;
        check("envelope.sustain", envelope.sustain, SHARE)?;
        check("envelope.release_seconds", envelope.release_seconds, SECONDS)?;
        check("unison.voices", unison.voices, 1.0..=Unison::MOST_VOICES.into())?;
        check("unison.detune_cents", unison.detune_cents, 0.0..=100.0)?;
        check("unison.spread", unison.spread, SHARE)?;
        check("echo.repeats", echo.repeats, 0.0..=Echo::MOST_REPEATS.into())?;
        check("echo.seconds", echo.seconds, 0.01..=2.0)?;
        check("echo.beats", echo.beats.unwrap_or(1.0), 0.01..=4.0)?;
        check("echo.fall", echo.fall, SHARE)?;
        check("echo.sides", echo.sides, SHARE)
    }
}
