//! A timbre of the MT-32: a common part, and four partials in two pairs.

use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use crate::error::Result;
use crate::format::Bytes;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Common {
    pub name: [u8; 10],
    /// For each pair: which of its partials are PCM, and how the two are combined.
    pub structures: [u8; 2],
    /// A bit for each partial that is on.
    pub switches: u8,
    pub ignores_note_off: u8,
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Partial {
    pub pitch: [u8; 4],
    /// Bit 0 chooses the sawtooth, and bit 1 the second 128 PCM waves.
    pub waveform: u8,
    pub rest: [u8; 53],
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Timbre {
    pub common: Common,
    pub partials: [Partial; 4],
}

/// For each structure, whether its first and its second partial are PCM.
const IS_PCM: [[bool; 2]; 13] = {
    let [synth, pcm] = [false, true];
    [
        [synth, synth],
        [synth, synth],
        [pcm, synth],
        [pcm, synth],
        [synth, pcm],
        [pcm, pcm],
        [pcm, pcm],
        [synth, synth],
        [pcm, pcm],
        [synth, synth],
        [pcm, synth],
        [synth, pcm],
        [pcm, pcm],
    ]
};
const RING_MODULATED: [u8; 8] = [1, 3, 4, 6, 9, 10, 11, 12];
const TWO_SYNTHS_MIXED: u8 = 0;
const TWO_PCMS_MIXED: u8 = 5;

impl Timbre {
    /// With no partial on.
    pub fn silent() -> Self {
        Self::new_zeroed()
    }

    fn is_stored(common: &Common, partial: usize) -> bool {
        partial == 0 || common.switches >> partial & 1 != 0
    }

    /// A packed timbre has its first partial, and only those others that are on.
    pub fn unpack(image: &[u8], mut at: usize) -> Result<Self> {
        let mut timbre = Self { common: image.record(at)?, ..Self::silent() };
        at += size_of::<Common>();
        for index in (0..4).filter(|&index| Self::is_stored(&timbre.common, index)) {
            timbre.partials[index] = image.record(at)?;
            at += size_of::<Partial>();
        }
        Ok(timbre)
    }

    pub fn packed(&self) -> Vec<u8> {
        let stored = (0..4).filter(|&index| Self::is_stored(&self.common, index));
        let partials = stored.flat_map(|index| self.partials[index].as_bytes());
        self.common.as_bytes().iter().chain(partials).copied().collect()
    }

    /// The same sound, without two things that `moont` gets wrong. It never ends the second partial
    /// of a ring-modulated pair whose first is off, and then hangs when it steals that. And it
    /// takes waveform 3 for a square.
    pub fn made_safe(mut self) -> Self {
        for (pair, structure) in self.common.structures.iter_mut().enumerate() {
            *structure = (*structure).min(IS_PCM.len() as u8 - 1);
            let is_pcm = IS_PCM[usize::from(*structure)];
            if RING_MODULATED.contains(structure) && self.common.switches >> (2 * pair) & 1 == 0 {
                *structure = if is_pcm[1] { TWO_PCMS_MIXED } else { TWO_SYNTHS_MIXED };
            }
            for (partial, is_pcm) in self.partials[2 * pair..].iter_mut().zip(is_pcm) {
                partial.waveform = partial.waveform.min(3) & if is_pcm { 3 } else { 1 };
            }
        }
        self
    }
}
