//! The session as it is saved in a project or a setup.

use crate::migration::{self, VERSION};
use crate::state::RomWish;
use crate::state::estimate_grid;
use halfdome_core::with_large_stack;
use halfdome_core::{Device, Grid, TempoChange};
use std::collections::BTreeMap;
use std::path::PathBuf;

use halfdome_core::{Bank, PARTS, Rack};
use nice_plug::params::persist::PersistentField;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::state::{InstanceState, Load, Origin, Request, Task, View};

const MOST_BANKS: usize = 64;
const MOST_PADS: usize = 92;
const KNOWN_FIELDS: &[&str] = &[
    "version",
    "game",
    "beat",
    "metre",
    "tempo_changes",
    "matched_gains",
    "region",
    "pads",
    "presets",
    "banks",
    "built_in",
    "map",
    "clip",
    "hold_point",
    "soundfont",
    "mt32",
    "midi_programs",
    "view",
    "open",
];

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

    /// `what` is one of them.
    fn list<T: DeserializeOwned>(&mut self, name: &str, what: &str, most: usize) -> Vec<T> {
        let items: Vec<Value> = self.get(name).unwrap_or_default();
        if items.len() > most {
            self.faults.push(format!("its {what}s after the first {most}"));
        }
        items.iter().take(most).filter_map(|item| self.item(what, item)).collect()
    }

    fn rack(&mut self) -> Rack {
        let mut rack = Rack::default();
        rack.banks = self.list("banks", "bank", MOST_BANKS);
        rack.pads = self.list("pads", "pad", MOST_PADS);
        rack.built_ins = match migration::is_version_1(self.saved) {
            true => Bank::all_built_in_of_version_1(),
            false => self.list("built_in", "bank", MOST_BANKS),
        };
        let presets: Vec<Value> = self.get("presets").unwrap_or_default();
        for (place, preset) in rack.presets.iter_mut().zip(&presets) {
            *place = self.item("preset", preset);
        }
        rack.map = self.get("map");
        rack.clip = self.get("clip");
        rack.hold_point = self.get("hold_point");
        rack
    }

    fn unknown(&self) -> Map<String, Value> {
        let mut fields = self.saved.as_object().cloned().unwrap_or_default();
        fields.retain(|name, _| !KNOWN_FIELDS.contains(&name.as_str()));
        fields
    }
}

impl InstanceState {
    pub fn save(&self) -> Value {
        let session = self.session.current();
        if let Some(unread) = &session.unread {
            return unread.clone();
        }
        let Rack { banks, map, clip, hold_point, pads, presets, .. } = &session.rack;
        let in_use = |bank: Bank| session.rack.built_in(bank.devices()[0]);
        let built_in: Vec<Bank> = Bank::all_built_in().into_iter().filter_map(in_use).collect();
        let grid = self.fit.grid();
        let matched = |device: &Device| Some((device.id(), self.fit.matched_gain(*device)?));
        let matched_gains: BTreeMap<&str, f32> = Device::ALL.iter().filter_map(matched).collect();
        let mut saved = json!({
            "version": VERSION,
            "banks": banks,
            "built_in": built_in,
            "map": map,
            "clip": clip,
            "game": session.game,
            "beat": grid.map(|grid| grid.beat),
            "metre": grid.map(|grid| grid.metre),
            "tempo_changes": grid.as_ref().map(Grid::changes),
            "matched_gains": matched_gains,
            "region": self.fit.region(),
            "pads": pads,
            "presets": presets,
            "hold_point": hold_point,
            "soundfont": session.soundfont.as_ref().map(|path| path.to_string_lossy()),
            "mt32": session.rom_wish,
            "midi_programs": self.midi_programs.all(),
            "view": *self.view.lock(),
        });
        for (name, value) in &session.unknown_fields {
            saved[name] = value.clone();
        }
        saved
    }

    /// It is ready for the next block when this returns, so that an offline bounce has it.
    pub fn restore(&self, saved: Value) {
        if let Err(cause) = with_large_stack(|| self.take_up(&saved)) {
            self.session.keep_unread(saved);
            self.notices.report(format!("The saved banks and clip cannot be loaded: {cause}"));
        }
    }

    fn take_up(&self, saved: &Value) {
        let Some(version) = saved["version"].as_u64() else {
            if !saved.is_null() {
                self.session.keep_unread(saved.clone());
            }
            return self.notices.report(
                "The saved banks and clip are damaged and cannot be read. What was loaded before \
                 is still playing.",
            );
        };
        let mut fields = Fields { saved, faults: Vec::new() };
        let mut rack = fields.rack();
        let mut soundfont = fields.get::<PathBuf>("soundfont");
        let mut request = fields.get::<Request>("open");
        let programs: [Option<u8>; PARTS] = fields.get("midi_programs").unwrap_or_default();
        let game: String = fields.get("game").unwrap_or_default();
        let metre = fields.get("metre").unwrap_or_default();
        let changes: Vec<TempoChange> = fields.get("tempo_changes").unwrap_or_default();
        let grid = match saved.get("beat") {
            Some(_) => fields.get("beat").map(|beat| Grid::new(beat, metre, changes)),
            None => estimate_grid(&rack),
        };
        let matched: BTreeMap<String, f32> = fields.get("matched_gains").unwrap_or_default();
        let matched_gain =
            |index: usize| matched.get(Device::ALL[index].id()).copied().unwrap_or(1.0);
        let region = fields.get("region");
        let usual_wish =
            if migration::is_version_1(saved) { RomWish::Preview } else { RomWish::Any };
        let rom_wish = fields.get("mt32").unwrap_or(usual_wish);
        let unknown_fields = fields.unknown();
        if let Some(request) = &mut request {
            request.keeps_speed = migration::is_version_1(saved);
        }
        if let Some(view) = fields.get::<View>("view") {
            *self.view.lock() = view.within_reason();
        }

        let shortfall = shortfall(version, &fields.faults);
        if let Some(shortfall) = &shortfall {
            self.notices.report(shortfall);
        }
        // State that only opens a file leaves what is loaded alone until that has worked.
        let only_opens = ["banks", "map", "clip", "soundfont", "presets"]
            .iter()
            .all(|name| saved.get(name).is_none());
        let opens_preset = request.as_ref().is_some_and(|request| request.preset.is_some());
        if only_opens && opens_preset {
            return self.open(request, Origin::Scripted);
        }
        if let Some(request) = request.as_mut().filter(|_| only_opens) {
            request.base = Some(Box::new(rack));
            rack = self.session.current().rack.clone();
            soundfont.clone_from(&self.session.current().soundfont);
        } else {
            self.fit.set_grid(grid);
            self.fit.set_matched_gains(
                (!matched.is_empty()).then(|| std::array::from_fn(matched_gain)),
            );
            self.fit.set_region(region);
        }

        self.midi_programs.restore(programs);
        let origin = if opens_preset { Origin::Scripted } else { Origin::Restored };
        self.change(origin, None, |session| {
            rack.share_equals_with(&session.rack);
            rack.soundfont = session.rack.soundfont.take();
            rack.roms = session.rack.roms.take();
            session.rack = rack;
            session.rom_wish = rom_wish;
            if let Err(cause) =
                session.rom_wish.fulfil(&mut session.rack.roms, &self.config_folder())
            {
                self.notices.report(cause);
            }
            session.received = None;
            session.game = game;
            session.unread = shortfall.is_some().then(|| saved.clone());
            session.unknown_fields = unknown_fields;
            if let Err(cause) = session.set_soundfont(soundfont.as_deref()) {
                self.notices.report(format!(
                    "The SoundFont has gone, so the built-in FM bank plays instead: {cause}"
                ));
            }
            Ok(())
        });
        self.open(request, origin);
    }

    fn open(&self, request: Option<Request>, origin: Origin) {
        match request {
            Some(request) if request.in_background => {
                self.tasks.ask(Task::Load(Load::Request(request), None))
            }
            Some(request) => {
                self.change(origin, None, |session| Load::Request(request).apply(session, self))
            }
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
        self.tasks.overtake();
        *self.history.lock() = Default::default();
        self.restore(saved);
        self.repaint.request_repaint();
    }

    fn map<F: Fn(&Value) -> R, R>(&self, read: F) -> R {
        read(&self.save())
    }
}
