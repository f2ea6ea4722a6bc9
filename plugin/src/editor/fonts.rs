//! The built-in fonts have no Chinese, Japanese or Korean, so those come from the system's.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use egui::{FontData, FontDefinitions};

/// How the names of such fonts begin. The first that is found in each row is used.
const WANTED: [&[&str]; 3] = [
    &[
        "notosanscjk-regular",
        "sourcehansans",
        "wqy-",
        "droidsansfallback",
        "msyh.",
        "simsun.",
        "hiragino sans gb",
        "arial unicode",
    ],
    &["yugothr.", "meiryo.", "msgothic.", "ipag", "vl-gothic"],
    &["malgun.", "applesdgothicneo", "nanumgothic."],
];

fn font_folders() -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> =
        ["/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"]
            .map(Into::into)
            .into();
    folders.extend(std::env::var_os("WINDIR").map(|windows| Path::new(&windows).join("Fonts")));
    if let Some(home) = std::env::home_dir() {
        folders.extend([".local/share/fonts", ".fonts"].map(|folder| home.join(folder)));
    }
    folders
}

fn files_under(folder: &Path, depth_left: usize, files: &mut Vec<PathBuf>) {
    for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
        match path.is_dir() {
            true if depth_left > 0 => files_under(&path, depth_left - 1, files),
            true => {}
            false => files.push(path),
        }
    }
}

/// egui panics on a file that is not a font.
fn read_font(path: &Path) -> Option<FontData> {
    let bytes = std::fs::read(path).ok()?;
    skrifa::FontRef::from_index(&bytes, 0).ok()?;
    Some(FontData::from_owned(bytes))
}

/// They are large, so all instances share them.
static SYSTEM_FONTS: LazyLock<Vec<Arc<FontData>>> = LazyLock::new(|| {
    let mut files = Vec::new();
    for folder in font_folders() {
        files_under(&folder, 3, &mut files);
    }
    files.sort();
    let named = |start: &&str| {
        let has_name = |path: &&PathBuf| {
            path.file_name()
                .is_some_and(|name| name.to_string_lossy().to_lowercase().starts_with(start))
        };
        files.iter().filter(has_name).find_map(|path| read_font(path))
    };
    WANTED.iter().filter_map(|row| row.iter().find_map(named)).map(Arc::new).collect()
});

fn is_east_asian(letter: char) -> bool {
    matches!(letter, '\u{1100}'..='\u{11FF}' | '\u{2E80}'..='\u{D7FF}' | '\u{F900}'..='\u{FAFF}' | '\u{FF00}'..='\u{FFEF}')
}

/// Brings the system's fonts in, once some text needs them.
#[derive(Default)]
pub struct Fallback {
    is_installed: bool,
}

impl Fallback {
    /// Looks over all that has been painted in this frame.
    pub fn watch(&mut self, context: &egui::Context) {
        let needs_it = |shape: &egui::Shape| matches!(shape, egui::Shape::Text(text) if text.galley.text().chars().any(is_east_asian));
        let mut layers = context.memory(|memory| memory.layer_ids().collect::<Vec<_>>());
        layers.push(egui::LayerId::background());
        let is_needed = || {
            context.graphics(|painted| {
                let mut shapes = layers
                    .iter()
                    .filter_map(|&layer| painted.get(layer))
                    .flat_map(|list| list.all_entries());
                shapes.any(|clipped| needs_it(&clipped.shape))
            })
        };
        if self.is_installed || !is_needed() {
            return;
        }
        self.is_installed = true;
        let mut definitions = FontDefinitions::default();
        for (index, font) in SYSTEM_FONTS.iter().enumerate() {
            let name = format!("system {index}");
            definitions.font_data.insert(name.clone(), font.clone());
            for family in definitions.families.values_mut() {
                family.push(name.clone());
            }
        }
        context.set_fonts(definitions);
        context.request_repaint();
    }
}
