//! The kinds of parameter, and how each is read.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nice_plug::prelude::*;

/// A volume at the bottom of its range is off.
const SILENT_DB: f32 = -48.0;

/// Makes parameters that all raise one flag.
pub struct Maker(pub Arc<AtomicBool>);

impl Maker {
    pub fn raise<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let moved = self.0.clone();
        Arc::new(move |_| moved.store(true, Ordering::Release))
    }

    pub fn switch_on(&self, name: impl Into<String>) -> BoolParam {
        BoolParam::new(name, true).with_callback(self.raise())
    }

    pub fn switch_off(&self, name: impl Into<String>) -> BoolParam {
        BoolParam::new(name, false).with_callback(self.raise())
    }

    pub fn choice<T: Enum + PartialEq + 'static>(&self, name: &str, default: T) -> EnumParam<T> {
        EnumParam::new(name, default).with_callback(self.raise())
    }

    pub fn count(&self, name: impl Into<String>, default: i32, min: i32, max: i32) -> IntParam {
        IntParam::new(name, default, IntRange::Linear { min, max }).with_callback(self.raise())
    }

    /// A count whose lowest value, its default, reads as a word.
    pub fn count_or_word(
        &self,
        name: impl Into<String>,
        word: &'static str,
        lowest: i32,
        max: i32,
    ) -> IntParam {
        self.count(name, lowest, lowest, max)
            .with_value_to_string(Arc::new(move |value| {
                if value == lowest { word.into() } else { value.to_string() }
            }))
            .with_string_to_value(Arc::new(move |text| {
                if text.trim().eq_ignore_ascii_case(word) {
                    Some(lowest)
                } else {
                    text.trim().parse().ok()
                }
            }))
    }

    pub fn level(&self, name: impl Into<String>, default: f32, min: f32, max: f32) -> FloatParam {
        FloatParam::new(name, default, FloatRange::Linear { min, max }).with_callback(self.raise())
    }

    pub fn decibels(&self, name: impl Into<String>, max: f32) -> FloatParam {
        let range = FloatRange::Skewed { min: SILENT_DB, max, factor: 1.6 };
        FloatParam::new(name, 0.0, range)
            .with_step_size(0.1)
            .with_unit(" dB")
            .with_callback(self.raise())
    }

    /// From `min`, which is 0 or −1, to 1. It reads as a percentage.
    pub fn share(&self, name: &str, default: f32, min: f32) -> FloatParam {
        self.level(name, default, min, 1.0)
            .with_unit("%")
            .with_value_to_string(formatters::v2s_f32_percentage(0))
            .with_string_to_value(formatters::s2v_f32_percentage())
    }

    /// The low end of its range has most of the travel.
    pub fn amount(
        &self,
        name: &str,
        default: f32,
        range: RangeInclusive<f32>,
        step: f32,
        unit: &'static str,
    ) -> FloatParam {
        let range = FloatRange::Skewed { min: *range.start(), max: *range.end(), factor: 0.5 };
        FloatParam::new(name, default, range)
            .with_step_size(step)
            .with_unit(unit)
            .with_callback(self.raise())
    }
}

pub fn linear_gain(decibels: &FloatParam) -> f32 {
    match decibels.value().min(24.0) {
        ..=SILENT_DB => 0.0,
        // Unity must be exact, for the OPL2's sum to be.
        -0.01..0.01 => 1.0,
        decibels => 10f32.powf(decibels / 20.0),
    }
}

pub fn byte(count: &IntParam) -> u8 {
    count.value().clamp(0, 127) as u8
}
