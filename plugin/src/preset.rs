//! Preset files: the parameters and the session, as JSON.
#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::path::Path;

use nice_plug::prelude::{ParamSetter, Params};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::parameters::Parameters;

pub const EXTENSION: &str = "halfdome";
const MOST_BYTES: u64 = 80 << 20;

#[derive(Serialize, Deserialize)]
pub struct Preset {
    /// Plain values; a choice is its place in the list.
    parameters: BTreeMap<String, f32>,
    /// As in a project, with the format's version.
    pub session: Value,
}

impl Preset {
    pub fn of(parameters: &Parameters) -> Self {
        // SAFETY: the pointers lead into `parameters`, which is borrowed throughout.
        let values = parameters
            .param_map()
            .into_iter()
            .map(|(id, pointer, _)| (id, unsafe { pointer.unmodulated_plain_value() }));
        let mut session = parameters.hub.save();
        // The window's size is no part of a sound.
        session.as_object_mut().map(|fields| fields.remove("view"));
        Self { parameters: values.collect(), session }
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        let failed = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
        let metadata = std::fs::metadata(path).map_err(|cause| failed(&cause))?;
        if !metadata.is_file() || metadata.len() > MOST_BYTES {
            return Err(failed(&"it is not a Halfdome preset"));
        }
        let bytes = std::fs::read(path).map_err(|cause| failed(&cause))?;
        // A Windows editor may have added a byte-order mark.
        let json = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes);
        serde_json::from_slice(json)
            .map_err(|cause| failed(&format_args!("it is not a whole Halfdome preset ({cause})")))
    }

    pub fn write(&self, path: &Path) -> Result<(), String> {
        let json = serde_json::to_vec_pretty(self).map_err(|cause| cause.to_string())?;
        halfdome_core::write_whole(path, &json, false).map_err(|cause| cause.to_string())
    }

    /// Moves the parameters, telling the host. One that the preset lacks goes to its default.
    pub fn set_parameters(&self, parameters: &Parameters, setter: &ParamSetter) {
        for (id, pointer, _) in parameters.param_map() {
            // SAFETY: the pointer leads into `parameters`, which is the set that the host knows.
            unsafe {
                let plain = self.parameters.get(&id).filter(|plain| plain.is_finite());
                let normalized = plain.map_or(pointer.default_normalized_value(), |&plain| {
                    pointer.preview_normalized(plain)
                });
                if normalized != pointer.unmodulated_normalized_value() {
                    setter.raw_context.raw_begin_set_parameter(pointer);
                    setter.raw_context.raw_set_parameter_normalized(pointer, normalized);
                    setter.raw_context.raw_end_set_parameter(pointer);
                }
            }
        }
    }
}
