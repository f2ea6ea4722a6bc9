//! What an engine is built for.

use crate::model::{Device, Settings};
use crate::rack::Rack;

pub struct Blueprint<'a> {
    /// Those that it can switch between as it plays.
    pub devices: &'a [Device],
    pub rack: &'a Rack,
    pub settings: &'a Settings,
    pub rate_hz: u32,
    /// How many parts have outputs of their own.
    pub part_outputs: usize,
}

impl<'a> Blueprint<'a> {
    /// For the settings' device alone, with only the mix.
    pub fn single(rack: &'a Rack, settings: &'a Settings, rate_hz: u32) -> Self {
        let devices = std::slice::from_ref(&settings.device);
        Self { devices, rack, settings, rate_hz, part_outputs: 0 }
    }
}
