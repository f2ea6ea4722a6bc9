//! A swap and a seek on engines that are thrown away.
//!
//! The code for these runs so seldom that it has left the caches, or was never paged in. Fetching
//! it costs the audio thread several times what running it does, so a worker fetches it first.

use super::{Blueprint, Engine};
use crate::model::Settings;
use crate::rack::Rack;

const FRAMES: usize = 64;
/// What is slow or large to set up is left out: a longer clip, the modules and the pads.
const LARGEST_CLIP_BYTES: usize = 1 << 16;
/// A note and a few of the controllers that a swap has to say again.
const MESSAGES: [[u8; 3]; 4] = [[0xC0, 1, 0], [0xB0, 7, 100], [0xE0, 0, 65], [0x90, 60, 100]];

impl Engine {
    /// Brings the code of [`Self::take_over`] into the caches. This allocates. It is for Halfdome's
    /// own front ends, and is not stable.
    #[doc(hidden)]
    pub fn rehearse(rack: &Rack, settings: &Settings, rate_hz: u32) {
        let clip = rack.clip.clone().filter(|clip| clip.source.len() <= LARGEST_CLIP_BYTES);
        let rack =
            Rack { clip, roms: None, soundfont: None, pads: Default::default(), ..rack.clone() };
        let blueprint = Blueprint::single(&rack, settings, rate_hz);
        let (Ok(mut old), Ok(mut new)) = (Self::build(&blueprint), Self::prepared(&blueprint))
        else {
            return;
        };
        old.play_a_moment();
        new.take_over(&mut old, true);
        new.play_a_moment();
    }

    fn play_a_moment(&mut self) {
        let [mut left, mut right] = [[0.0; FRAMES]; 2];
        self.start_clip(self.rate_hz.into());
        for message in MESSAGES {
            self.send(message);
        }
        self.render(&mut left, &mut right);
    }
}
