//! Drivers that are built beforehand, so that switching to one allocates nothing.

use crate::driver::registry::{Edition, editions};
use crate::driver::{Driver, Setup};
use crate::model::{Bank, Device};

struct Slot<D: ?Sized> {
    device: Device,
    edition: Edition,
    driver: Box<D>,
}

pub struct Drivers<D: ?Sized> {
    /// Never empty.
    slots: Vec<Slot<D>>,
    active: usize,
}

impl<D: Driver + ?Sized> Drivers<D> {
    /// `None` if there are no devices.
    pub fn new(
        devices: impl Iterator<Item = Device>,
        rate_hz: u32,
        bank: impl Fn(Device) -> Option<Bank>,
        build: impl Fn(Option<&Bank>, &Setup) -> Box<D>,
    ) -> Option<Self> {
        let slot = |setup: Setup| Slot {
            device: setup.device,
            edition: Edition::of(&setup),
            driver: build(bank(setup.device).as_ref(), &setup),
        };
        let slots: Vec<_> =
            devices.flat_map(|device| editions(device, rate_hz)).map(slot).collect();
        (!slots.is_empty()).then_some(Self { slots, active: 0 })
    }

    pub fn has(&self, device: Device) -> bool {
        self.slots.iter().any(|slot| slot.device == device)
    }

    /// Changes to the setup's driver, and starts it afresh.
    pub fn restart(&mut self, setup: &Setup) {
        let fits =
            |slot: &Slot<D>| slot.device == setup.device && slot.edition == Edition::of(setup);
        self.active = self.slots.iter().position(fits).unwrap_or(self.active);
        self.active_mut().reset(setup);
    }

    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut D> {
        self.slots.iter_mut().map(|slot| &mut *slot.driver)
    }

    pub fn active(&self) -> &D {
        &self.slots[self.active].driver
    }

    pub fn active_mut(&mut self) -> &mut D {
        &mut self.slots[self.active].driver
    }
}
