//! OPL2 instruments.

/// The lowest and highest key that has a drum of its own.
pub const DRUM_KEYS: std::ops::RangeInclusive<u8> = 27..=88;

/// Sierra's drivers ignore any other note.
pub const PERIOD_KEYS: std::ops::RangeInclusive<u8> = 12..=107;

/// One operator, as the values of its registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FmOperator {
    /// Register 20h: tremolo, vibrato, sustain, key-scale rate and multiplier.
    pub character: u8,
    pub key_scale_level: u8,
    pub total_level: u8,
    pub attack_decay: u8,
    pub sustain_release: u8,
    pub waveform: u8,
}

impl FmOperator {
    /// The total level turned the right way up: 63 is the loudest.
    pub fn loudness(&self) -> u32 {
        63 - u32::from(self.total_level)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FmPatch {
    /// The modulator, then the carrier.
    pub operators: [FmOperator; 2],
    pub feedback: u8,
    pub additive: bool,
}

#[derive(Debug)]
pub struct FmBank {
    /// Never empty.
    pub programs: Vec<FmPatch>,
    /// For each of [`DRUM_KEYS`], an instrument and the note that it plays; or none at all.
    pub drums: Vec<(FmPatch, u8)>,
}

impl FmBank {
    /// A bank of 48 is silent up to 95; any other missing program is program 0.
    pub fn program(&self, program: u8) -> FmPatch {
        let missing = if program < 96 { FmPatch::default() } else { self.programs[0] };
        self.programs.get(usize::from(program)).copied().unwrap_or(missing)
    }

    /// `None` if the bank has no drums. A slot whose carrier never rises is empty.
    pub fn has_drum(&self, key: u8) -> Option<bool> {
        let (patch, _) = self.drum(key)?;
        Some(
            DRUM_KEYS.contains(&key)
                && (patch.additive || patch.operators[1].attack_decay >> 4 != 0),
        )
    }

    pub fn drum(&self, key: u8) -> Option<(FmPatch, u8)> {
        let index = key.clamp(*DRUM_KEYS.start(), *DRUM_KEYS.end()) - DRUM_KEYS.start();
        self.drums.get(usize::from(index)).copied()
    }
}
