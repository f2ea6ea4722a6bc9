//! The session as it is saved in a project or a preset.

use std::path::PathBuf;

use halfdome_core::{Bank, PARTS, Rack};
use nice_plug::params::persist::PersistentField;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::state::{InstanceState, Load, Origin, Request, Task, View};

/// The version of the saved format. Every older one must keep opening.
const VERSION: u64 = 1;
const FIELD: &str = "session";
const MOST_BANKS: usize = 64;

/// Reads saved fields one at a time, so that one bad field does not cost the others.
struct Fields<'a> {
    saved: &'a Value,
    faults: Vec<String>,
}

impl Fields<'_> {
    fn item<T: DeserializeOwned>(&mut self, what: &str, value: &Value) -> Option<T> {
        Option::<T>::deserialize(value).unwrap_or_else(|cause| {
            self.faults.push(format!("its {what} ({cause})"));
            None
        })
    }

    fn get<T: DeserializeOwned>(&mut self, name: &str) -> Option<T> {
        self.item(name, &self.saved[name])
    }

    fn rack(&mut self) -> Rack {
        let mut rack = Rack::default();
        let banks: Vec<Value> = self.get("banks").unwrap_or_default();
        rack.banks = banks
            .iter()
            .take(MOST_BANKS)
            .filter_map(|bank| self.item::<Bank>("bank", bank))
            .collect();
        rack.map = self.get("map");
        rack.clip = self.get("clip");
        rack.hold_point = self.get("hold_point");
        rack
    }
}

impl InstanceState {
    pub fn save(&self) -> Value {
        let session = self.session.current();
        if let Some(unread) = &session.unread {
            return unread.clone();
        }
        let Rack { banks, map, clip, hold_point, .. } = &session.rack;
        json!({
            "version": VERSION,
            "banks": banks,
            "map": map,
            "clip": clip,
            "hold_point": hold_point,
            "soundfont": session.soundfont.as_ref().map(|path| path.to_string_lossy()),
            "midi_programs": self.midi_programs.all(),
            "view": *self.view.lock(),
        })
    }

    /// It is ready for the next block when this returns, so that an offline bounce has it.
    pub fn restore(&self, saved: Value) {
        let Some(version) = saved["version"].as_u64() else {
            return self.notices.report(
                "The saved banks and clip are damaged and cannot be read. What was loaded before \
                 is still playing.",
            );
        };
        let mut fields = Fields { saved: &saved, faults: Vec::new() };
        let mut rack = fields.rack();
        let soundfont = fields.get::<PathBuf>("soundfont");
        let request = fields.get::<Request>("open");
        let programs: [Option<u8>; PARTS] = fields.get("midi_programs").unwrap_or_default();
        for (part, program) in programs.into_iter().enumerate() {
            self.midi_programs.set(part, program);
        }
        if let Some(view) = fields.get::<View>("view") {
            *self.view.lock() = view.within_reason();
        }

        let shortfall = shortfall(version, &fields.faults);
        if let Some(shortfall) = &shortfall {
            self.notices.report(shortfall);
        }
        self.change(Origin::Restored, None, |session| {
            rack.soundfont = session.rack.soundfont.take();
            session.rack = rack;
            session.unread = shortfall.is_some().then_some(saved);
            if let Err(cause) = session.set_soundfont(soundfont.as_deref()) {
                self.notices.report(format!(
                    "The SoundFont has gone, so the built-in FM bank plays instead: {cause}"
                ));
            }
            Ok(())
        });

        match request {
            Some(request) if request.in_background => {
                self.tasks.ask(Task::Load(Load::Request(request), None))
            }
            Some(request) => self.change(Origin::Restored, None, |session| {
                Load::Request(request).apply(session, self)
            }),
            None => {}
        }
    }
}

/// What to tell the user, if the state could not be read whole.
fn shortfall(version: u64, faults: &[String]) -> Option<String> {
    if version > VERSION {
        Some(format!(
            "This was saved by a newer Halfdome (format {version}; this one reads {VERSION}). It \
             may sound different, but it is kept as it was until you load something else."
        ))
    } else if faults.is_empty() {
        None
    } else {
        Some(format!(
            "Part of what was saved is damaged: {}. The rest is loaded.",
            faults.join("; ")
        ))
    }
}

/// Restoring state does not activate the plugin again, so this is the only word that it gets.
impl PersistentField<'_, Value> for InstanceState {
    fn set(&self, saved: Value) {
        self.restore(saved);
    }

    fn map<F: Fn(&Value) -> R, R>(&self, read: F) -> R {
        read(&self.save())
    }
}

/// Makes state safe for the framework, which drops a field that is not JSON without a word.
pub fn screen(state: &mut PluginState) {
    state.params.retain(|_, value| match value {
        ParamValue::F32(value) => value.abs() <= 1000.0,
        ParamValue::I32(value) => (-1..=127).contains(value),
        _ => true,
    });
    if let Some(text) = state.fields.get_mut(FIELD)
        && serde_json::from_str::<Value>(text).is_err()
    {
        *text = "null".into();
    }
}
