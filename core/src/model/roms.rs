//! The ROM images of an MT-32 or a CM-32L.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// What tells one pair of images from another. Saved state holds this, and never their bytes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RomIdentity {
    /// Such as `MT-32 1.07`.
    pub version: String,
    /// The SHA-1 of the whole control image, in hex.
    pub control: String,
    /// The same of the whole PCM image.
    pub pcm: String,
}

/// A pair of the user's images, in memory. Cloning is cheap.
#[derive(Clone)]
#[cfg_attr(not(feature = "mt32"), allow(dead_code))]
pub struct Roms {
    pub(crate) identity: RomIdentity,
    /// Both are in the layout of CM-32L 1.02.
    pub(crate) control: Arc<[u8]>,
    pub(crate) pcm: Arc<[u8]>,
}

impl Roms {
    /// Which they are.
    pub fn identity(&self) -> &RomIdentity {
        &self.identity
    }
}
