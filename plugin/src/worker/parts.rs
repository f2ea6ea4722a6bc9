//! Giving a part a preset, and changing its layers.

use std::path::Path;

use halfdome_core::{Layer, Preset};

use super::export::fresh_path;
use crate::state::{InstanceState, PartChange, Session};

const NO_SUCH_LAYER: &str = "That layer has gone.";

/// A preset that was made of one instrument goes by that instrument's name.
fn of_one_layer(layer: Layer) -> Preset {
    Preset::new(layer.instrument.name.clone(), String::new(), vec![layer])
}

pub fn layer_of(preset: &mut Option<Preset>, index: usize) -> Result<&mut Layer, String> {
    Ok(preset.as_mut().and_then(|preset| preset.layers.get_mut(index)).ok_or(NO_SUCH_LAYER)?)
}

impl PartChange {
    pub fn apply(self, part: usize, session: &mut Session) -> Result<(), String> {
        let before = session.rack.presets[part].clone();
        let preset = &mut session.rack.presets[part];
        let mut gesture = None;
        match self {
            Self::Open(name_or_file) => {
                *preset = Some(Preset::open(name_or_file).map_err(|cause| cause.to_string())?)
            }
            Self::Shared => *preset = None,
            Self::Only(pick) => *preset = Some(of_one_layer(pick.layer()?)),
            Self::Add(pick) => match preset {
                None => *preset = Some(of_one_layer(pick.layer()?)),
                Some(full) if full.layers.len() >= Preset::MOST_LAYERS => {
                    return Err("A preset has at most four layers.".into());
                }
                Some(preset) => preset.layers.push(pick.layer()?),
            },
            Self::Instrument(index, pick) => {
                let layer = layer_of(preset, index)?;
                let mut modulation = layer.modulation.clone();
                // The further instruments go with the old one.
                for drum in &mut modulation.drums {
                    drum.instrument = 0;
                }
                *layer = Layer { voicing: layer.voicing, modulation, ..pick.layer()? };
            }
            Self::Voicing(index, voicing, part_of) => {
                gesture = part_of;
                layer_of(preset, index)?.voicing = voicing.within_reason();
            }
            Self::Modulation(index, modulation, part_of) => {
                gesture = part_of;
                let layer = layer_of(preset, index)?;
                modulation.check(layer.instrument.count()).map_err(|cause| cause.to_string())?;
                layer.modulation = *modulation;
            }
            Self::FurtherInstrument(index, pick) => {
                let (bank, program) =
                    pick.bank.zip(pick.program).ok_or("A kit cannot be added.")?;
                let added = layer_of(preset, index)?.add_instrument(&bank, program);
                added.map_err(|cause| cause.to_string())?;
            }
            Self::Automate { layer, target, value, stand_in } => {
                let own = before.clone().or(stand_in.map(|layer| of_one_layer(*layer)));
                let mut own = own.ok_or(NO_SUCH_LAYER)?;
                own.automate(layer, target, value).map_err(|cause| cause.to_string())?;
                *preset = Some(own);
            }
            Self::MacroName(index, name) => {
                preset.as_mut().ok_or(NO_SUCH_LAYER)?.macros[index].name = name;
            }
            Self::Remove(index) => {
                layer_of(preset, index)?;
                if let Some(own) = preset {
                    own.layers.remove(index);
                }
                preset.take_if(|preset| preset.layers.is_empty());
            }
        }
        session.history.record_preset(part, before, gesture);
        Ok(())
    }
}

/// One that shows what the part plays.
pub fn typical_key(state: &InstanceState, part: usize) -> u8 {
    const SNARE: u8 = 38;
    let session = state.session.current();
    let Some(preset) = &session.rack.presets[part] else { return 60 };
    let Some(layer) = preset.layers.first() else { return 60 };
    let wanted = match preset.category() {
        _ if layer.instrument.is_kit => SNARE,
        _ if let Some(drum) = layer.modulation.drums.first() => drum.key,
        "bass" => 40,
        _ => 60,
    };
    wanted.clamp(layer.voicing.keys[0], layer.voicing.keys[1])
}

/// The dialog does not ask before replacing a file, so none is replaced.
pub fn save(state: &InstanceState, part: usize, wanted: &Path) -> Result<(), String> {
    let session = state.session.current();
    let mut preset =
        session.rack.presets[part].clone().ok_or("This part has no preset to save.")?;
    preset.name = wanted.file_stem().unwrap_or_default().to_string_lossy().into();
    let suffix = format!(".{}", Preset::EXTENSION);
    let path = fresh_path(wanted.parent().unwrap_or(wanted), &preset.name, &suffix);
    let overwrite = false;
    halfdome_core::write_whole(&path, preset.to_text().as_bytes(), overwrite)
        .map_err(|cause| cause.to_string())?;
    super::setups::list(state);
    state.notices.tell(format!("Saved {}", path.display()));
    Ok(())
}
