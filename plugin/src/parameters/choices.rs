//! The values of the parameters that are choices.

use std::sync::LazyLock;

use halfdome_core::{Device, Generation};
use nice_plug::prelude::Enum;

#[derive(Clone, Copy, PartialEq)]
pub struct DeviceChoice(pub Device);

impl Enum for DeviceChoice {
    fn variants() -> &'static [&'static str] {
        static LABELS: LazyLock<Vec<&str>> =
            LazyLock::new(|| Device::ALL.iter().map(|device| device.label()).collect());
        &LABELS
    }

    fn ids() -> Option<&'static [&'static str]> {
        static IDS: LazyLock<Vec<&str>> =
            LazyLock::new(|| Device::ALL.iter().map(|device| device.id()).collect());
        Some(&IDS)
    }

    fn to_index(self) -> usize {
        Device::ALL.iter().position(|&device| device == self.0).unwrap_or(0)
    }

    fn from_index(index: usize) -> Self {
        Self(Device::ALL.get(index).copied().unwrap_or(Device::AdLib))
    }
}

/// The first release had these, and a parameter cannot gain steps.
const FIRST_DRIVERS: &[Generation] = Generation::ALL.split_at(11).0;

#[derive(Clone, Copy, PartialEq)]
pub struct DriverChoice(pub Option<Generation>);

impl Enum for DriverChoice {
    fn variants() -> &'static [&'static str] {
        static LABELS: LazyLock<Vec<&str>> = LazyLock::new(|| {
            ["Auto"].into_iter().chain(FIRST_DRIVERS.iter().map(|driver| driver.label())).collect()
        });
        &LABELS
    }

    fn ids() -> Option<&'static [&'static str]> {
        static IDS: LazyLock<Vec<&str>> = LazyLock::new(|| {
            ["auto"].into_iter().chain(FIRST_DRIVERS.iter().map(|driver| driver.id())).collect()
        });
        Some(&IDS)
    }

    fn to_index(self) -> usize {
        FIRST_DRIVERS.iter().position(|&driver| Some(driver) == self.0).map_or(0, |index| index + 1)
    }

    fn from_index(index: usize) -> Self {
        Self(index.checked_sub(1).and_then(|index| FIRST_DRIVERS.get(index)).copied())
    }
}

/// The drivers that came after [`DriverChoice`] was released. One that is chosen here wins.
#[derive(Clone, Copy, PartialEq, Enum)]
pub enum LaterDriver {
    #[id = "none"]
    None,
    #[id = "sci0-1989"]
    #[name = "SCI0 of 1989"]
    Sci0Of1989,
}

/// The values of the two parameters that together choose a driver.
pub fn driver_choices(driver: Option<Generation>) -> (DriverChoice, LaterDriver) {
    match driver {
        Some(Generation::Sci0Of1989) => (DriverChoice(None), LaterDriver::Sci0Of1989),
        first => (DriverChoice(first), LaterDriver::None),
    }
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum RulesChoice {
    #[id = "auto"]
    Auto,
    #[id = "live"]
    Live,
    #[id = "period"]
    Period,
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum Switch {
    #[id = "auto"]
    Auto,
    #[id = "on"]
    On,
    #[id = "off"]
    Off,
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum PressureChoice {
    #[id = "vibrato"]
    Vibrato,
    #[id = "level"]
    Level,
    #[id = "brightness"]
    Brightness,
    #[id = "off"]
    Off,
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum ModeChoice {
    #[id = "poly"]
    Poly,
    #[id = "mono"]
    Mono,
    #[id = "legato"]
    Legato,
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum ArpeggioChoice {
    #[id = "off"]
    Off,
    #[id = "up"]
    Up,
    #[id = "down"]
    Down,
    #[id = "up-down"]
    #[name = "Up and down"]
    UpAndDown,
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum ArpeggioSync {
    #[id = "ticks"]
    Ticks,
    #[id = "1/4"]
    #[name = "1/4"]
    Quarter,
    #[id = "1/8"]
    #[name = "1/8"]
    Eighth,
    #[id = "1/8T"]
    #[name = "1/8T"]
    EighthTriplet,
    #[id = "1/16"]
    #[name = "1/16"]
    Sixteenth,
    #[id = "1/16T"]
    #[name = "1/16T"]
    SixteenthTriplet,
    #[id = "1/32"]
    #[name = "1/32"]
    ThirtySecond,
    #[id = "1/32T"]
    #[name = "1/32T"]
    ThirtySecondTriplet,
    #[id = "1/64"]
    #[name = "1/64"]
    SixtyFourth,
}

impl ArpeggioSync {
    /// A step's length in quarter notes.
    pub fn beats(self) -> Option<f32> {
        let steps_per_beat = [0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0][self as usize];
        (self != Self::Ticks).then_some(1.0 / steps_per_beat)
    }
}
