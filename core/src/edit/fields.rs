//! Makes the fields of a sheet from the records that the formats declare.

use std::ops::RangeInclusive;

use zerocopy::{FromBytes, Immutable, IntoBytes, big_endian, little_endian};

use super::sheet::{Field, Order, Reading};
use crate::error::Result;
use crate::format::{Bytes, put};

/// A number in a record.
pub trait Cell {
    fn number(&self) -> i32;
    fn set_number(&mut self, number: i32);
}

macro_rules! cells {
    ($($cell:ty => $plain:ty),*) => {$(
        impl Cell for $cell {
            fn number(&self) -> i32 {
                <$plain>::from(*self) as i32
            }

            fn set_number(&mut self, number: i32) {
                *self = (number as $plain).into();
            }
        }
    )*};
}

cells!(u8 => u8, i8 => i8, big_endian::U16 => u16, big_endian::I16 => i16, big_endian::U32 => u32, little_endian::U16 => u16, little_endian::U32 => u32);

/// A record, and where in the bank it lies.
pub struct Located<R> {
    at: usize,
    pub record: R,
}

/// Finds a cell in a record.
pub trait Pick<R, C>: Fn(&mut R) -> &mut C + Send + Sync + 'static {}
impl<R, C, F: Fn(&mut R) -> &mut C + Send + Sync + 'static> Pick<R, C> for F {}

impl<R: FromBytes + IntoBytes + Immutable + 'static> Located<R> {
    pub fn read(data: &[u8], at: usize) -> Result<Self> {
        Ok(Self { at, record: data.record(at)? })
    }

    /// A field that `set` writes in its own way.
    pub fn custom(
        &self,
        name: impl Into<String>,
        range: RangeInclusive<i32>,
        value: i32,
        set: impl Fn(&mut R, i32) + Send + Sync + 'static,
    ) -> Field {
        let at = self.at;
        let write = move |data: &mut [u8], value: i32| {
            if let Ok(mut record) = data.record::<R>(at) {
                set(&mut record, value);
                put(data, at, &record);
            }
        };
        let value = value.min(*range.end()).max(*range.start());
        Field {
            name: name.into(),
            range,
            value,
            reading: Reading::Number,
            order: Order::Rising,
            target: None,
            write: Box::new(write),
        }
    }

    pub fn number<C: Cell>(
        &mut self,
        name: impl Into<String>,
        range: RangeInclusive<i32>,
        pick: impl Pick<R, C>,
    ) -> Field {
        let value = pick(&mut self.record).number();
        self.custom(name, range, value, move |record, value| pick(record).set_number(value))
    }

    /// Some adjacent bits of a cell. The others are left alone.
    pub fn bits<C: Cell>(&mut self, name: &str, mask: i32, pick: impl Pick<R, C>) -> Field {
        let shift = mask.trailing_zeros();
        let value = (pick(&mut self.record).number() & mask) >> shift;
        let field = self.custom(name, 0..=mask >> shift, value, move |record, value| {
            let cell = pick(record);
            cell.set_number(cell.number() & !mask | value << shift);
        });
        field.read_as(if mask.count_ones() == 1 { Reading::Switch } else { Reading::Number })
    }

    /// A cell that is set when it is not 0.
    pub fn switch<C: Cell>(&mut self, name: &str, pick: impl Pick<R, C>) -> Field {
        let is_on = pick(&mut self.record).number() != 0;
        let field = self
            .custom(name, 0..=1, is_on.into(), move |record, value| pick(record).set_number(value));
        field.read_as(Reading::Switch)
    }

    /// A MIDI number, or −1 for the FFh that stands for none.
    pub fn optional(&mut self, name: &str, pick: impl Pick<R, u8>) -> Field {
        let value = i32::from(*pick(&mut self.record) as i8);
        self.custom(name, -1..=127, value, move |record, value| *pick(record) = value as u8)
    }
}
