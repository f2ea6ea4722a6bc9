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
#[derive(Clone, Copy, Debug)]
pub enum Reading {
    /// As it is.
    Number,
    /// Off or on.
    Switch,
    /// As a note's name. Below 0 it is none.
    Key,
    /// By a word for each value, from the lowest. Values past the last are numbers.
    Words(&'static [&'static str]),
    /// In a musician's units, with the value itself beside that.
    Measure(fn(i32) -> String),
}

/// Which way a value goes as there is more of what is heard.
#[derive(Clone, Copy)]
pub enum Order {
    /// The same way.
    Rising,
    /// The other way, as a rate does for a time.
    Falling,
    /// Every value, from the least to the most.
    Listed(&'static [i32]),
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
    /// How its values lie along a control.
    pub order: Order,
    /// What moves it in a layer, if anything can.
    pub target: Option<Target>,
    pub(super) write: Write,
}

/// How a group is drawn.
pub enum Look {
    /// A control for each field.
    List,
    /// The same, under a curve whose corners are its fields Attack, Decay, Sustain and Release.
    Envelope,
    /// A row of bars, to draw on.
    Bars,
    /// A list under a sample, on which its fields Start, Loop from and Loop to are marks.
    Sample(Recorded),
    /// A list beside the operators' connection, and two cycles of the wave that they make.
    Connection(Vec<f32>),
}

/// A sample, for drawing.
pub struct Recorded {
    /// From −1 to 1.
    pub levels: Vec<f32>,
    /// How many of them a mark moves for each step of its value.
    pub frames_per_step: usize,
    /// Loop to is the loop's last frame, and not the one after it.
    pub(super) is_end_inclusive: bool,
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
    /// Moves the loop to where its ends match best.
    FindLoop,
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
        Some((group, self.groups[group].position(name)?))
    }

    /// Every field, with its place.
    pub fn fields(&self) -> impl Iterator<Item = (FieldId, &Field)> {
        self.groups.iter().enumerate().flat_map(|(group, own)| {
            own.fields.iter().enumerate().map(move |(index, field)| ((group, index), field))
        })
    }

    /// `None` if it has no such field.
    pub fn field(&self, (group, field): FieldId) -> Option<&Field> {
        self.groups.get(group)?.fields.get(field)
    }
}

impl Group {
    /// The index of the field with a name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    pub(super) fn new(
        title: impl Into<String>,
        look: Look,
        fields: impl IntoIterator<Item = Field>,
    ) -> Self {
        Self { title: title.into(), look, fields: fields.into_iter().collect() }
    }
}

impl Field {
    /// How many steps there are from its least value to its most.
    pub fn span(&self) -> i32 {
        self.range.end() - self.range.start()
    }

    /// How many of those its value has gone.
    pub fn place(&self) -> i32 {
        match self.order {
            Order::Rising => self.value - self.range.start(),
            Order::Falling => self.range.end() - self.value,
            Order::Listed(all) => {
                all.iter().take_while(|&&value| value != self.value).count() as i32
            }
        }
    }

    /// The value at a place, or at the nearest that there is.
    pub fn value_at(&self, place: i32) -> i32 {
        let place = place.clamp(0, self.span());
        match self.order {
            Order::Rising => self.range.start() + place,
            Order::Falling => self.range.end() - place,
            Order::Listed(all) => all[place as usize],
        }
    }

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
