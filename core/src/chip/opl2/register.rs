//! The first register of each group in the chip's map.

pub const TEST: u8 = 0x01;
pub const NOTE_SELECT: u8 = 0x08;
pub const CHARACTER: u8 = 0x20;
pub const LEVELS: u8 = 0x40;
pub const ATTACK_DECAY: u8 = 0x60;
pub const SUSTAIN_RELEASE: u8 = 0x80;
pub const F_NUMBER: u8 = 0xA0;
pub const KEY_AND_BLOCK: u8 = 0xB0;
pub const MODES: u8 = 0xBD;
pub const CONNECTION: u8 = 0xC0;
pub const WAVEFORM: u8 = 0xE0;
