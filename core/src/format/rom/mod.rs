//! The ROM images of the MT-32 and the CM-32L.

pub mod control;
#[cfg(any(test, feature = "internals"))]
pub mod made_up;
pub mod pairing;
pub mod timbre;
pub mod versions;
