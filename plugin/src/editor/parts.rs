//! The sixteen parts, in two columns.

use egui::{Align, Rect, Ui, vec2};
use halfdome_core::{PARTS, Rules};

use super::controls::{self, bar, coloured_toggle};
use super::layout::area;
use super::menu::Menu;
use super::scene::{Scene, Tab};
use super::theme::{self, MUTED, RED, YELLOW};
use crate::state::Command;

const DRUM_PART: usize = 9;
const SPACE: f32 = 3.0;
/// Number, volume, pan, voices, mute and solo; the program has the rest.
const WIDTHS: [f32; 6] = [26.0, 44.0, 36.0, 38.0, 20.0, 20.0];

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let room = ui.available_rect_before_wrap();
    let column_width = (room.width() - 14.0) / 2.0;
    let pitch = ((room.height() - 16.0) / 8.0).min(44.0).floor();
    let program_width = column_width - WIDTHS.iter().sum::<f32>() - 6.0 * SPACE;
    for column in 0..2 {
        let corner = room.min + vec2(column as f32 * (column_width + 14.0), 0.0);
        let mut x = corner.x;
        for (name, width) in [
            ("", WIDTHS[0]),
            ("PROGRAM", program_width),
            ("VOL", WIDTHS[1]),
            ("PAN", WIDTHS[2]),
            ("VOICES", WIDTHS[3] + 8.0),
        ] {
            let rect = Rect::from_min_size(egui::pos2(x, corner.y), vec2(width, 14.0));
            controls::text(ui, rect, Align::Min, name, egui::FontId::monospace(10.0), MUTED);
            x += width + SPACE;
        }
        for row in 0..PARTS / 2 {
            let rect = Rect::from_min_size(
                corner + vec2(0.0, 17.0 + row as f32 * pitch),
                vec2(column_width, pitch - SPACE),
            );
            let mut ui = area(ui, rect);
            ui.spacing_mut().item_spacing.x = SPACE;
            ui.spacing_mut().interact_size.y = rect.height();
            ui.horizontal(|ui| strip(ui, scene, 8 * column + row, program_width));
        }
    }
}

fn strip(ui: &mut Ui, scene: &mut Scene, part: usize, program_width: f32) {
    let setter = scene.setter;
    let strip = &scene.parameters.parts[part];
    let colour = theme::part_colour(part);
    let playing = scene
        .live_voices
        .iter()
        .chain(&scene.clip_voices)
        .chain(&scene.layer_voices)
        .any(|voice| voice.keyed && voice.part == Some(part as u8));
    let number = controls::lamp(
        ui,
        &(part + 1).to_string(),
        &format!("Part {}", part + 1),
        Some(WIDTHS[0]),
        playing.then_some(colour),
    );
    ui.painter().rect_filled(number.rect.with_max_x(number.rect.left() + 3.0), 1.0, colour);
    if scene.choices.part == part {
        ui.painter().rect_stroke(
            number.rect,
            theme::CORNER,
            (1.5, colour),
            egui::StrokeKind::Inside,
        );
    }
    if number.on_hover_text("This MIDI channel lights while it plays. Click to play it from the keys below and to see its instrument.").clicked() {
        scene.choices.part = part;
    }
    program_menu(ui, scene, part, program_width);
    bar(ui, setter, &strip.volume_db, ("", WIDTHS[1]), "The part's level, in decibels.");
    bar(ui, setter, &strip.pan, ("", WIDTHS[2]), "The part's place, from left to right.");
    let tip =
        "Voices of the shared machine kept for this part. On Auto it shares what others leave.";
    let is_shared = scene.derived.session.rack.presets[part].is_none();
    controls::idle_unless(ui, is_shared, |ui| bar(ui, setter, &strip.voices, ("", WIDTHS[3]), tip));
    coloured_toggle(ui, setter, &strip.mute, ("M", Some(WIDTHS[4]), RED), "Silence this part");
    coloured_toggle(
        ui,
        setter,
        &strip.solo,
        ("S", Some(WIDTHS[5]), YELLOW),
        "Hear only this part, and any other that is soloed",
    );
}

pub fn plays_drums(scene: &Scene, part: usize) -> bool {
    if let Some((_, layer)) = scene.layer().filter(|_| part == scene.choices.part) {
        return layer.instrument.is_kit;
    }
    let settings = &scene.derived.settings;
    let plays_kit = scene.has_drums() && settings.drums && settings.rules != Some(Rules::Period);
    part == DRUM_PART && (settings.device.info().has_rhythm_part() || plays_kit)
}

/// What a part plays, in a few words.
pub fn sound_name(scene: &Scene, part: usize) -> String {
    let program = scene.program(part);
    let label = scene.naming_bank().and_then(|bank| bank.label(program));
    match (&scene.derived.session.rack.presets[part], label) {
        (Some(preset), _) => preset.name().into(),
        _ if plays_drums(scene, part) => "Drums".into(),
        (None, Some(label)) if !label.name.is_empty() => label.name,
        _ if scene.derived.bank.is_none() && scene.derived.settings.device.makes_audio() => {
            "Square wave".into()
        }
        _ => format!("Program {program}"),
    }
}

pub fn program_menu(ui: &mut Ui, scene: &mut Scene, part: usize, width: f32) {
    if let Some(preset) = &scene.derived.session.rack.presets[part] {
        let name = format!("Part {} Preset", part + 1);
        let lamp =
            controls::lamp(ui, preset.name(), &name, Some(width), Some(theme::part_colour(part)));
        if lamp.on_hover_text("This part has a preset. Click to see it.").clicked() {
            scene.choices.part = part;
            scene.choices.tab = Tab::Play;
        }
        return;
    }
    let program = scene.program(part);
    let parameter = &scene.parameters.parts[part].program;
    let shown = if plays_drums(scene, part) { "Drums".into() } else { scene.program_name(program) };
    let menu = Menu {
        name: &format!("Part {} Program", part + 1),
        shown: &shown,
        width,
        tip: &format!("{shown}\nThe instrument for your own playing; a clip chooses its own."),
    };
    let numbers = scene.naming_bank().map_or((0..128).collect(), |bank| {
        bank.programs().iter().map(|entry| entry.0).collect::<Vec<u8>>()
    });
    if let Some(chosen) = menu.show(ui, (program, 0), || {
        numbers.iter().map(|&number| (number, scene.program_name(number))).collect()
    }) {
        choose_program(scene, part, chosen, parameter);
    }
}

pub fn choose_program(
    scene: &mut Scene,
    part: usize,
    program: u8,
    parameter: &nice_plug::prelude::IntParam,
) {
    scene.setter.set(parameter, program.into());
    // The parameter may have this value already, while MIDI has chosen another.
    scene.state.audio.command(Command::Program(part as u8, program));
    scene.state.audio.command(Command::Preview(
        part as u8,
        scene.derived.bank.as_ref().map_or(60, |bank| bank.audition_key(program)),
    ));
    scene.choices.part = part;
}
