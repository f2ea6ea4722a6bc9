//! Each edition of a device's driver, built beforehand so that switching allocates nothing.

use crate::driver::registry::Edition;
use crate::driver::{Driver, Setup};

pub struct Drivers<D: ?Sized> {
    /// Never empty.
    editions: Vec<(Edition, Box<D>)>,
    active: usize,
}

impl<D: Driver + ?Sized> Drivers<D> {
    /// There must be at least one setup.
    pub fn new(setups: impl IntoIterator<Item = Setup>, build: impl Fn(&Setup) -> Box<D>) -> Self {
        let editions = setups.into_iter().map(|setup| (Edition::of(&setup), build(&setup)));
        Self { editions: editions.collect(), active: 0 }
    }

    /// Changes to the setup's driver, and starts it afresh.
    pub fn restart(&mut self, setup: &Setup) {
        let wanted = self.editions.iter().position(|(edition, _)| *edition == Edition::of(setup));
        self.active = wanted.unwrap_or(self.active);
        self.active_mut().reset(setup);
    }

    pub fn each_mut(&mut self) -> impl Iterator<Item = &mut D> {
        self.editions.iter_mut().map(|(_, driver)| &mut **driver)
    }

    pub fn active(&self) -> &D {
        &self.editions[self.active].1
    }

    pub fn active_mut(&mut self) -> &mut D {
        &mut self.editions[self.active].1
    }
}
