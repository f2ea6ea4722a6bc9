//! An instrument as a file has it, and what must go for an OPL2 under Sierra's driver to play it.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::model::bank::fm::{FmOperator, FmPatch};

/// For each of the OPL3's waveforms, the OPL2's whose spectrum is nearest.
const NEAREST_WAVEFORMS: [u8; 8] = [0, 1, 2, 3, 1, 0, 0, 3];

/// Registers 20h, 40h, 60h, 80h and E0h.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Registers {
    pub character: u8,
    pub levels: u8,
    pub attack_decay: u8,
    pub sustain_release: u8,
    pub waveform: u8,
}

impl Registers {
    pub fn of(operator: FmOperator) -> Self {
        let FmOperator { character, attack_decay, sustain_release, waveform, .. } = operator;
        let levels = operator.key_scale_level << 6 | operator.total_level;
        Self { character, levels, attack_decay, sustain_release, waveform }
    }

    fn operator(self) -> FmOperator {
        FmOperator {
            character: self.character,
            key_scale_level: self.levels >> 6,
            total_level: self.levels & 63,
            attack_decay: self.attack_decay,
            sustain_release: self.sustain_release,
            waveform: NEAREST_WAVEFORMS[usize::from(self.waveform & 7)],
        }
    }

    fn is_louder_than(self, other: Self) -> bool {
        self.levels & 63 < other.levels & 63
    }
}

/// Register C0h.
pub fn connection(patch: &FmPatch) -> u8 {
    patch.feedback << 1 | u8::from(patch.additive)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reduction {
    TwoVoices,
    FourOperators,
    Waveforms,
    RhythmMode,
    FixedNote,
}

impl Reduction {
    pub const ALL: [Self; 5] =
        [Self::TwoVoices, Self::FourOperators, Self::Waveforms, Self::RhythmMode, Self::FixedNote];

    pub fn explanation(self) -> &'static str {
        match self {
            Self::TwoVoices => "of two voices, only the first is kept",
            Self::FourOperators => {
                "of four operators, only the pair with the loudest carrier is kept"
            }
            Self::Waveforms => "OPL3 waveforms become the nearest that the OPL2 has",
            Self::RhythmMode => "rhythm-mode drums give way to the built-in ones",
            Self::FixedNote => "a fixed note gives way to the key",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Instrument {
    pub name: String,
    pub patch: FmPatch,
    /// What it plays as a drum; 0 is its own key.
    pub note: u8,
    pub reductions: Vec<Reduction>,
}

impl Instrument {
    /// `operators` are the modulator and the carrier, and `connection` is register C0h.
    pub fn of_pair(operators: [Registers; 2], connection: u8) -> Self {
        let patch = FmPatch {
            operators: operators.map(Registers::operator),
            feedback: connection >> 1 & 7,
            additive: connection & 1 != 0,
            key_shift: 0,
        };
        let has_opl3_waveform = operators.iter().any(|operator| operator.waveform & 4 != 0);
        Self { patch, ..Self::default() }.reduced_if(has_opl3_waveform, Reduction::Waveforms)
    }

    /// The two connection bits choose one of the OPL3's four ways to join them. Only the first
    /// operator has feedback.
    pub fn of_four([first, second, third, fourth]: [Registers; 4], connections: [u8; 2]) -> Self {
        let kept = match connections.map(|connection| connection & 1) {
            [0, 1] if !fourth.is_louder_than(second) => {
                Self::of_pair([first, second], connections[0])
            }
            [1, 1] if !fourth.is_louder_than(third) => Self::of_pair([second, third], 0),
            [1, 1] => Self::of_pair([first, fourth], connections[0]),
            _ => Self::of_pair([third, fourth], 0),
        };
        kept.reduced(Reduction::FourOperators)
    }

    pub fn reduced(mut self, reduction: Reduction) -> Self {
        self.reductions.push(reduction);
        self
    }

    pub fn reduced_if(self, applies: bool, reduction: Reduction) -> Self {
        if applies { self.reduced(reduction) } else { self }
    }

    /// `voice` is 7 to 10 for those that have one operator and the chip's noise. The bass drum, 6,
    /// is an ordinary pair.
    pub fn on_rhythm_voice(self, voice: u8) -> Self {
        self.reduced_if((7..=10).contains(&voice), Reduction::RhythmMode)
    }

    pub fn shifted(mut self, semitones: i32) -> Self {
        self.patch.key_shift = semitones.clamp(-96, 96) as i8;
        self
    }
}
