//! A layer's instrument as it is written down: a built-in program, a recipe, or a bank's own bytes.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use crate::edit::{Edit, Subject};
use crate::error::{Result, ensure, error, printable};
use crate::factory::{Contour, WaveRecipe};
use crate::model::bank::ROOT_KEY;
use crate::model::modulation::{Modulation, Target, check};
use crate::model::{Bank, BankKind, Device, Generation, Instrument, Layer, Voicing};

/// No layer's instrument is nearly so large.
const MOST_DATA_BYTES: usize = 48 << 20;
const LINE_CHARACTERS: usize = 96;
const DEFLATE_LEVEL: u8 = 6;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct InstrumentRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    kit: bool,
    #[serde(skip_serializing)]
    program: Option<u8>,
    #[serde(skip_serializing)]
    other_programs: Vec<u8>,
    /// In place of the programs.
    #[serde(skip_serializing)]
    waves: Vec<WaveRecipe>,
    #[serde(skip_serializing)]
    contour: Option<Contour>,
    /// Values for the first instrument's fields, by the names of their targets.
    #[serde(skip_serializing)]
    fields: BTreeMap<String, FieldOrOperator>,
    /// The names of the further instruments that `data` has.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    other_names: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<BankKind>,
    /// Deflated, and then in base 64.
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a field is a whole number, or an operator's table of them")]
enum FieldOrOperator {
    Field(i16),
    Operator(BTreeMap<String, i16>),
}

fn pack(bytes: &[u8]) -> String {
    let text =
        BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(bytes, DEFLATE_LEVEL));
    let lines = text.as_bytes().chunks(LINE_CHARACTERS).map(String::from_utf8_lossy);
    lines.collect::<Vec<_>>().join("\n")
}

fn unpack(text: &str) -> Result<Vec<u8>> {
    let damaged = || error!(Malformed, "instrument.data is damaged");
    let joined: String = text.split_whitespace().collect();
    let packed = BASE64_STANDARD.decode(joined).map_err(|_| damaged())?;
    miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&packed, MOST_DATA_BYTES)
        .map_err(|_| damaged())
}

impl InstrumentRecord {
    /// It is always the bytes, so that it keeps its sound in any release.
    pub fn of(Instrument { name, bank, is_kit, others }: &Instrument) -> Self {
        // Edits leave behind what they have replaced.
        let tidied = |bank: &Bank| match bank.original {
            Some(_) if others.is_empty() => {
                bank.only((!is_kit).then_some(0)).unwrap_or_else(|_| bank.clone())
            }
            _ => bank.clone(),
        };
        let bank = bank.as_ref().map(tidied);
        Self {
            name: Some(name.clone()),
            kit: *is_kit,
            other_names: others.clone(),
            kind: bank.as_ref().map(|bank| bank.kind),
            data: bank.as_ref().map(|bank| pack(&bank.source)),
            ..Self::default()
        }
    }

    /// Such as `carrier.attack`, each with its value.
    fn field_values(&self) -> Vec<(String, i16)> {
        let mut values = Vec::new();
        for (name, entry) in &self.fields {
            match entry {
                FieldOrOperator::Field(value) => values.push((name.clone(), *value)),
                FieldOrOperator::Operator(own) => {
                    values.extend(
                        own.iter().map(|(field, &value)| (format!("{name}.{field}"), value)),
                    );
                }
            }
        }
        values
    }

    fn with_fields(&self, bank: Bank, program: Option<u8>) -> Result<Bank> {
        if self.fields.is_empty() {
            return Ok(bank);
        }
        let subject = Subject { program, key: ROOT_KEY };
        let sheet = bank.sheet(subject).unwrap_or_default();
        let mut values = Vec::new();
        for (id, value) in self.field_values() {
            let name = format!("instrument.fields.{}", printable(&id));
            let found =
                sheet.fields().find(|(_, field)| field.target.is_some_and(|own| own.id() == id));
            let (place, field) =
                found.ok_or_else(|| error!(Malformed, "this machine has no {name}"))?;
            check(&name, value, *field.range.start() as f32..=*field.range.end() as f32)?;
            values.push((place, value.into()));
        }
        Ok(bank.edited(subject, &Edit::Values(values))?.bank)
    }

    /// The bank to copy from, and its programs that are wanted.
    fn source(&self, device: Device) -> Result<(Option<Bank>, Vec<u8>)> {
        let has_recipe = self.contour.is_some() || !self.waves.is_empty();
        if self.kit || self.program.is_some() || !has_recipe && self.fields.is_empty() {
            ensure!(!has_recipe, "instrument has either waves and a contour, or a program or kit");
            let first = self.program.unwrap_or(0);
            ensure!(first < 128, "instrument.program must be from 0 to 127");
            return Ok((Bank::built_in(device), [&[first], &self.other_programs[..]].concat()));
        }
        let most = usize::from(Target::MOST_INSTRUMENTS);
        ensure!(self.waves.len() <= most, "instrument.waves has more than {most}");
        let sawtooth = [WaveRecipe::default()];
        let waves = if self.waves.is_empty() { &sawtooth } else { &self.waves[..] };
        let bank = Bank::from_recipes(device, waves, &self.contour.clone().unwrap_or_default())?;
        Ok((Some(bank), (0..waves.len() as u8).collect()))
    }

    fn made_layer(&self, device: Device) -> Result<Layer> {
        let (bank, programs) = self.source(device)?;
        let first = (!self.kit).then_some(programs[0]);
        let bank = bank.map(|bank| self.with_fields(bank, first)).transpose()?;
        let mut layer = Layer::new(device, bank.as_ref(), first)?;
        if let Some(bank) = &bank {
            for &program in &programs[1..] {
                layer.add_instrument(bank, program)?;
            }
        }
        Ok(layer)
    }

    fn stored_layer(&self, device: Device, bank: Bank) -> Layer {
        let most_others = usize::from(Target::MOST_INSTRUMENTS) - 1;
        let others = self.other_names.iter().take(most_others).map(|name| printable(name));
        Layer {
            device,
            driver: bank.generation,
            instrument: Instrument {
                name: String::new(),
                bank: Some(bank),
                is_kit: self.kit,
                others: others.collect(),
            },
            voicing: Voicing::default(),
            modulation: Modulation::default(),
        }
    }

    /// One that plays it, and is otherwise plain. `origin` names its bank.
    pub fn layer(&self, device: Device, driver: Option<Generation>, origin: &str) -> Result<Layer> {
        let is_made = self.program.is_some()
            || self.contour.is_some()
            || !self.waves.is_empty()
            || !self.fields.is_empty();
        let mut layer = match (self.kind, &self.data) {
            (None, None) => self.made_layer(device)?,
            (Some(kind), Some(data)) if !is_made => self.stored_layer(
                device,
                Bank::parse("instrument", origin, kind, &unpack(data)?, driver)?,
            ),
            _ => {
                return Err(error!(Malformed, "instrument needs either program, or kind and data"));
            }
        };
        layer.check_bank()?;
        layer.driver = driver.unwrap_or(layer.driver);
        if let Some(name) = &self.name {
            layer.instrument.name = printable(name);
        }
        Ok(layer)
    }
}
