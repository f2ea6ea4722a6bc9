//! The columns of the table of devices.

use std::ops::RangeInclusive;

use crate::model::generation::Generation;

/// Devices that play the same parts of a sound. The numbers are written into exported clips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Fm = 0,
    Psg = 1,
    Speaker = 2,
    Sampled = 3,
    Iigs = 4,
    Cms = 5,
    Midi = 6,
    Dac = 7,
}

/// What a device's driver talks to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connection {
    /// Chips that Halfdome emulates.
    Chips,
    /// A MIDI module, with a stand-in that can be heard.
    CableWithPreview,
    /// A MIDI module that is emulated too, chip and all.
    CableAndChips,
    /// A MIDI module.
    Cable,
}

/// What a device's program numbers and drum keys mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patches {
    /// Whatever its bank says.
    Own,
    Mt32,
    GeneralMidi,
}

/// What a device plays of an AGI sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AgiPart {
    None,
    FirstVoice,
    AllVoices,
    /// All four voices, by the Amiga interpreter's rules. Version 1 never came to that machine.
    OnPaula,
}

/// Which of a game's sounds depend on the game's own bank for a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BankNeed {
    Never,
    MultiTrack,
    Always,
}

/// One of Halfdome's own banks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Fm,
    Fb01,
    Envelopes,
    Amiga,
    Mac,
    Iigs,
    Mt32,
    GeneralMidi,
    Drums,
}

/// A setting that means something on only some devices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MachineOption {
    DriverVolume,
    Width,
    SwapSides,
    SmallCone,
    Pal,
    A1200,
    LedFilter,
    MacInTune,
    Soften,
    StereoCard,
    RawSteps,
    Upload,
    OwnSound,
}

/// A device's hardware, as a VGM file describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VgmChip {
    Opl2,
    TwoOpl2s,
    Sn76496,
    Ncr8496,
    Ps1,
    TwoSaa1099s,
    Ym2151,
}

/// How a log names the writes to a device's hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    None,
    Opl2,
    TwoOpl2s,
    Sn76496,
    Saa1099s,
    Speaker,
    /// By this word, the register and the value.
    Registers(&'static str),
}

/// One row of the table.
pub struct DeviceInfo {
    pub id: &'static str,
    pub label: &'static str,
    /// For a button.
    pub short_name: &'static str,
    /// For that button's tooltip.
    pub description: &'static str,
    /// What a newcomer must know in order to hear it.
    pub hint: Option<&'static str>,

    pub family: Family,
    pub connection: Connection,
    pub patches: Patches,

    /// The device's bit in an SCI0 channel's play mask.
    pub mask: u8,
    /// The hardware lists of a multi-track sound that it plays, the best first.
    pub lists: &'static [u8],
    /// The voice budget of a multi-track sound.
    pub voices: u8,
    /// The device channels that a multi-track sound can be given.
    pub channels: RangeInclusive<u8>,
    /// A channel is silent until it has been given voices.
    pub counts_voices: bool,
    pub agi_part: AgiPart,

    pub bank_need: BankNeed,
    pub built_in: Option<BuiltIn>,
    /// The keys that sound at their own pitch.
    pub keys: RangeInclusive<u8>,
    /// The drivers that it had, where there is a choice.
    pub generations: &'static [Generation],
    pub options: &'static [MachineOption],
    pub vgm: Option<VgmChip>,
    pub port: Port,
}

impl DeviceInfo {
    /// True for the device that plays only recordings.
    pub fn is_sampler(&self) -> bool {
        self.family == Family::Dac
    }

    /// True if its chips are emulated, so that it can be a layer.
    pub fn has_chips(&self) -> bool {
        matches!(self.connection, Connection::Chips | Connection::CableAndChips)
    }

    pub fn is_fm(&self) -> bool {
        matches!(self.built_in, Some(BuiltIn::Fm | BuiltIn::Fb01))
    }

    /// False where a note is only ever on or off, or is out of our hands.
    pub fn has_envelopes(&self) -> bool {
        self.connection != Connection::Cable
            && !matches!(self.family, Family::Speaker | Family::Dac)
    }

    /// True if channel 10 plays a noise generator, whatever the bank.
    pub fn has_noise(&self) -> bool {
        self.family == Family::Psg
    }

    /// True if channel 10 is drums under any rules.
    pub fn has_rhythm_part(&self) -> bool {
        self.patches != Patches::Own
    }

    /// True if music that was written for one suits the other.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        let is_square = |family| matches!(family, Family::Psg | Family::Speaker | Family::Cms);
        self.family == other.family || is_square(self.family) && is_square(other.family)
    }

    /// True for the module whose SCI0 driver seats the channels itself, whatever voices they ask for.
    pub fn has_slots_of_its_own(&self) -> bool {
        self.family == Family::Midi && !self.counts_voices && self.patches == Patches::Own
    }

    pub fn is_mt32(&self) -> bool {
        self.patches == Patches::Mt32
    }

    pub fn is_general_midi(&self) -> bool {
        self.patches == Patches::GeneralMidi
    }
}
