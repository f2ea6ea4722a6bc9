//! Between the parameters and the values that setups and projects hold.
#![allow(unsafe_code)]

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{Param, ParamPtr, ParamSetter, Params};

use crate::parameters::{EDIT_COUNT_ID, Parameters};
use crate::setup::Setup;
use crate::state::Setting;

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
    pub fn to_setup(&self) -> Setup {
        let mut setup = Setup { parameters: Default::default(), session: self.state.save() };
        for (id, pointer, _) in self.param_map() {
            // SAFETY: the pointer leads into `self`, which is borrowed throughout.
            setup.parameters.insert(id, unsafe { pointer.unmodulated_plain_value() });
        }
        // Neither the count of edits nor the window's size is part of a sound.
        setup.parameters.remove(EDIT_COUNT_ID);
        if let Some(fields) = setup.session.as_object_mut() {
            fields.remove("view");
        }
        setup
    }

    /// Those that a setup would move. One that it lacks goes to its default.
    pub fn settings_of(&self, setup: &Setup) -> Vec<Setting> {
        let setting = |(id, pointer, _): (String, ParamPtr, _)| {
            let plain = setup.parameters.get(&id).filter(|plain| plain.is_finite());
            // SAFETY: the pointer leads into `self`, which is borrowed throughout.
            unsafe {
                let wanted = match plain {
                    Some(&plain) => pointer.preview_normalized(plain),
                    None => pointer.default_normalized_value(),
                };
                let is_moved = wanted != pointer.unmodulated_normalized_value();
                (is_moved && id != EDIT_COUNT_ID).then_some((pointer, wanted))
            }
        };
        self.param_map().into_iter().filter_map(setting).collect()
    }

    /// The value of one of its own parameters.
    pub fn normalised(&self, pointer: ParamPtr) -> f32 {
        // SAFETY: an instance's history and setups have only pointers into that instance.
        unsafe { pointer.unmodulated_normalized_value() }
    }

    /// Moves one of its own parameters, telling the host.
    pub fn apply(&self, (pointer, normalised): Setting, host: &ParamSetter) {
        // SAFETY: as above, and `self` is the set that the host knows.
        unsafe {
            host.raw_context.raw_begin_set_parameter(pointer);
            host.raw_context.raw_set_parameter_normalized(pointer, normalised);
            host.raw_context.raw_end_set_parameter(pointer);
        }
    }
}
