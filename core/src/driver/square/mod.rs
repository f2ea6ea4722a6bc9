//! The square-wave machines: the PCjr, the Tandy, the PC speaker and the Game Blaster.

mod cms_played;
mod cms_port;
mod cms_sci0;
mod cms_sci1;
mod cms_voice;
mod jr;
mod jr_1988;
mod speaker;
mod speaker_sci;
mod step_envelope;
mod tandy;
mod tandy_port;

pub use cms_played::CmsPlayed;
pub use cms_sci0::CmsSci0;
pub use cms_sci1::CmsSci1;
pub use jr::{Jr, writes_pitch as jr_writes_pitch};
pub use jr_1988::Jr1988;
pub use speaker::Beeper;
pub use speaker_sci::SpeakerSci;
pub use tandy::Tandy;
