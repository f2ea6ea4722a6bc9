//! Colours and type. The accents are EGA's bright ones, on its blue taken nearly to black.

use egui::{Color32, FontId, RichText, Stroke, TextStyle, vec2};

pub const NIGHT: Color32 = Color32::from_rgb(0x09, 0x0A, 0x1E);
pub const PANEL: Color32 = Color32::from_rgb(0x14, 0x17, 0x38);
pub const WELL: Color32 = Color32::from_rgb(0x0C, 0x0E, 0x27);
pub const CONTROL: Color32 = Color32::from_rgb(0x24, 0x29, 0x58);
pub const HOVER: Color32 = Color32::from_rgb(0x33, 0x3A, 0x78);
pub const TEXT: Color32 = Color32::from_rgb(0xF0, 0xF2, 0xFF);
pub const MUTED: Color32 = Color32::from_rgb(0xA6, 0xAD, 0xDA);
pub const CYAN: Color32 = Color32::from_rgb(0x55, 0xFF, 0xFF);
pub const TEAL: Color32 = Color32::from_rgb(0x00, 0x68, 0x80);
pub const MAGENTA: Color32 = Color32::from_rgb(0xFF, 0x77, 0xFF);
pub const YELLOW: Color32 = Color32::from_rgb(0xFF, 0xFF, 0x55);
pub const GREEN: Color32 = Color32::from_rgb(0x55, 0xFF, 0x55);
pub const RED: Color32 = Color32::from_rgb(0xFF, 0x6B, 0x6B);

pub const GAP: f32 = 8.0;
pub const ROW: f32 = 24.0;
pub const CORNER: f32 = 3.0;

pub fn part_colour(part: usize) -> Color32 {
    const COLOURS: [u32; 16] = [
        0x55FFFF, 0xFF77FF, 0xFFFF55, 0x55FF55, 0xFF7B6B, 0x8C9BFF, 0xFFAA44, 0x22D3A0, 0xD0A0FF,
        0xE6E6E6, 0xB6F060, 0xFF90B8, 0x50BBFF, 0xE0C080, 0x99FFCC, 0xFFD0F0,
    ];
    let [_, red, green, blue] = COLOURS[part % 16].to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

pub fn layer_colour(layer: usize) -> Color32 {
    [CYAN, MAGENTA, YELLOW, GREEN][layer % 4]
}

/// With a capital, as a category is shown.
pub fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn title() -> FontId {
    FontId::proportional(18.0)
}

pub fn body() -> FontId {
    FontId::proportional(13.5)
}

pub fn figures() -> FontId {
    FontId::monospace(11.0)
}

/// The small capitals that name a section or a column.
pub fn caption(text: &str) -> RichText {
    RichText::new(text.to_uppercase())
        .font(FontId::monospace(10.5))
        .color(MUTED)
        .extra_letter_spacing(0.8)
}

pub fn note_name(key: u8) -> String {
    format!(
        "{}{}",
        ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"][usize::from(key % 12)],
        i32::from(key / 12) - 1
    )
}

pub fn clock(seconds: f64) -> String {
    if (0.01..10.0).contains(&seconds) {
        format!("{seconds:.1} s")
    } else {
        minutes_and_seconds(seconds)
    }
}

pub fn minutes_and_seconds(seconds: f64) -> String {
    let whole = seconds.max(0.0) as u64;
    format!("{}:{:02}", whole / 60, whole % 60)
}

pub fn install(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        let fonts = [
            (TextStyle::Heading, title()),
            (TextStyle::Body, body()),
            (TextStyle::Button, body()),
            (TextStyle::Monospace, figures()),
            (TextStyle::Small, FontId::proportional(11.5)),
        ];
        style.text_styles = fonts.into();
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = ROW;
        style.spacing.tooltip_width = 340.0;
        let visuals = &mut style.visuals;
        visuals.panel_fill = NIGHT;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = WELL;
        visuals.faint_bg_color = WELL;
        visuals.window_stroke = Stroke::new(1.0, HOVER);
        visuals.weak_text_color = Some(MUTED);
        visuals.selection.bg_fill = TEAL;
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        let widgets = &mut visuals.widgets;
        for (state, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, CONTROL),
            (&mut widgets.hovered, HOVER),
            (&mut widgets.active, TEAL),
            (&mut widgets.open, HOVER),
        ] {
            state.bg_fill = fill;
            state.weak_bg_fill = fill;
            state.expansion = 0.0;
            state.fg_stroke = Stroke::new(1.0, TEXT);
            state.bg_stroke = Stroke::NONE;
            state.corner_radius = CORNER.into();
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, CONTROL);
    });
}
