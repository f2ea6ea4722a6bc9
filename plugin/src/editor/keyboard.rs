//! The keys on screen.

use egui::{Align, Color32, Rect, Sense, Ui, pos2, vec2};

use super::scene::Scene;
use super::theme::{self, NIGHT};
use super::{controls, input, parts};
use crate::state::{Command, InstanceState};

/// From C0 to C9.
const KEYS: std::ops::RangeInclusive<u8> = 12..=120;
const WHITE_KEYS: f32 = 64.0;

pub struct Keyboard {
    /// The key that the arrows have reached.
    cursor: u8,
    /// The part and key under the pointer.
    down: Option<(u8, u8)>,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { cursor: 60, down: None }
    }
}

fn is_black(key: u8) -> bool {
    matches!(key % 12, 1 | 3 | 6 | 8 | 10)
}

fn key_rect(keyboard: Rect, key: u8) -> Rect {
    let width = keyboard.width() / WHITE_KEYS;
    let left = keyboard.left()
        + width * (*KEYS.start()..key).filter(|&below| !is_black(below)).count() as f32;
    if is_black(key) {
        Rect::from_min_size(
            pos2(left - 0.32 * width - 0.5, keyboard.top()),
            vec2(0.64 * width, 0.6 * keyboard.height()),
        )
    } else {
        Rect::from_min_size(pos2(left, keyboard.top()), vec2(width - 1.0, keyboard.height()))
    }
}

/// The stretch of a keyboard that a layer answers.
pub fn span(keyboard: Rect, keys: [u8; 2]) -> egui::Rangef {
    let [lowest, highest] =
        keys.map(|key| key_rect(keyboard, key.clamp(*KEYS.start(), *KEYS.end())));
    (lowest.left()..=highest.right()).into()
}

/// A line along the top of the keys for each layer.
fn layer_ranges(ui: &Ui, keyboard: Rect, scene: &Scene) {
    const THICKNESS: f32 = 3.0;
    for (index, layer) in scene.preset().iter().flat_map(|preset| &preset.layers).enumerate() {
        let y = keyboard.top() + THICKNESS * (index as f32 + 0.5);
        let stroke = (THICKNESS, theme::layer_colour(index));
        ui.painter().hline(span(keyboard, layer.voicing.keys), y, stroke);
    }
}

impl Keyboard {
    /// The arrows play the next key, or the next octave.
    fn step(&mut self, response: &egui::Response, scene: &Scene) {
        let [right, up] = input::arrows(response);
        let moved = self.cursor.saturating_add_signed((right + 12 * up) as i8);
        self.cursor = moved.clamp(*KEYS.start(), *KEYS.end());
        if [right, up] != [0, 0] || input::presses(response, egui::Key::Enter) > 0 {
            scene.state.audio.command(Command::Preview(scene.choices.part as u8, self.cursor));
        }
    }

    pub fn let_go(&mut self, state: &InstanceState) {
        if let Some((part, key)) = self.down.take() {
            state.audio.command(Command::Midi([0x80 | part, key, 0]));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &Scene) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Keyboard"));
        self.step(&response, scene);
        let in_order =
            || KEYS.filter(|&key| !is_black(key)).chain(KEYS.filter(|&key| is_black(key)));
        // A press and its release can arrive within one frame.
        let tapped = response.clicked() && self.down.is_none();
        let pointer = response
            .interact_pointer_pos()
            .filter(|_| response.is_pointer_button_down_on() || tapped);
        let pressed = pointer.and_then(|pointer| {
            in_order().rfind(|&key| key_rect(rect, key).expand2(vec2(0.5, 0.0)).contains(pointer))
        });
        if pressed != self.down.map(|down| down.1) {
            self.let_go(scene.state);
            if let Some((key, pointer)) = pressed.zip(pointer) {
                let part = scene.choices.part as u8;
                let depth = (pointer.y - rect.top()) / key_rect(rect, key).height();
                scene.state.audio.command(Command::Midi([
                    0x90 | part,
                    key,
                    (60.0 + 75.0 * depth).min(127.0) as u8,
                ]));
                self.down = Some((part, key));
            }
        }

        let drums = parts::plays_drums(scene, scene.choices.part);
        for key in in_order() {
            let playable = if drums {
                (27..=88).contains(&key)
            } else {
                scene.portrait.key_ranges.iter().any(|range| range.contains(&key))
            };
            let voice = scene
                .live_voices
                .iter()
                .chain(&scene.clip_voices)
                .find(|voice| voice.keyed && voice.key == key);
            let held = pressed == Some(key) || scene.state.audio.monitor.is_key_down(key);
            let colour = match (
                voice
                    .and_then(|voice| voice.part)
                    .map(usize::from)
                    .or(held.then_some(scene.choices.part)),
                is_black(key),
                playable,
            ) {
                (Some(part), ..) => theme::part_colour(part),
                (None, false, true) => Color32::from_rgb(0xC4, 0xC9, 0xEA),
                (None, false, false) => Color32::from_rgb(0x4A, 0x4F, 0x7C),
                (None, true, true) => NIGHT,
                (None, true, false) => theme::PANEL,
            };
            let place = key_rect(rect, key);
            ui.painter().rect_filled(place, 2.0, colour);
            if key % 12 == 0 {
                let label = place.with_min_y(place.bottom() - 15.0).expand2(vec2(2.0, 0.0));
                controls::text(
                    ui,
                    label,
                    Align::Center,
                    &theme::note_name(key),
                    egui::FontId::monospace(9.5),
                    if playable { NIGHT } else { theme::TEXT },
                );
            }
        }
        layer_ranges(ui, rect, scene);
        if self.down.is_none() {
            response.on_hover_text(format!("Plays part {}; lower on a key is louder. Dim keys are outside the machine's range.", scene.choices.part + 1));
        }
    }
}
