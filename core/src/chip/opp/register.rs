//! The YM2164's addresses.

pub const RAMP_INTERVAL: u8 = 0x00;
pub const KEYS: u8 = 0x08;
pub const TEST: u8 = 0x09;
pub const NOISE: u8 = 0x0F;
pub const LFO_RATE: u8 = 0x18;
pub const LFO_DEPTH: u8 = 0x19;
pub const LFO_WAVE: u8 = 0x1B;

/// For each channel.
pub const CONNECTION: u8 = 0x20;
pub const KEY_CODE: u8 = 0x28;
pub const KEY_FRACTION: u8 = 0x30;
pub const SENSITIVITIES: u8 = 0x38;

/// For each operator.
pub const MULTIPLIER: u8 = 0x40;
pub const TOTAL_LEVEL: u8 = 0x60;
pub const ATTACK: u8 = 0x80;
pub const FIRST_DECAY: u8 = 0xA0;
pub const SECOND_DECAY: u8 = 0xC0;
pub const SUSTAIN_RELEASE: u8 = 0xE0;

/// How far each operator's registers lie after its channel's.
pub const OPERATOR_OFFSETS: [u8; 4] = [0x00, 0x10, 0x08, 0x18];

/// In [`TEST`].
pub const LFO_RESET: u8 = 0x02;
/// In [`LFO_DEPTH`].
pub const PITCH_DEPTH: u8 = 0x80;
/// In [`CONNECTION`].
pub const LEFT: u8 = 0x40;
pub const RIGHT: u8 = 0x80;
/// In [`TOTAL_LEVEL`].
pub const RAMP: u8 = 0x80;
