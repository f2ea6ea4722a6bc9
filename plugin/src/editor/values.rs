//! Controls for a layer's own values, which are not the host's parameters.

use std::ops::RangeInclusive;

use egui::{Response, Ui};
use halfdome_core::modulation::Target;

use super::controls;
use super::menu::Menu;
use super::{input, theme};

pub const BAR_WIDTH: f32 = 142.0;

const BEATS: [(Option<f32>, &str); 12] = [
    (None, "Off"),
    (Some(4.0), "1/1"),
    (Some(2.0), "1/2"),
    (Some(1.0), "1/4"),
    (Some(0.75), "1/8."),
    (Some(0.5), "1/8"),
    (Some(1.0 / 3.0), "1/8T"),
    (Some(0.25), "1/16"),
    (Some(1.0 / 6.0), "1/16T"),
    (Some(0.125), "1/32"),
    (Some(1.0 / 12.0), "1/32T"),
    (Some(0.0625), "1/64"),
];

/// How a number reads, which also settles its steps.
#[derive(Clone, Copy)]
pub enum Unit {
    Count,
    Key,
    Semitones,
    Cents,
    Decibels,
    Hertz,
    Seconds,
    Share,
    Of(Target),
}

impl Unit {
    fn step(self) -> f32 {
        match self {
            Self::Count | Self::Key | Self::Semitones | Self::Cents | Self::Of(_) => 1.0,
            Self::Decibels | Self::Hertz => 0.1,
            Self::Seconds => 0.005,
            Self::Share => 0.01,
        }
    }

    fn text(self, value: f32) -> String {
        match self {
            Self::Count => format!("{value}"),
            Self::Key => theme::note_name(value as u8),
            Self::Semitones => format!("{value} st"),
            Self::Cents => format!("{value:.0} ct"),
            Self::Decibels => format!("{value:.1} dB"),
            Self::Hertz => format!("{value:.1} Hz"),
            Self::Seconds => format!("{:.0} ms", 1000.0 * value),
            Self::Share => format!("{:.0}%", 100.0 * value),
            Self::Of(target) => target.reading(value),
        }
    }
}

pub fn number<T: egui::emath::Numeric>(
    ui: &mut Ui,
    label: &str,
    (value, default): (&mut T, T),
    (range, unit): (RangeInclusive<f32>, Unit),
    tip: &str,
) -> Response {
    let share_of = |value: T| egui::remap_clamp(value.to_f64() as f32, range.clone(), 0.0..=1.0);
    let face = controls::BarFace {
        label,
        name: &format!("Layer's {label}"),
        shown: &unit.text(value.to_f64() as f32),
        share: share_of(*value),
        is_centred: share_of(default) == 0.5,
        width: BAR_WIDTH,
        tip,
    };
    let response = face.show(ui);
    let step = unit.step() / (range.end() - range.start());
    if let Some(share) = input::moved_share(&response, share_of(*value), step) {
        let steps = (egui::lerp(range.clone(), share) / unit.step()).round();
        let stepped = (steps * unit.step()).clamp(*range.start(), *range.end());
        *value = T::from_f64(stepped.into());
    }
    if input::is_reset(&response) {
        *value = default;
    }
    response
}

pub fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    choices: &[(T, &str)],
    tip: &str,
) {
    let word = choices.iter().find(|choice| choice.0 == *value).map_or("Other", |choice| choice.1);
    let name = format!("Layer's {label}");
    let menu = Menu { name: &name, shown: &format!("{label}: {word}"), width: BAR_WIDTH, tip };
    let all = || choices.iter().map(|&(value, word)| (value, word.to_owned())).collect();
    *value = menu.show(ui, (*value, choices[0].0), all).unwrap_or(*value);
}

pub fn switch(ui: &mut Ui, label: &str, is_on: &mut bool, tip: &str) {
    let lit = is_on.then_some(theme::CYAN);
    let lamp = controls::lamp(ui, label, &format!("Layer's {label}"), None, lit);
    *is_on ^= lamp.on_hover_text(tip).clicked();
}

/// A length in the host's beats, or none.
pub fn beats(ui: &mut Ui, value: &mut Option<f32>) {
    choice(ui, "Sync", value, &BEATS, "A note length, to keep in step with the host");
}
