//! The square-wave machines: the PCjr, the Tandy, the PC speaker and the Game Blaster.

mod cms_port;
mod cms_sci0;
mod cms_sci1;
mod jr;
mod speaker;
mod step_envelope;
mod tandy;
mod tandy_port;

pub use cms_sci0::CmsSci0;
pub use cms_sci1::CmsSci1;
pub use jr::{Jr, writes_pitch as jr_writes_pitch};
pub use speaker::Beeper;
pub use tandy::Tandy;
