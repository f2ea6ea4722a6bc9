//! A preset as it is written down, in a file or in saved state.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::instrument::InstrumentRecord;
use crate::error::{Result, ensure, error, printable};
use crate::model::modulation::{
    Drum, Echo, Envelope, Lfo, MACROS, Macro, Modulation, Route, Sequence, Unison,
};
use crate::model::{Device, Generation, Layer, Preset, Voicing};

/// The version of the format. Every older one must keep opening.
const FORMAT: u32 = 3;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PresetRecord {
    #[serde(default = "current_format")]
    format: u32,
    pub name: String,
    #[serde(default)]
    pub category: String,
    #[serde(default, skip_serializing_if = "is_default")]
    changed: bool,
    #[serde(rename = "layer")]
    pub layers: Vec<LayerRecord>,
    #[serde(default, rename = "macro", skip_serializing_if = "Vec::is_empty")]
    macros: Vec<Macro>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LayerRecord {
    #[serde(with = "by_id")]
    pub device: Device,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    driver: Option<Generation>,
    #[serde(default)]
    pub play: Voicing,
    #[serde(default)]
    instrument: InstrumentRecord,
    #[serde(default, skip_serializing_if = "is_default")]
    sequence: Vec<Sequence>,
    #[serde(default, skip_serializing_if = "is_default")]
    route: Vec<Route>,
    #[serde(default, skip_serializing_if = "is_default")]
    lfo1: Lfo,
    #[serde(default, skip_serializing_if = "is_default")]
    lfo2: Lfo,
    #[serde(default, skip_serializing_if = "is_default")]
    envelope: Envelope,
    #[serde(default, skip_serializing_if = "is_default")]
    unison: Unison,
    #[serde(default, skip_serializing_if = "is_default")]
    echo: Echo,
    #[serde(default, skip_serializing_if = "is_default")]
    drum: Vec<Drum>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn current_format() -> u32 {
    FORMAT
}

mod by_id {
    use super::*;

    pub fn serialize<S: Serializer>(device: &Device, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(device.id())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Device, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

/// Names the first field that is out of its range.
fn check_ranges(given: &Voicing) -> Result<()> {
    fn first_difference(given: &toml::Value, allowed: &toml::Value) -> Option<String> {
        let Some(table) = given.as_table() else {
            let [given, allowed] = [given, allowed].map(super::file::tidied);
            return (given != allowed)
                .then(|| format!(" is {given}, and the nearest that it can be is {allowed}"));
        };
        table.iter().find_map(|(name, value)| {
            Some(format!(".{name}{}", first_difference(value, allowed.get(name)?)?))
        })
    }

    let allowed = given.within_reason();
    if *given == allowed {
        return Ok(());
    }
    let [given, allowed] = [given, &allowed].map(|voicing| toml::Value::try_from(voicing).ok());
    let fault = given.zip(allowed).and_then(|(given, allowed)| first_difference(&given, &allowed));
    Err(error!(Malformed, "play{}", fault.unwrap_or(" has a value out of its range".into())))
}

impl LayerRecord {
    fn of(layer: &Layer) -> Self {
        let Modulation { sequences, routes, lfos: [lfo1, lfo2], envelope, unison, echo, drums } =
            layer.modulation.clone();
        Self {
            device: layer.device,
            driver: Some(layer.driver),
            play: layer.voicing,
            instrument: InstrumentRecord::of(&layer.instrument),
            sequence: sequences,
            route: routes,
            lfo1,
            lfo2,
            envelope,
            unison,
            echo,
            drum: drums,
        }
    }

    fn modulation(&self) -> Modulation {
        Modulation {
            sequences: self.sequence.clone(),
            routes: self.route.clone(),
            lfos: [self.lfo1, self.lfo2],
            envelope: self.envelope,
            unison: self.unison,
            echo: self.echo,
            drums: self.drum.clone(),
        }
    }

    fn layer(&self, preset_name: &str) -> Result<Layer> {
        check_ranges(&self.play)?;
        let mut layer = self.instrument.layer(self.device, self.driver, preset_name)?;
        layer.voicing = self.play;
        layer.modulation = self.modulation();
        layer.modulation.check(layer.instrument.count())?;
        Ok(layer)
    }
}

impl PresetRecord {
    pub fn of(preset: &Preset) -> Self {
        let in_use =
            preset.macros.iter().rposition(|knob| !is_default(knob)).map_or(0, |last| last + 1);
        Self {
            format: FORMAT,
            name: preset.name.clone(),
            category: preset.category.clone(),
            changed: preset.is_changed,
            layers: preset.layers.iter().map(LayerRecord::of).collect(),
            macros: preset.macros[..in_use].into(),
        }
    }

    pub fn preset(&self) -> Result<Preset> {
        if self.format > FORMAT {
            let format = self.format;
            return Err(error!(
                Unsupported,
                "it is from a newer Halfdome (format {format}; this one reads {FORMAT})"
            ));
        }
        if !(1..=Preset::MOST_LAYERS).contains(&self.layers.len()) {
            let count = self.layers.len();
            return Err(error!(Malformed, "a preset has one to four layers, and this has {count}"));
        }
        let layer = |(number, record): (usize, &LayerRecord)| {
            record.layer(&self.name).map_err(|cause| cause.within(format_args!("layer {number}")))
        };
        let layers = (1..).zip(&self.layers).map(layer).collect::<Result<_>>()?;
        let mut preset = Preset::new(printable(&self.name), printable(&self.category), layers);
        preset.is_changed = self.changed;
        ensure!(
            self.macros.len() <= MACROS,
            "it has {} macros, and may have {MACROS}",
            self.macros.len()
        );
        for (place, Macro { name, value }) in preset.macros.iter_mut().zip(&self.macros) {
            ensure!(
                (0.0..=1.0).contains(value),
                "macro {name}: value is {value}, and must be from 0 to 1"
            );
            *place = Macro { name: printable(name), value: *value };
        }
        Ok(preset)
    }
}

impl Serialize for Preset {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        PresetRecord::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Preset {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let record = PresetRecord::deserialize(deserializer)?;
        record.preset().map_err(|cause| D::Error::custom(cause.within(&record.name)))
    }
}
