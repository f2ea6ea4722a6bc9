//! Runs a driver through an arrangement for what it writes, and not for its sound.

use super::job::Job;
use crate::driver::module::outbox::Outgoing;
use crate::driver::{ChipDriver, Setup, Timing, Write, registry};
use crate::dsp::{BLOCK_FRAMES, Mixer};
use crate::engine::cable_input::CableInput;
use crate::engine::chip_input::{ChipInput, Moment};
use crate::engine::input::InputStage;
use crate::live::Clock;
use crate::model::Input;
use crate::player::Arrangement;

/// Nothing is heard, so any rate will do.
const RATE_HZ: u32 = 48_000;

/// Some passes of a job's clip.
pub struct Performance<'a> {
    pub job: &'a Job,
    pub arrangement: &'a Arrangement,
    pub passes: u32,
    /// How long the driver goes on ticking after the end.
    pub tail_seconds: f64,
}

enum Happening {
    Tick,
    Input(Input, Timing),
    End,
}

/// Keeps the chips in step, since a driver may ask them which voice has died away the most.
struct Unheard {
    mixer: Mixer,
    frame: u64,
}

impl Unheard {
    fn run_until(&mut self, frame: u64, driver: &mut ChipDriver) {
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        while self.frame < frame {
            let frames = (frame - self.frame).min(BLOCK_FRAMES as u64) as usize;
            driver.port().render(frames, &mut self.mixer);
            self.mixer.add_mix_to([&mut left[..frames], &mut right[..frames]]);
            self.frame += frames as u64;
        }
    }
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
        collect(0.0, &driver.port().take_trace());

        let mut chip_input = ChipInput::default();
        chip_input.restart(&setup, &self.job.settings);
        let mut clock = Clock::new(RATE_HZ);
        let mut unheard = Unheard { mixer: Mixer::new(RATE_HZ, 0), frame: 0 };
        unheard.mixer.set_analogue(driver.analogue(&setup.hardware));
        let mut moved_seconds = 0.0;
        self.run(|seconds, happening| {
            while let Some(step) = chip_input.step_seconds().filter(|_| moved_seconds < seconds) {
                let until = seconds.min(moved_seconds + step);
                clock.frame = (until * f64::from(RATE_HZ)) as u64;
                unheard.run_until(clock.frame, &mut *driver);
                let now = Moment { timing: Timing::AfterTick, clock, is_silent: false };
                chip_input.advance(until - moved_seconds, &mut *driver, now);
                collect(until, &driver.port().take_trace());
                moved_seconds = until;
            }
            moved_seconds = seconds;
            clock.frame = (seconds * f64::from(RATE_HZ)) as u64;
            unheard.run_until(clock.frame, &mut *driver);

            match happening {
                Happening::Tick => drop(driver.tick()),
                Happening::Input(input, timing) => {
                    chip_input.send(input, &mut *driver, Moment { timing, clock, is_silent: false })
                }
                Happening::End => driver.stop(),
            }
            collect(seconds, &driver.port().take_trace());
        });
    }

    /// `collect` gets everything that the driver sends to its module, with its time in seconds.
    pub fn midi(&self, mut collect: impl FnMut(f64, Outgoing)) {
        let setup = self.setup();
        let mut driver =
            registry::module_driver(self.job.rack.clip_bank(setup.device).as_ref(), &setup);
        let mut cable_input = CableInput::new(&setup, &self.job.settings);
        self.run(|seconds, happening| {
            match happening {
                Happening::Tick => drop(driver.tick()),
                Happening::Input(input, timing) => {
                    cable_input.send(input, |message| driver.message(message, timing))
                }
                Happening::End => driver.stop(),
            }
            for outgoing in driver.port().drain() {
                collect(seconds, outgoing);
            }
        });
    }

    /// Tells `obey` of each thing that happens to the driver, with its time in seconds.
    fn run(&self, mut obey: impl FnMut(f64, Happening)) {
        let Job { rack, settings, .. } = self.job;
        let setup = self.setup();
        let mut maps = InputStage::new(&rack.input_maps(setup.device));
        let event_rate = self.arrangement.tick_rate(settings);
        let driver_rate = setup.tick_rate();
        let closing_ticks = self.arrangement.last_tick() - self.arrangement.end_tick;
        let end_seconds = event_rate
            .to_seconds(self.arrangement.total_ticks(self.passes) + closing_ticks)
            + self.tail_seconds;
        let heard = self
            .arrangement
            .unrolled(self.passes)
            .filter(|&(_, message)| settings.lets_through(message));
        let transposition = self.arrangement.transposition(settings);
        let timed = heard.map(|(tick, message)| {
            (event_rate.to_seconds(tick), Some(transposition.apply(message)))
        });

        let mut tick = 0;
        for (seconds, message) in timed.chain([(end_seconds, None)]) {
            while driver_rate.to_seconds(tick) < seconds {
                obey(driver_rate.to_seconds(tick), Happening::Tick);
                tick += 1;
            }
            let is_near = driver_rate.to_seconds(tick) - seconds <= driver_rate.to_seconds(1) / 2.0;
            let timing = if is_near { Timing::OnTick } else { Timing::AfterTick };
            match message {
                Some(message) => maps.send(Input::Message(message), |input| {
                    obey(seconds, Happening::Input(input, timing))
                }),
                None => obey(seconds, Happening::End),
            }
        }
    }
}
