//! Each set of vector instructions that the processor has, held to the plain code.

use super::*;
use crate::dsp::Vectors;

/// A piece, under enough notes to fill four machines.
fn busy_moment(device: Device) -> Vec<f32> {
    let mut settings = Settings::new(device);
    settings.chips = 4;
    settings.parts[1].pan = 0.4;
    settings.expression.vibrato = 0.5;
    let mut engine = engine(&demo(0), &settings);
    engine.start_clip(2 * SECOND as u64);
    for note in 0..40 {
        engine.send([0xC0 | (note % 8), 3 * note, 0]);
        engine.send([0x90 | (note % 8), 36 + note, 60 + note]);
    }
    [1, 63, 500, SECOND / 2].into_iter().flat_map(|frames| render(&mut engine, frames)).collect()
}

#[test]
fn every_device_gives_the_same_samples_with_any_vectors() {
    for device in Device::ALL.iter().copied().filter(|device| device.makes_audio()) {
        let plain = Vectors::Plain.force(|| busy_moment(device));
        assert!(peak(&plain) > 0.01, "{device}");
        for (name, vectors) in Vectors::available() {
            assert!(vectors.force(|| busy_moment(device)) == plain, "{device} with {name}");
        }
    }
}
