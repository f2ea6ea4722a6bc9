//! What can be changed in one instrument, in terms that an editor can draw without knowing it.

use std::ops::RangeInclusive;

use crate::model::modulation::Target;

/// Which instrument of a bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Subject {
    /// `None` is the kit.
    pub program: Option<u8>,
    /// The drum, or a key in the range that is meant.
    pub key: u8,
}

/// How a value is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// As it is.
    Number,
    /// Off or on.
    Switch,
    /// As a note's name. Below 0 it is none.
    Key,
    /// By a word for each value, from the lowest. Values past the last are numbers.
    Words(&'static [&'static str]),
}

/// Puts a value into a bank's bytes.
pub(super) type Write = Box<dyn Fn(&mut [u8], i32) + Send + Sync>;

/// One value.
pub struct Field {
    /// Unique in its group.
    pub name: String,
    /// What it can be.
    pub range: RangeInclusive<i32>,
    /// What it is.
    pub value: i32,
    /// How it is shown.
    pub reading: Reading,
    /// What moves it in a layer, if anything can.
    pub target: Option<Target>,
    pub(super) write: Write,
}

/// A corner of an envelope.
#[derive(Clone, Copy)]
pub struct Handle {
    /// The name of a field in the same group.
    pub field: &'static str,
    /// A higher value is a shorter time, or a lower level.
    pub is_reversed: bool,
}

/// How a group is drawn.
#[derive(Clone, Copy)]
pub enum Look {
    /// A control for each field.
    List,
    /// The same, under a curve with these corners: attack, decay, sustain and release.
    Envelope([Handle; 4]),
    /// A row of bars, to draw on.
    Bars,
}

/// Fields that belong together.
pub struct Group {
    /// Unique in its sheet.
    pub title: String,
    /// How it is drawn.
    pub look: Look,
    /// Its values.
    pub fields: Vec<Field>,
}

/// A change that is more than a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// A sample for the whole instrument.
    LoadSample,
    /// A sample for the subject's key range alone.
    LoadRange,
    /// Two ranges from one, the second starting on the subject's key.
    SplitRange,
    /// One cycle of a wave, which the sheet then has bars for.
    DrawCycle,
    /// One more step of the envelope.
    AddStep,
    /// One fewer.
    RemoveStep,
}

/// The index of a group, and of a field in it.
pub type FieldId = (usize, usize);

/// All that can be changed in one instrument.
#[derive(Default)]
pub struct Sheet {
    /// Empty where the bank has no such instrument yet.
    pub groups: Vec<Group>,
    /// What else can be done to it.
    pub commands: Vec<Command>,
}

impl Sheet {
    /// A field by its group's title and its own name.
    pub fn find(&self, title: &str, name: &str) -> Option<FieldId> {
        let group = self.groups.iter().position(|group| group.title == title)?;
        Some((group, self.groups[group].fields.iter().position(|field| field.name == name)?))
    }

    /// `None` if it has no such field.
    pub fn field(&self, (group, field): FieldId) -> Option<&Field> {
        self.groups.get(group)?.fields.get(field)
    }
}

impl Group {
    pub(super) fn new(
        title: impl Into<String>,
        look: Look,
        fields: impl IntoIterator<Item = Field>,
    ) -> Self {
        Self { title: title.into(), look, fields: fields.into_iter().collect() }
    }
}

impl Field {
    pub(super) fn set(&self, data: &mut [u8], value: i32) {
        let value = value.min(*self.range.end()).max(*self.range.start());
        if value != self.value {
            (self.write)(data, value);
        }
    }
    pub(super) fn read_as(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }
}

impl Handle {
    pub(super) const fn rising(field: &'static str) -> Self {
        Self { field, is_reversed: false }
    }

    pub(super) const fn falling(field: &'static str) -> Self {
        Self { field, is_reversed: true }
    }
}
