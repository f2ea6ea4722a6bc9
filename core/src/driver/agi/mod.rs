//! What AGI's interpreters share on the PCjr, the Tandy, the speaker and the Amiga.

mod decay;
mod noise;
mod notes;

pub use decay::Decay;
pub use noise::{NOISE_KEYS, Noise};
pub use notes::{
    BEND_SEMITONES, TOP_KEY, attenuation, divisor, key_and_wheel, velocity, volume_restarts,
};
