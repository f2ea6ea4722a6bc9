//! The values of the parameters that are choices.

use std::sync::LazyLock;

use halfdome_core::{Device, Generation};
use nice_plug::prelude::Enum;

/// The first release had these, and a parameter cannot gain steps.
const FIRST_DEVICES: &[Device] = Device::ALL.split_at(14).0;

#[derive(Clone, Copy, PartialEq)]
pub struct DeviceChoice(pub Device);

impl Enum for DeviceChoice {
    fn variants() -> &'static [&'static str] {
        static LABELS: LazyLock<Vec<&str>> =
            LazyLock::new(|| FIRST_DEVICES.iter().map(|device| device.label()).collect());
        &LABELS
    }

    fn ids() -> Option<&'static [&'static str]> {
        static IDS: LazyLock<Vec<&str>> =
            LazyLock::new(|| FIRST_DEVICES.iter().map(|device| device.id()).collect());
        Some(&IDS)
    }

    fn to_index(self) -> usize {
        FIRST_DEVICES.iter().position(|&device| device == self.0).unwrap_or(0)
    }

    fn from_index(index: usize) -> Self {
        Self(FIRST_DEVICES.get(index).copied().unwrap_or(Device::AdLib))
    }
}

/// The devices that came after [`DeviceChoice`] was released. One that is chosen here wins.
#[derive(Clone, Copy, PartialEq, Enum)]
pub enum LaterDevice {
    #[id = "none"]
    None,
    #[id = "ps1"]
    #[name = "IBM PS/1 Audio"]
    Ps1,
}

impl LaterDevice {
    pub fn of(device: Device) -> Self {
        if device == Device::Ps1 { Self::Ps1 } else { Self::None }
    }

    pub fn device(self) -> Option<Device> {
        (self == Self::Ps1).then_some(Device::Ps1)
    }
}

/// As [`FIRST_DEVICES`].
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

/// Those that came after [`LaterDriver`] was released. One that is chosen here wins over both.
#[derive(Clone, Copy, PartialEq, Enum)]
pub enum Sci0Driver {
    #[id = "none"]
    None,
    #[id = "sci0-1988"]
    #[name = "SCI0 of 1988"]
    Of1988,
    #[id = "sci0-1990"]
    #[name = "SCI0 of 1990"]
    Of1990,
    #[id = "sci0-csm1"]
    #[name = "CT-460 and CSM-1"]
    Csm1,
}

/// The values of the three parameters that together choose a driver.
#[derive(Clone, Copy)]
pub struct DriverChoices(pub DriverChoice, pub LaterDriver, pub Sci0Driver);

impl DriverChoices {
    pub fn of(driver: Option<Generation>) -> Self {
        let sci0 = |choice| Self(DriverChoice(None), LaterDriver::None, choice);
        match driver {
            Some(Generation::Sci0Of1988) => sci0(Sci0Driver::Of1988),
            Some(Generation::Sci0Of1990) => sci0(Sci0Driver::Of1990),
            Some(Generation::Sci0Csm1) => sci0(Sci0Driver::Csm1),
            Some(Generation::Sci0Of1989) => {
                Self(DriverChoice(None), LaterDriver::Sci0Of1989, Sci0Driver::None)
            }
            first => Self(DriverChoice(first), LaterDriver::None, Sci0Driver::None),
        }
    }

    pub fn driver(self) -> Option<Generation> {
        match self {
            Self(.., Sci0Driver::Of1988) => Some(Generation::Sci0Of1988),
            Self(.., Sci0Driver::Of1990) => Some(Generation::Sci0Of1990),
            Self(.., Sci0Driver::Csm1) => Some(Generation::Sci0Csm1),
            Self(_, LaterDriver::Sci0Of1989, _) => Some(Generation::Sci0Of1989),
            Self(first, ..) => first.0,
        }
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
