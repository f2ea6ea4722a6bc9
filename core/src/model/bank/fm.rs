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
    /// Other people's instruments have this, and Sierra's have not.
    pub key_shift: i8,
}

/// Twice what each value of an operator's multiplier field stands for.
const DOUBLED_MULTIPLIERS: [u8; 16] = [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30];

impl FmPatch {
    /// With as many octaves of the key shift as will fit moved into the multipliers.
    pub fn folded(mut self) -> Self {
        while self.key_shift.unsigned_abs() >= 12 {
            let is_upward = self.key_shift > 0;
            let moved = self.operators.map(|operator| {
                let own = DOUBLED_MULTIPLIERS[usize::from(operator.character & 15)];
                let is_an_octave_away =
                    |&other: &u8| if is_upward { other == 2 * own } else { 2 * other == own };
                DOUBLED_MULTIPLIERS.iter().position(is_an_octave_away)
            });
            let [Some(modulator), Some(carrier)] = moved else { break };
            for (operator, multiplier) in self.operators.iter_mut().zip([modulator, carrier]) {
                operator.character = operator.character & 0xF0 | multiplier as u8;
            }
            self.key_shift -= 12 * self.key_shift.signum();
        }
        self
    }
}

/// What a player asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Choice {
    /// `bank` is controllers 0 and 32.
    Program { bank: [u8; 2], program: u8 },
    /// The program chooses the kit.
    Drum { program: u8, key: u8 },
}

/// An instrument of one of a WOPL file's further banks or kits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variation {
    pub choice: Choice,
    pub patch: FmPatch,
    pub drum_note: u8,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FmBank {
    /// Never empty.
    pub programs: Vec<FmPatch>,
    /// For each of [`DRUM_KEYS`], an instrument and the note that it plays; or none at all.
    pub drums: Vec<(FmPatch, u8)>,
    /// The top two bits of register BDh: deep tremolo and deep vibrato. Sierra set neither.
    pub depths: u8,
    /// In the order of their choices. Only Live rules play them.
    pub variations: Vec<Variation>,
}

impl FmBank {
    pub fn variation(&self, choice: Choice) -> Option<&Variation> {
        let index = self.variations.binary_search_by_key(&choice, |variation| variation.choice);
        Some(&self.variations[index.ok()?])
    }

    /// GS files give controller 32 a meaning of their own, so the bank may do without it.
    pub fn selected_program(&self, [coarse, fine]: [u8; 2], program: u8) -> FmPatch {
        let found = |bank| self.variation(Choice::Program { bank, program });
        let variation = found([coarse, fine]).or_else(|| found([coarse, 0]));
        variation.map_or_else(|| self.program(program), |variation| variation.patch)
    }

    pub fn selected_drum(&self, program: u8, key: u8) -> Option<(FmPatch, u8)> {
        let variation = self.variation(Choice::Drum { program, key });
        variation.map(|drum| (drum.patch, drum.drum_note)).or_else(|| self.drum(key))
    }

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
