//! Step sequences, typed or drawn.

use egui::{Id, Rect, Ui};
use halfdome_core::Layer;
use halfdome_core::modulation::{Modulation, Sequence, Steps, Target};

use super::{each, idle_mark, target_menu};
use crate::editor::bars::Bars;
use crate::editor::controls::{self, button};
use crate::editor::theme;
use crate::editor::values::{Unit, beats, number};

const FIRST_STEPS: usize = 8;
const HOW_TO_TYPE: &str = "Such as 12 7 | 0 4 7 / 0. The loop begins at |, what follows / waits \
    for the key's release, and a step with ! strikes the note again.";

/// Text that is not yet a sequence's, and what is wrong with it.
#[derive(Default)]
pub struct Typing {
    place: Option<(Id, Steps)>,
    text: String,
    fault: String,
}

fn fresh(target: Target) -> Sequence {
    let steps = Steps::constant(target.about().rest, FIRST_STEPS);
    Sequence { target, steps, ticks: 1, beats: None }
}

pub fn show(ui: &mut Ui, layer: &Layer, sequences: &mut Vec<Sequence>, typing: &mut Typing) {
    each(ui, sequences, |ui, index, sequence| {
        let is_removed = ui.horizontal(|ui| settings(ui, layer, index, sequence)).inner;
        typing.show(ui, index, sequence);
        drawn(ui, index, sequence);
        is_removed
    });
    if sequences.len() < Modulation::MOST_SEQUENCES {
        sequences.extend(target_menu(ui, layer, "Add a sequence", None).map(fresh));
    }
    if sequences.is_empty() {
        sequences.extend(examples(ui));
    }
}

/// Returns the one that is clicked.
fn examples(ui: &mut Ui) -> Option<Sequence> {
    const EXAMPLES: [(&str, Target, &str, u8); 6] = [
        ("Major chord on one key", Target::Pitch, "| 0 4 7", 2),
        ("Minor chord on one key", Target::Pitch, "| 0 3 7", 2),
        ("A blip at the start", Target::Pitch, "12 0", 2),
        ("Falling like a drum", Target::Pitch, "24 12 5 2 0", 1),
        ("Plucked", Target::Level, "100 80 62 48 36 26 18 10 0", 3),
        ("Stuttering", Target::Level, "| 100 100 60 0", 2),
    ];
    ui.add_space(theme::GAP);
    ui.label(theme::caption("Or start from one of these"));
    let mut chosen = None;
    for (name, target, text, ticks) in EXAMPLES {
        ui.horizontal(|ui| {
            let lamp = controls::lamp(ui, name, name, Some(super::TARGET_WIDTH), None);
            if lamp.on_hover_text("Every note of this layer will run through these steps").clicked()
            {
                chosen =
                    text.parse().ok().map(|steps| Sequence { target, steps, ticks, beats: None });
            }
            ui.weak(format!("{}:  {text}", target.name()));
        });
    }
    chosen
}

/// Returns true to have it removed.
fn settings(ui: &mut Ui, layer: &Layer, index: usize, sequence: &mut Sequence) -> bool {
    let name = format!("Target of sequence {}", index + 1);
    if let Some(target) = target_menu(ui, layer, &name, Some(sequence.target)) {
        sequence.target = target;
        let (lowest, highest) = target.about().range.into_inner();
        for step in sequence.steps.all_mut() {
            step.value = step.value.clamp(lowest, highest);
        }
    }
    beats(ui, &mut sequence.beats);
    if sequence.beats.is_none() {
        let tip = "Sixtieths of a second to a step.";
        number(ui, "Ticks", (&mut sequence.ticks, 1), (1.0..=60.0, Unit::Count), tip);
    }
    idle_mark(ui, layer, sequence.target);
    button(ui, "Remove", "Take this sequence away")
}

fn with_text(sequence: &Sequence, text: &str) -> Result<Sequence, halfdome_core::Error> {
    let new = Sequence { steps: text.parse()?, ..sequence.clone() };
    new.check()?;
    Ok(new)
}

impl Typing {
    /// Text that cannot be read stays, with its fault, until the steps are changed some other way.
    fn show(&mut self, ui: &mut Ui, index: usize, sequence: &mut Sequence) {
        let place = Some((ui.scope_id(), sequence.steps.clone()));
        let mut text =
            if self.place == place { self.text.clone() } else { sequence.steps.to_string() };
        let name = format!("Steps of sequence {}", index + 1);
        let response = controls::field(ui, &mut text, (&name, ui.available_width()), HOW_TO_TYPE);
        if response.changed() {
            *self = Self { place: place.clone(), text, fault: String::new() };
        }
        if self.place != place {
            return;
        }
        if response.lost_focus() {
            match with_text(sequence, &self.text) {
                Ok(new) => {
                    *sequence = new;
                    *self = Self::default();
                }
                Err(cause) => self.fault = format!("{cause}. The old steps still play."),
            }
        }
        if !self.fault.is_empty() {
            ui.colored_label(theme::YELLOW, &self.fault);
        }
    }
}

/// The values at the bottom and the top of the bars. The whole range of a pitch is too fine to draw.
fn drawn_range(sequence: &Sequence) -> (f32, f32) {
    let (lowest, highest) = sequence.target.about().range.into_inner();
    let unit = match sequence.target {
        Target::Pitch => 24,
        Target::Fine | Target::Detune => 100,
        _ => return (lowest.into(), highest.into()),
    };
    let widest = sequence.steps.all().iter().map(|step| step.value.unsigned_abs()).max();
    let reach = f32::from(widest.unwrap_or(0).max(1).next_multiple_of(unit)).min(highest.into());
    (-reach, reach)
}

fn drawn(ui: &mut Ui, index: usize, sequence: &mut Sequence) {
    let (bottom, top) = drawn_range(sequence);
    let share_of = |value: i16| egui::remap_clamp(value.into(), bottom..=top, 0.0..=1.0);
    let steps = sequence.steps.all();
    let shares: Vec<f32> = steps.iter().map(|step| share_of(step.value)).collect();
    let name = format!("Bars of sequence {}", index + 1);
    let bars = Bars {
        shares: &shares,
        origin: share_of(0),
        step: 1.0 / (top - bottom),
        height: 56.0,
        tip: "Each note runs through these, from left to right.",
        name: &name,
        colour: theme::CYAN,
    };
    let (plot, drawn) = bars.show(ui, |index| sequence.target.reading(steps[index].value.into()));
    marks(ui, plot, &sequence.steps);
    for (index, share) in drawn {
        sequence.steps.all_mut()[index].value = egui::lerp(bottom..=top, share).round() as i16;
    }
}

fn marks(ui: &Ui, plot: Rect, steps: &Steps) {
    let points = [(steps.loop_start(), "Loop"), (steps.release_start(), "Release")];
    for (start, name) in points {
        let Some(start) = start else { continue };
        let x = plot.left() + plot.width() * start as f32 / steps.all().len() as f32;
        ui.painter().vline(x, plot.y_range(), (1.0, theme::YELLOW));
        let corner = egui::pos2(x + 3.0, plot.top());
        ui.painter().text(corner, egui::Align2::LEFT_TOP, name, theme::figures(), theme::YELLOW);
    }
}
