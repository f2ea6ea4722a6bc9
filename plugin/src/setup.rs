//! Setups: the whole instance as a file, with its parameters and its session in JSON.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::migration;

pub const EXTENSION: &str = "halfdome";

const MOST_BYTES: u64 = 80 << 20;

#[derive(Serialize, Deserialize)]
pub struct Setup {
    /// Plain values; a choice is its place in the list.
    pub parameters: BTreeMap<String, f32>,
    /// As in a project, with the format's version.
    pub session: Value,
}

impl Setup {
    pub fn read(path: &Path) -> Result<Self, String> {
        let failed = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
        let metadata = std::fs::metadata(path).map_err(|cause| failed(&cause))?;
        if !metadata.is_file() || metadata.len() > MOST_BYTES {
            return Err(failed(&"it is not a Halfdome setup"));
        }
        let bytes = std::fs::read(path).map_err(|cause| failed(&cause))?;
        let json = halfdome_core::decode_text(&bytes);
        let mut setup: Self = serde_json::from_str(&json)
            .map_err(|cause| failed(&format_args!("it is not a whole Halfdome setup ({cause})")))?;
        for &id in migration::switched_off(&setup.session) {
            setup.parameters.entry(id.into()).or_insert(0.0);
        }
        Ok(setup)
    }

    /// It never replaces a file.
    pub fn write(&self, path: &Path) -> Result<(), String> {
        let json = serde_json::to_vec_pretty(self).map_err(|cause| cause.to_string())?;
        let overwrite = false;
        halfdome_core::write_whole(path, &json, overwrite).map_err(|cause| cause.to_string())
    }
}
