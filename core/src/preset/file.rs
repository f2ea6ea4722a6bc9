//! A preset's file, which is TOML.

use toml::{Table, Value};

use super::record::PresetRecord;
use crate::error::{Result, error, printable};
use crate::model::{Preset, Voicing};
use crate::text::decode_text;

/// Our numbers have single precision, so the digits that widening adds are dropped.
pub(super) fn tidied(value: &Value) -> Value {
    match value {
        &Value::Float(number) => {
            Value::Float((number as f32).to_string().parse().unwrap_or(number))
        }
        Value::Array(items) => Value::Array(items.iter().map(tidied).collect()),
        Value::Table(table) => {
            Value::Table(table.iter().map(|(name, value)| (name.clone(), tidied(value))).collect())
        }
        other => other.clone(),
    }
}

fn drop_defaults(table: &mut Table, defaults: &Table) {
    table.retain(|name, value| defaults.get(name) != Some(value));
    for (name, value) in table.iter_mut() {
        if let (Value::Table(inner), Some(Value::Table(defaults))) = (value, defaults.get(name)) {
            drop_defaults(inner, defaults);
        }
    }
}

impl PresetRecord {
    pub fn parse(text: &str) -> Result<Self> {
        toml::from_str(text).map_err(|cause| {
            let before = &text.as_bytes()[..cause.span().map_or(0, |span| span.start)];
            let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
            error!(Malformed, "line {line}: {}", printable(cause.message()))
        })
    }
}

impl Preset {
    /// Reads the bytes of a preset's file. An error names the line or the field.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        PresetRecord::parse(&decode_text(bytes))?.preset()
    }

    /// The text of its file, which holds its instruments and whatever is not at its default.
    pub fn to_text(&self) -> String {
        let as_table = "a record has nothing that TOML cannot say";
        let play = Value::try_from(Voicing::default()).expect(as_table);
        let defaults = Table::from_iter([("play".to_owned(), play)]);
        let mut whole = Value::try_from(PresetRecord::of(self)).expect(as_table);
        let layers = whole["layer"].as_array_mut().into_iter().flatten();
        for layer in layers.filter_map(Value::as_table_mut) {
            drop_defaults(layer, &defaults);
        }
        toml::to_string(&tidied(&whole)).expect(as_table)
    }
}
