//! What is loaded, and how it is saved in a project or a preset.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use halfdome_core::{Bank, PARTS, Rack, Sound, SoundFont};
use nice_plug::params::persist::PersistentField;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::hub::{Hub, NO_PROGRAM};
use crate::worker::{Load, Request, Task};

/// The version of the saved format. Every older one must keep opening.
const VERSION: u64 = 1;
const FIELD: &str = "session";
/// Recordings are saved in the project, so there is a limit to them.
const MOST_STORED_BYTES: usize = 48 << 20;

#[derive(Clone, Default)]
pub struct Session {
    pub rack: Rack,
    /// Kept even while the file cannot be found.
    pub soundfont: Option<PathBuf>,
    /// Saved state that could not be read whole. It is saved again as it came, until the user
    /// loads something else, so that opening a project in an older version loses nothing.
    pub unread: Option<Value>,
}

/// The editor's size in points, before the zoom.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub width: f32,
    pub height: f32,
    pub zoom: f32,
}

impl View {
    pub const SMALLEST: Self = Self { width: 980.0, height: 660.0, zoom: 1.0 };

    pub fn within_reason(self) -> Self {
        let within = |value: f32, low: f32, high: f32| {
            if value.is_finite() { value.clamp(low, high) } else { low }
        };
        Self {
            width: within(self.width, Self::SMALLEST.width, 4000.0),
            height: within(self.height, Self::SMALLEST.height, 3000.0),
            zoom: within(self.zoom, 0.75, 2.0),
        }
    }
}

impl Default for View {
    fn default() -> Self {
        Self { width: 1120.0, height: 720.0, zoom: 1.0 }
    }
}

impl Session {
    pub fn check_size(&self) -> Result<(), String> {
        match self.rack.stored_bytes() {
            ..=MOST_STORED_BYTES => Ok(()),
            bytes => Err(format!(
                "that would put {} MB into the project, and the limit is {} MB; choose fewer or shorter recordings",
                bytes >> 20,
                MOST_STORED_BYTES >> 20
            )),
        }
    }

    pub fn set_soundfont(&mut self, path: Option<&Path>) -> Result<(), String> {
        if path != self.soundfont.as_deref() || self.rack.soundfont.is_none() {
            self.soundfont = path.map(Path::to_owned);
            self.rack.soundfont = None;
            self.rack.soundfont =
                path.map(SoundFont::open).transpose().map_err(|cause| cause.to_string())?;
        }
        Ok(())
    }
}

/// Reads saved fields one at a time, so that one bad field does not cost the others.
struct Fields<'a> {
    saved: &'a Value,
    faults: Vec<String>,
}

impl Fields<'_> {
    fn item<T: DeserializeOwned>(&mut self, what: &str, value: &Value) -> Option<T> {
        Option::<T>::deserialize(value)
            .map_err(|cause| self.faults.push(format!("its {what} ({cause})")))
            .ok()?
    }

    fn get<T: DeserializeOwned>(&mut self, name: &str) -> Option<T> {
        self.item(name, &self.saved[name])
    }
}

impl Hub {
    pub fn save(&self) -> Value {
        let session = self.session();
        let programs = self
            .midi_programs
            .each_ref()
            .map(|program| Some(program.load(Relaxed)).filter(|&program| program != NO_PROGRAM));
        session.unread.clone().unwrap_or_else(|| {
            let Rack { banks, map, clip, hold_point, .. } = &session.rack;
            json!({
                "version": VERSION, "banks": banks, "map": map, "clip": clip, "hold_point": hold_point,
                "soundfont": session.soundfont.as_ref().map(|path| path.to_string_lossy()),
                "midi_programs": programs, "view": *self.view.lock(),
            })
        })
    }

    /// It is ready for the next block when this returns, so that an offline bounce has it.
    pub fn restore(&self, saved: Value) {
        let Some(version) = saved["version"].as_u64() else {
            return self.report("The saved banks and clip are damaged and cannot be read. What was loaded before is still playing.");
        };
        let mut fields = Fields { saved: &saved, faults: Vec::new() };
        let mut rack = Rack::default();
        let banks: Vec<Value> = fields.get("banks").unwrap_or_default();
        rack.banks =
            banks.iter().take(64).filter_map(|bank| fields.item::<Bank>("bank", bank)).collect();
        rack.map = fields.get::<Bank>("map");
        rack.clip = fields.get::<Sound>("clip");
        rack.hold_point = fields.get("hold_point");
        let soundfont = fields.get::<PathBuf>("soundfont");
        let request = fields.get::<Request>("open");
        let programs: [Option<u8>; PARTS] = fields.get("midi_programs").unwrap_or_default();
        for (slot, program) in self.midi_programs.iter().zip(programs) {
            slot.store(program.map_or(NO_PROGRAM, |program| program.min(127)), Relaxed);
        }
        if let Some(view) = fields.get::<View>("view") {
            *self.view.lock() = view.within_reason();
        }

        let faults = fields.faults;
        if version > VERSION {
            self.report(format!("This was saved by a newer Halfdome (format {version}; this one reads {VERSION}). It may sound different, but it is kept as it was until you load something else."));
        } else if !faults.is_empty() {
            self.report(format!(
                "Part of what was saved is damaged: {}. The rest is loaded.",
                faults.join("; ")
            ));
        }
        self.change(None, true, |session| {
            rack.soundfont = session.rack.soundfont.take();
            session.rack = rack;
            session.unread = (version > VERSION || !faults.is_empty()).then_some(saved);
            if let Err(cause) = session.set_soundfont(soundfont.as_deref()) {
                self.report(format!(
                    "The SoundFont has gone, so the built-in FM bank plays instead: {cause}"
                ));
            }
            Ok(())
        });
        match request {
            Some(request) if request.in_background => {
                self.ask(Task::Load(Load::Request(request), None))
            }
            Some(request) => {
                self.change(None, true, |session| Load::Request(request).apply(session, self))
            }
            None => {}
        }
    }
}

/// Restoring state does not activate the plugin again, so this is the only word that it gets.
impl PersistentField<'_, Value> for Hub {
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
    if let Some(text) =
        state.fields.get_mut(FIELD).filter(|text| serde_json::from_str::<Value>(text).is_err())
    {
        *text = "null".into();
    }
}
