//! Envelopes and instruments for the square-wave chips.

/// A hold that lasts until the note is released.
pub const UNTIL_RELEASE: u8 = 0xFE;

#[derive(Debug)]
pub struct Envelopes {
    /// For each program, pairs of a level (0 to 15) and how many more ticks it holds.
    pub steps: Vec<Vec<(u8, u8)>>,
    /// One bit for each program whose holds are cut short once its key is up, as a damper stops a
    /// string. Sierra's banks have no way to say that.
    pub damped: u128,
}

impl Envelopes {
    pub fn undamped(steps: Vec<Vec<(u8, u8)>>) -> Self {
        Self { steps, damped: 0 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct CmsEnvelope {
    pub attack: u8,
    /// 0 makes the instrument silent.
    pub on: u8,
    pub decay: u8,
    pub sustain_tenths: u8,
    pub release: u8,
    pub vibrato_step: i8,
    /// Only the first swing heeds the high nibble.
    pub vibrato_ticks: u8,
}

/// One of the two voices of an SCI0 Game Blaster instrument.
#[derive(Clone, Copy, Debug, Default)]
pub struct CmsLayer {
    pub envelope: CmsEnvelope,
    pub octave_shift: i8,
    pub value_shift: i8,
    pub level_tenths: u8,
    pub opposite_side: bool,
    pub delay_ticks: u8,
}

/// A voice, and perhaps a second.
pub type CmsInstrument = (CmsLayer, Option<CmsLayer>);

#[derive(Debug)]
pub struct CmsBank {
    pub programs: Vec<CmsInstrument>,
    /// Instrument 3, which every channel starts with.
    pub first: CmsInstrument,
}
