//! Banks and sounds in saved state: the bytes that they were read from, and how to read them.
//!
//! Keeping the original bytes means that a better parser also mends old projects.

use crate::model::bank::labels::Label;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::{Result, error, printable};
use crate::model::{Bank, BankKind, Generation, Sound, SoundFormat};

#[derive(Serialize, Deserialize)]
struct StoredBank {
    id: String,
    origin: String,
    kind: BankKind,
    /// The data is the design of one of Halfdome's own banks.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    built_in: bool,
    driver: Generation,
    data: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    names: BTreeMap<u8, Label>,
    /// For a bank that has been edited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    original: Option<Arc<Bank>>,
}

#[derive(Serialize, Deserialize)]
struct StoredSound {
    name: String,
    format: SoundFormat,
    driver: Generation,
    data: String,
}

fn decode(data: &str) -> Result<Vec<u8>> {
    BASE64_STANDARD
        .decode(data)
        .map_err(|cause| error!(Malformed, "its data is not base64 ({cause})"))
}

impl Serialize for Bank {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let id = self.id.clone();
        let origin = self.origin.clone();
        let data = BASE64_STANDARD.encode(&self.source);
        StoredBank {
            id,
            origin,
            kind: self.kind,
            built_in: self.is_built_in && self.original.is_none(),
            original: self.original.clone(),
            names: BTreeMap::clone(&self.labels),
            driver: self.generation,
            data,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Bank {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredBank { id, origin, kind, built_in, driver, data, names, original } =
            StoredBank::deserialize(deserializer)?;
        let bank = decode(&data).and_then(|data| match built_in {
            true => Self::from_design(kind, &data),
            false => Self::parse(&id, &origin, kind, &data, Some(driver)),
        });
        let is_built_in = original.as_ref().map_or(built_in, |original| original.is_built_in);
        let bank =
            bank.map(|bank| Self { is_built_in, original, ..bank }.with_labels(names.into()));
        bank.map_err(|cause| D::Error::custom(cause.within(format_args!("{origin} {id}"))))
    }
}

impl Serialize for Sound {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = self.name.clone();
        let data = BASE64_STANDARD.encode(&self.source);
        StoredSound { name, format: self.format, driver: self.generation, data }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Sound {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredSound { name, format, driver, data } = StoredSound::deserialize(deserializer)?;
        let sound =
            decode(&data).and_then(|data| Self::parse(printable(&name), format, &data, driver));
        sound.map_err(|cause| D::Error::custom(cause.within(name)))
    }
}
