//! The chosen program, drawn.

use egui::{Align, Rect, RichText, Shape, Ui, pos2, vec2};
use halfdome_core::{Bank, Diagram};

use super::layout::{area, columns, cut_bottom};
use super::scene::Scene;
use super::theme::{self, GAP, GREEN, MUTED, TEXT, WELL};
use super::{controls, parts};
use crate::state::Command;

pub fn show(ui: &mut Ui, scene: &Scene) {
    let part = scene.choices.part;
    let portrait = scene.portrait;
    let is_shared = scene.preset().is_none();
    let colour =
        scene.layer().map_or(theme::part_colour(part), |(index, _)| theme::layer_colour(index));
    let has_own_drums = scene.layer().is_some_and(|(_, layer)| !layer.modulation.drums.is_empty());
    if parts::plays_drums(scene, part) || has_own_drums {
        return drum_keys(ui, scene);
    }
    let mut room = ui.available_rect_before_wrap();
    if is_shared && scene.derived.settings.device.sends_midi() && !portrait.summary.is_empty() {
        controls::text(
            ui,
            cut_bottom(&mut room, 14.0),
            Align::Min,
            &portrait.summary,
            theme::body(),
            MUTED,
        );
    }
    if portrait.key_ranges.len() > 1 {
        key_ranges(ui, cut_bottom(&mut room, 18.0), scene);
    }
    let roland = scene.naming_bank().filter(|bank| {
        is_shared && (!bank.display_texts().is_empty() || !bank.timbres().is_empty())
    });
    if let Some(bank) = roland {
        let (left, right) =
            room.split_left_right_at_fraction(if portrait.diagrams.len() > 1 { 0.5 } else { 0.38 });
        mt32(&mut area(ui, right.with_min_x(right.left() + GAP)), bank);
        room = left;
    }
    if portrait.diagrams.is_empty() {
        return controls::empty_state(
            &mut area(ui, room),
            "There is nothing to draw: this sound is made by an outside synthesiser, or the bank has no such program.",
        );
    }
    let rows = if portrait.diagrams.len() > 3 && room.height() > 110.0
        || roland.is_some() && portrait.diagrams.len() > 1
    {
        2
    } else {
        1
    };
    let columns = portrait.diagrams.len().div_ceil(rows);
    let pitch = vec2((room.width() + GAP) / columns as f32, (room.height() + GAP) / rows as f32);
    for (index, drawn) in portrait.diagrams.iter().enumerate() {
        let corner = room.min + pitch * vec2((index % columns) as f32, (index / columns) as f32);
        diagram(ui, Rect::from_min_size(corner, pitch - vec2(GAP, GAP)), drawn, colour);
    }
}

/// General MIDI's main drums, to click.
fn drum_keys(ui: &mut Ui, scene: &Scene) {
    const ROWS: [[(u8, &str); 6]; 2] = [
        [
            (42, "Closed hat"),
            (46, "Open hat"),
            (49, "Crash"),
            (51, "Ride"),
            (56, "Cowbell"),
            (37, "Rim"),
        ],
        [
            (36, "Kick"),
            (38, "Snare"),
            (39, "Clap"),
            (41, "Low tom"),
            (45, "Mid tom"),
            (50, "High tom"),
        ],
    ];
    let (upper, lower) = ui.available_rect_before_wrap().split_top_bottom_at_fraction(0.5);
    for (row, drums) in [upper, lower].into_iter().zip(ROWS) {
        for (place, (key, name)) in
            columns(row.shrink2(vec2(0.0, 3.0)), drums.len()).into_iter().zip(drums)
        {
            let mut ui = area(ui, place);
            ui.spacing_mut().interact_size.y = place.height();
            let label = format!("{name}  {}", theme::note_name(key));
            let lit = scene.state.audio.monitor.is_key_down(key).then_some(theme::CYAN);
            let pad = controls::lamp(&mut ui, &label, name, Some(place.width()), lit);
            if pad.on_hover_text("Hear this drum").clicked() {
                scene.state.audio.command(Command::Preview(scene.choices.part as u8, key));
            }
        }
    }
}

fn diagram(ui: &Ui, rect: Rect, diagram: &Diagram, colour: egui::Color32) {
    ui.painter().rect_filled(rect, theme::CORNER, WELL);
    let heading = rect.with_max_y(rect.top() + 22.0).shrink2(vec2(8.0, 0.0));
    let taken = controls::text(ui, heading, Align::Min, &diagram.title, theme::body(), TEXT);
    controls::text(
        ui,
        heading.with_min_x(heading.left() + taken + 6.0),
        Align::Max,
        &diagram.caption,
        egui::FontId::proportional(11.5),
        MUTED,
    );
    let plot = rect.with_min_y(heading.bottom() - 4.0).shrink(8.0);
    let x = |share: f32| plot.left() + share.clamp(0.0, 1.0) * plot.width();
    if let Some(marked) = &diagram.marked {
        let band = plot
            .with_min_x(x(marked.start).min(plot.right() - 3.0))
            .with_max_x(x(marked.end))
            .expand2(vec2(0.0, 3.0));
        ui.painter().rect_filled(band, 0.0, theme::CONTROL.gamma_multiply(0.7));
        if band.width() > 70.0 {
            let corner = band.with_min_y(band.bottom() - 24.0).shrink2(vec2(4.0, 0.0));
            controls::text(
                ui,
                corner,
                Align::Max,
                if diagram.bipolar { "loop" } else { "key down" },
                theme::figures(),
                MUTED,
            );
        }
    }
    let (base, reach) = if diagram.bipolar {
        (plot.center().y, plot.height() / 2.0)
    } else {
        (plot.bottom(), plot.height())
    };
    ui.painter().hline(plot.x_range(), base, (1.0, theme::HOVER));
    let last = diagram.points.len().saturating_sub(1).max(1) as f32;
    let points = diagram
        .points
        .iter()
        .enumerate()
        .map(|(i, value)| pos2(x(i as f32 / last), base - value * reach));
    ui.painter().add(Shape::line(
        points.collect(),
        (if last > plot.width() * 2.0 { 0.6 } else { 1.5 }, colour),
    ));
}

fn key_ranges(ui: &Ui, rect: Rect, scene: &Scene) {
    let x = |key: f32| rect.left() + key / 128.0 * rect.width();
    ui.painter().rect_filled(rect, theme::CORNER, WELL);
    for range in &scene.portrait.key_ranges {
        let zone = rect
            .with_min_x(x(f32::from(*range.start())))
            .with_max_x(x(f32::from(*range.end()) + 1.0) - 1.0);
        ui.painter().rect_filled(zone, 2.0, theme::CONTROL);
        if zone.width() > 56.0 {
            controls::text(
                ui,
                zone,
                Align::Center,
                &format!("{}…{}", theme::note_name(*range.start()), theme::note_name(*range.end())),
                theme::figures(),
                MUTED,
            );
        }
    }
    ui.interact(rect, ui.scope_id().with("ranges"), egui::Sense::hover())
        .on_hover_text("The key ranges: each has a wave of its own");
}

/// The unit's display, and the timbres that the game uploads.
fn mt32(ui: &mut Ui, bank: &Bank) {
    if let Some(text) = bank.display_texts().get(1).or(bank.display_texts().first()) {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 30.0), egui::Sense::hover());
        ui.painter().rect_filled(rect, theme::CORNER, egui::Color32::from_rgb(0x06, 0x2A, 0x10));
        controls::text(ui, rect, Align::Center, text, egui::FontId::monospace(16.0), GREEN);
        response.on_hover_text(format!(
            "What the game puts on the MT-32's display:\n{}",
            bank.display_texts().join("\n")
        ));
    }
    ui.label(theme::caption(&format!("{} timbres of its own", bank.timbres().len())));
    let columns = (ui.available_width() / 84.0).max(1.0) as usize;
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for row in bank.timbres().chunks(columns) {
            ui.label(
                RichText::new(
                    row.iter().map(|name| format!("{name:12}")).collect::<String>().trim_end(),
                )
                .font(theme::figures()),
            );
        }
    });
}
