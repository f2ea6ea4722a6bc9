//! What a hardware voice is doing, as the mixer and the editor see it.

use crate::live::Trim;
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum VoiceState {
    /// Free for a new note, though an FM release may still be heard.
    #[default]
    Idle,
    Releasing,
    Keyed,
}

#[derive(Clone, Copy, Default)]
pub struct Voice {
    pub state: VoiceState,
    /// The channel that last had it.
    pub channel: Option<u8>,
    /// Its latest note.
    pub key: u8,
    /// False for the slots of a chip that the driver never plays.
    pub in_use: bool,
    pub trim: Trim,

    pub(super) velocity: u8,

    /// The channel that controller 4Bh gave it to.
    pub(super) owner: Option<u8>,
    /// Its key is up, but the pedal holds it.
    pub(super) sustained: bool,
    /// The tick of its note-on.
    pub(super) started_tick: u64,
    /// The tick on which it was last keyed on or off.
    pub(super) touched_tick: u64,
    /// The program of its latest note, unless that was a drum.
    pub(super) program: Option<u8>,
    /// When it was last keyed on or off, counted in such events.
    pub(super) touched: u64,
    /// For the IIgs, which steals the lowest.
    pub(super) priority: u8,
    /// The coming tick's envelope step has been taken already.
    pub(super) stepped: bool,
}

impl Voice {
    pub fn is_idle(&self) -> bool {
        self.state == VoiceState::Idle
    }

    pub fn is_keyed(&self) -> bool {
        self.state == VoiceState::Keyed
    }
}
