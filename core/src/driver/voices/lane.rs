//! What a performer has asked of one voice.

use super::synth::Damping;
use crate::live::{Shape, Strike, Tag};

#[derive(Clone, Copy)]
pub struct Played {
    pub strike: Strike,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub struct Fading {
    pub damping: Damping,
    /// From 1 down to 0.
    pub left: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Lane {
    /// Of the note that is waiting, or else of the one that is playing. A damped note has none.
    pub tag: Option<Tag>,
    pub playing: Option<Played>,
    /// It starts when the fading is over.
    pub waiting: Option<Played>,
    pub fading: Option<Fading>,
    /// The key has come up too soon to be obeyed.
    pub is_release_due: bool,
    /// Envelope steps that are owed, where an offset has changed their pace.
    pub steps_due: f32,
}

impl Lane {
    /// The mixer's share of a fade.
    pub fn fade_gain(&self) -> f32 {
        match self.fading {
            Some(Fading { damping: Damping::ByMixer, left }) => left * left * (3.0 - 2.0 * left),
            _ => 1.0,
        }
    }
}
