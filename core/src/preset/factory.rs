//! The presets that Halfdome brings with it, which are the files of `core/presets`.

use std::sync::OnceLock;

use include_dir::{Dir, include_dir};

use super::record::PresetRecord;
use crate::model::{Device, Preset, each_once};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/presets");

/// One of Halfdome's own presets. Listing it costs far less than loading it.
pub struct FactoryPreset(PresetRecord);

impl FactoryPreset {
    /// By category, and then by name.
    pub fn all() -> &'static [Self] {
        static ALL: OnceLock<Vec<FactoryPreset>> = OnceLock::new();
        ALL.get_or_init(|| {
            let texts = FILES.files().filter_map(|file| file.contents_utf8());
            let parse = |text| Self(PresetRecord::parse(text).expect("our own presets are whole"));
            let mut all: Vec<Self> = texts.map(parse).collect();
            all.sort_by_key(|preset| [preset.category(), preset.name()].map(str::to_lowercase));
            all
        })
    }

    /// In any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|preset| preset.name().eq_ignore_ascii_case(name.trim()))
    }

    /// What it is called.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Such as `bass` or `pad`.
    pub fn category(&self) -> &str {
        &self.0.category
    }

    /// The machines of its layers, each once.
    pub fn devices(&self) -> Vec<Device> {
        each_once(self.0.layers.iter().map(|layer| layer.device))
    }

    /// Makes its instruments.
    pub fn load(&self) -> Preset {
        self.0.preset().expect("our own presets are whole")
    }
}
