//! Between the parameters and a preset's values.
#![allow(unsafe_code)]

use nice_plug::prelude::{ParamSetter, Params};

use crate::parameters::Parameters;
use crate::preset::Preset;

impl Parameters {
    pub fn to_preset(&self) -> Preset {
        let mut preset = Preset { parameters: Default::default(), session: self.state.save() };
        for (id, pointer, _) in self.param_map() {
            // SAFETY: the pointer leads into `self`, which is borrowed throughout.
            preset.parameters.insert(id, unsafe { pointer.unmodulated_plain_value() });
        }
        // The window's size is no part of a sound.
        if let Some(fields) = preset.session.as_object_mut() {
            fields.remove("view");
        }
        preset
    }

    /// Moves the parameters, telling the host. One that the preset lacks goes to its default.
    pub fn set_from(&self, preset: &Preset, setter: &ParamSetter) {
        for (id, pointer, _) in self.param_map() {
            let plain = preset.parameters.get(&id).filter(|plain| plain.is_finite());
            // SAFETY: the pointer leads into `self`, which is the set that the host knows.
            unsafe {
                let normalized = match plain {
                    Some(&plain) => pointer.preview_normalized(plain),
                    None => pointer.default_normalized_value(),
                };
                if normalized != pointer.unmodulated_normalized_value() {
                    setter.raw_context.raw_begin_set_parameter(pointer);
                    setter.raw_context.raw_set_parameter_normalized(pointer, normalized);
                    setter.raw_context.raw_end_set_parameter(pointer);
                }
            }
        }
    }
}
