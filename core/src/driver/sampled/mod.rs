//! The machines that play samples: the Amiga, the Macintosh, the Apple IIgs and our own sampler.

pub mod agi_amiga;
pub mod iigs;
mod port;
mod sampler;
mod sci0;
mod sci1;
mod window;

pub use agi_amiga::AgiAmiga;
pub use iigs::NoteSynthesizer;
pub use sampler::Sampler;
pub use sci0::Sci0Driver;
pub use sci1::Sci1Driver;
