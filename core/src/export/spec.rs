//! The form of an audio file's samples.

#[derive(Clone, Copy)]
pub struct Spec {
    pub rate_hz: u32,
    pub channels: u8,
    pub bits: u8,
}
