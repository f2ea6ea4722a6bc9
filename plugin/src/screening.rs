//! Looks over a project's state before the framework does, which drops without a word whatever it
//! does not know.
//!
//! What this release cannot use is put by in a field of its own, and saved with the rest. A release
//! that can use it finds it there.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::migration;
use crate::parameters::Parameters;
use crate::state::InstanceState;

const SESSION: &str = "session";
const PUT_BY: &str = "put_by";

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PutBy {
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    params: BTreeMap<String, ParamValue>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    fields: BTreeMap<String, String>,
}

fn is_same(one: &ParamValue, other: &ParamValue) -> bool {
    serde_json::to_value(one).ok() == serde_json::to_value(other).ok()
}

/// A value that was put by gave way to the default, so anything else is the user's newer choice.
fn take_back(state: &mut PluginState, defaults: &BTreeMap<String, ParamValue>) {
    let text = state.fields.remove(PUT_BY).unwrap_or_default();
    let put_by: PutBy = serde_json::from_str(&text).unwrap_or_default();
    for (id, value) in put_by.params {
        let saved = state.params.get(&id).zip(defaults.get(&id));
        if saved.is_none_or(|(saved, default)| is_same(saved, default)) {
            state.params.insert(id, value);
        }
    }
    for (name, text) in put_by.fields {
        let name = if name == SESSION { format!("unreadable_{SESSION}") } else { name };
        state.fields.entry(name).or_insert(text);
    }
}

pub fn screen(state: &mut PluginState) {
    let (instance, ..) = InstanceState::new(false);
    let trial = Parameters::new(instance);
    let defaults = trial.saved_values();
    take_back(state, &defaults);

    let mut put_by = PutBy::default();
    for (id, value) in std::mem::take(&mut state.params) {
        if trial.accepts(&id, &value) {
            state.params.insert(id, value);
            continue;
        }
        if let Some(default) = defaults.get(&id) {
            state.params.insert(id.clone(), default.clone());
        }
        put_by.params.insert(id, value);
    }
    put_by.fields.extend(state.fields.extract_if(.., |name, _| name != SESSION));

    if let Some(text) = state.fields.get_mut(SESSION) {
        match serde_json::from_str::<Value>(text) {
            Ok(session) => add_later_parameters(&mut state.params, &session, defaults),
            Err(_) => {
                drop(put_by.fields.insert(SESSION.into(), std::mem::replace(text, "null".into())))
            }
        }
    }
    state.fields.insert(PUT_BY.into(), serde_json::to_string(&put_by).unwrap_or_default());
}

fn add_later_parameters(
    params: &mut BTreeMap<String, ParamValue>,
    session: &Value,
    defaults: BTreeMap<String, ParamValue>,
) {
    for &id in migration::switched_off(session) {
        params.entry(id.into()).or_insert(ParamValue::Bool(false));
    }
    for (id, default) in defaults {
        if migration::came_later(&id, session) {
            params.entry(id).or_insert(default);
        }
    }
}
