//! Between the parameters and the values that presets and projects hold.
#![allow(unsafe_code)]

use crate::factory_presets::FactoryPreset;
use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{Param, ParamPtr, ParamSetter, Params};

use crate::parameters::{EDIT_COUNT_ID, Parameters};
use crate::preset::Preset;

impl Parameters {
    /// As the framework saves them.
    pub fn saved_values(&self) -> BTreeMap<String, ParamValue> {
        // SAFETY: each pointer leads into `self`, which is borrowed throughout.
        let value = |pointer| unsafe {
            match pointer {
                ParamPtr::FloatParam(float) => ParamValue::F32((*float).unmodulated_plain_value()),
                ParamPtr::IntParam(count) => ParamValue::I32((*count).unmodulated_plain_value()),
                ParamPtr::BoolParam(switch) => {
                    ParamValue::Bool((*switch).unmodulated_plain_value())
                }
                ParamPtr::EnumParam(choice) => {
                    ParamValue::String((*choice).unmodulated_plain_id().unwrap_or("").into())
                }
            }
        };
        self.param_map().into_iter().map(|(id, pointer, _)| (id, value(pointer))).collect()
    }

    /// True if there is such a parameter and it has such a value. Trying may set it.
    pub fn accepts(&self, wanted: &str, value: &ParamValue) -> bool {
        let Some((_, pointer, _)) = self.param_map().into_iter().find(|(id, ..)| id == wanted)
        else {
            return false;
        };
        // SAFETY: the pointer leads into `self`, which is borrowed throughout.
        unsafe {
            let [lowest, highest] = [0.0, 1.0].map(|share| pointer.preview_plain(share));
            let is_within = |plain: f32| (lowest - 1e-3..=highest + 1e-3).contains(&plain);
            match (pointer, value) {
                (ParamPtr::FloatParam(_), &ParamValue::F32(plain)) => is_within(plain),
                (ParamPtr::IntParam(_) | ParamPtr::EnumParam(_), &ParamValue::I32(plain)) => {
                    is_within(plain as f32)
                }
                (ParamPtr::BoolParam(_), ParamValue::Bool(_)) => true,
                (ParamPtr::EnumParam(choice), ParamValue::String(id)) => (*choice).set_from_id(id),
                _ => false,
            }
        }
    }
    pub fn to_preset(&self) -> Preset {
        let mut preset = Preset { parameters: Default::default(), session: self.state.save() };
        for (id, pointer, _) in self.param_map() {
            // SAFETY: the pointer leads into `self`, which is borrowed throughout.
            preset.parameters.insert(id, unsafe { pointer.unmodulated_plain_value() });
        }
        // Neither the count of edits nor the window's size is part of a sound.
        preset.parameters.remove(EDIT_COUNT_ID);
        if let Some(fields) = preset.session.as_object_mut() {
            fields.remove("view");
        }
        preset
    }

    /// The parameters as they are, with a factory preset's in their place.
    pub fn with_factory_preset(&self, factory: &FactoryPreset) -> Preset {
        let mut preset = Preset { parameters: Default::default(), session: Default::default() };
        for (id, pointer, _) in self.param_map() {
            // SAFETY: the pointer leads into `self`, which is borrowed throughout.
            let plain = unsafe {
                let normalized =
                    factory.text(&id).and_then(|text| pointer.string_to_normalized_value(&text));
                let own = normalized.map(|normalized| pointer.preview_plain(normalized));
                if FactoryPreset::governs(&id) {
                    own
                } else {
                    Some(pointer.unmodulated_plain_value())
                }
            };
            preset.parameters.extend(plain.map(|plain| (id, plain)));
        }
        preset
    }

    /// Moves the parameters, telling the host. One that the preset lacks goes to its default.
    pub fn set_from(&self, preset: &Preset, setter: &ParamSetter) {
        for (id, pointer, _) in self.param_map().into_iter().filter(|(id, ..)| id != EDIT_COUNT_ID)
        {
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
