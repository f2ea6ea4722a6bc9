//! What the machines write to, besides the block of audio that is being rendered.

use super::fade::Fade;
use super::midi_out::MidiOut;

pub struct SideOutputs {
    pub fade: Fade,
    pub midi: MidiOut,
}
