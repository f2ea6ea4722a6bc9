//! Runs a driver through an arrangement without making any sound.

use super::job::Job;
use crate::driver::module::outbox::Outgoing;
use crate::driver::{Driver, Setup, Timing, Write, registry};
use crate::engine::input::InputStage;
use crate::player::Arrangement;

/// Nothing is rendered, so any rate will do.
const RATE_HZ: u32 = 48_000;

/// Some passes of a job's clip.
pub struct Performance<'a> {
    pub job: &'a Job,
    pub arrangement: &'a Arrangement,
    pub passes: u32,
    /// How long the driver goes on ticking after the end.
    pub tail_seconds: f64,
}

impl Performance<'_> {
    fn setup(&self) -> Setup {
        self.arrangement.setup(&self.job.settings, RATE_HZ)
    }

    /// `collect` gets every write to the chips, from their start-up on, with its time in seconds.
    /// It is also called for the moments at which nothing was written.
    pub fn register_writes(&self, mut collect: impl FnMut(f64, &[Write])) {
        let setup = self.setup();
        let mut driver =
            registry::chip_driver(self.job.rack.clip_bank(setup.device).as_ref(), &setup);
        driver.port().start_trace();
        driver.reset(&setup);
        self.run(&mut *driver, |seconds, chips| collect(seconds, &chips.take_trace()));
    }

    /// `collect` gets everything that the driver sends to its module, with its time in seconds.
    pub fn midi(&self, mut collect: impl FnMut(f64, Outgoing)) {
        let setup = self.setup();
        let mut driver =
            registry::module_driver(self.job.rack.clip_bank(setup.device).as_ref(), &setup);
        self.run(&mut *driver, |seconds, outbox| {
            for outgoing in outbox.drain() {
                collect(seconds, outgoing);
            }
        });
    }

    /// Calls `collect` after each thing that the driver is told.
    fn run<D: Driver + ?Sized>(&self, driver: &mut D, mut collect: impl FnMut(f64, &mut D::Port)) {
        let Job { rack, settings, .. } = self.job;
        let setup = self.setup();
        let mut input = InputStage::new(
            &rack.input_maps(setup.device),
            setup.rules,
            settings.bend_range_semitones,
        );
        let event_rate = self.arrangement.tick_rate(settings);
        let driver_rate = setup.tick_rate();
        let end_seconds =
            event_rate.to_seconds(self.arrangement.total_ticks(self.passes)) + self.tail_seconds;

        let heard = self
            .arrangement
            .unrolled(self.passes)
            .filter(|&(_, message)| settings.lets_through(message));
        let timed = heard.map(|(tick, message)| (event_rate.to_seconds(tick), Some(message)));
        let mut tick = 0;
        collect(0.0, driver.port());
        for (seconds, message) in timed.chain([(end_seconds, None)]) {
            while driver_rate.to_seconds(tick) < seconds {
                driver.tick();
                collect(driver_rate.to_seconds(tick), driver.port());
                tick += 1;
            }
            let is_near = driver_rate.to_seconds(tick) - seconds <= driver_rate.to_seconds(1) / 2.0;
            let timing = if is_near { Timing::OnTick } else { Timing::AfterTick };
            match message {
                Some(message) => input.send(message, |message| driver.message(message, timing)),
                None => driver.stop(),
            }
            collect(seconds, driver.port());
        }
    }
}
