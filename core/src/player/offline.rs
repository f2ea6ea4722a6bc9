//! Runs a driver through an arrangement without making any sound, for the exports.

use super::arrangement::driver_tick_rate;
use super::front::Front;
use super::{Arrangement, Rack, devices};
use crate::driver::Driver;
use crate::model::Settings;

/// Calls `collect` with the time in seconds after each thing that the driver is told, and goes on
/// ticking for `tail_seconds` after the end.
pub fn perform(
    arrangement: &Arrangement,
    rack: &Rack,
    settings: &Settings,
    passes: u32,
    tail_seconds: f64,
    mut collect: impl FnMut(f64, &mut dyn Driver),
) {
    let setup = arrangement.setup(settings, 48_000);
    let mut driver = devices::driver(rack.clip_bank(settings.device).as_ref(), &setup);
    // Start again with the trace on, so that it has the start-up writes too.
    driver.output().trace();
    driver.reset(&setup);
    collect(0.0, &mut *driver);

    let mut front = Front::new(
        &rack.front_maps(settings.device),
        setup.rules,
        settings.bend_range_semitones,
        false,
    );
    let rate = arrangement.tick_rate(settings);
    let driver_rate = driver_tick_rate(&setup);
    let end_seconds = rate.to_seconds(arrangement.total_ticks(passes)) + tail_seconds;
    let heard = arrangement
        .unrolled(passes)
        .filter(|(_, message)| !message.is_note_on() || settings.is_heard(message.channel.into()));
    let mut tick = 0;
    for (seconds, message) in heard
        .map(|(tick, message)| (rate.to_seconds(tick), Some(message)))
        .chain([(end_seconds, None)])
    {
        while driver_rate.to_seconds(tick) < seconds {
            driver.tick();
            collect(driver_rate.to_seconds(tick), &mut *driver);
            tick += 1;
        }
        let tick_is_near =
            driver_rate.to_seconds(tick) - seconds <= driver_rate.to_seconds(1) / 2.0;
        match message {
            Some(message) => front.send(message, |message| driver.message(message, tick_is_near)),
            None => driver.stop(),
        }
        collect(seconds, &mut *driver);
    }
}
