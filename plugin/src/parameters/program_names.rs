//! A Program parameter reads as its number and its name in the bank that is playing.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use halfdome_core::{Bank, Device};
use nice_plug::prelude::*;

use super::choices::{DeviceChoice, LaterDevice};
use crate::state::CurrentSession;

#[derive(Clone)]
pub struct ProgramNames {
    session: CurrentSession,
    /// One parameter cannot see another, so the two that choose the device leave their values here.
    device_index: Arc<AtomicUsize>,
    later_index: Arc<AtomicUsize>,
}

impl ProgramNames {
    pub fn new(session: CurrentSession, device: Device) -> Self {
        Self {
            session,
            device_index: Arc::new(DeviceChoice(device).to_index().into()),
            later_index: Arc::default(),
        }
    }

    pub fn set_device(&self, device: DeviceChoice) {
        self.device_index.store(device.to_index(), Relaxed);
    }

    pub fn set_later_device(&self, device: LaterDevice) {
        self.later_index.store(device.to_index(), Relaxed);
    }

    fn bank(&self) -> Option<Bank> {
        let first = DeviceChoice::from_index(self.device_index.load(Relaxed)).0;
        let later = LaterDevice::from_index(self.later_index.load(Relaxed)).device();
        let rack = &self.session.get().rack;
        rack.map.clone().or_else(|| rack.bank(later.unwrap_or(first)))
    }

    fn text(&self, program: i32) -> String {
        let label = self.bank().and_then(|bank| bank.label(program as u8)).unwrap_or_default();
        format!("{program} {label}").trim_end().into()
    }

    /// A number, or a name, or the start of one, or a piece of one.
    fn program(&self, typed: &str) -> Option<i32> {
        let typed = typed.trim().to_lowercase();
        let first_word = typed.split_whitespace().next()?;
        let number = first_word.parse().ok();
        if number
            .is_some_and(|number| first_word == typed || self.text(number).to_lowercase() == typed)
        {
            return number;
        }

        let bank = self.bank();
        let name_of = |program| Some(bank.as_ref()?.label(program)?.name.to_lowercase());
        let names: Vec<Option<String>> = (0..128).map(name_of).collect();
        let tests: [fn(&str, &str) -> bool; 3] = [
            |name, typed| name == typed,
            |name, typed| name.starts_with(typed),
            |name, typed| name.contains(typed),
        ];
        let found = tests.iter().find_map(|test| {
            names.iter().position(|name| name.as_ref().is_some_and(|name| test(name, &typed)))
        });
        found.map(|program| program as i32).or(number)
    }

    pub fn name(&self, parameter: IntParam) -> IntParam {
        let for_showing = self.clone();
        let for_typing = self.clone();
        parameter
            .with_value_to_string(Arc::new(move |program| for_showing.text(program)))
            .with_string_to_value(Arc::new(move |typed| for_typing.program(typed)))
    }
}
