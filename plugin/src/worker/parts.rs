//! Giving a part a preset, and changing its layers.

use halfdome_core::{Layer, Preset};

use super::export::fresh_path;
use crate::library;
use crate::state::{InstanceState, Origin, PartChange, Saving, Session};

const NO_SUCH_LAYER: &str = "That layer has gone.";

/// A preset that was made of one instrument goes by that instrument's name.
fn of_one_layer(layer: Layer) -> Preset {
    Preset::new(layer.instrument.name.clone(), String::new(), vec![layer])
}

pub fn layer_of(preset: &mut Option<Preset>, index: usize) -> Result<&mut Layer, String> {
    Ok(preset.as_mut().and_then(|preset| preset.layers.get_mut(index)).ok_or(NO_SUCH_LAYER)?)
}

pub fn mark_changed(preset: &mut Option<Preset>) {
    if let Some(preset) = preset {
        preset.is_changed = true;
    }
}

impl PartChange {
    pub fn apply(self, part: usize, session: &mut Session) -> Result<(), String> {
        let preset = &mut session.rack.presets[part];
        let keeps_name = preset.is_some() && !matches!(self, Self::Open(_) | Self::Only(_));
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
            Self::Voicing(index, voicing) => {
                layer_of(preset, index)?.voicing = voicing.within_reason();
            }
            Self::Modulation(index, modulation) => {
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
                let own = preset.take().or(stand_in.map(|layer| of_one_layer(*layer)));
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
        if keeps_name {
            mark_changed(preset);
        }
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
    let is_answered =
        |layer: &Layer| (layer.voicing.keys[0]..=layer.voicing.keys[1]).contains(&wanted);
    let [lowest, highest] = layer.voicing.keys;
    if preset.layers.iter().any(is_answered) { wanted } else { wanted.clamp(lowest, highest) }
}

/// The part then plays it as it was saved.
pub fn save(state: &InstanceState, saving: Saving) -> Result<(), String> {
    let Saving { part, preset, replaces } = saving;
    let folder = library::saved_folder(&state.config_folder());
    let overwrite = replaces.is_some();
    let suffix = format!(".{}", Preset::EXTENSION);
    let path = replaces.unwrap_or_else(|| fresh_path(&folder, &preset.name, &suffix));
    let written = halfdome_core::write_whole(&path, preset.to_text().as_bytes(), overwrite);

    // The macros have gone to rest for it, so the part takes it even if the file could not.
    state.change(Origin::Edited, None, |session| {
        let mut preset = preset;
        preset.is_changed = written.is_err();
        session.rack.presets[part] = Some(preset);
        Ok(())
    });
    written.map_err(|cause| cause.to_string())?;
    super::setups::list(state);
    state.notices.tell(format!("Saved {}", path.display()));
    Ok(())
}
