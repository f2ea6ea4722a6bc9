//! The table of devices. The command, the parameters, the editor and the player are made from it.

use std::fmt;
use std::str::FromStr;

use super::info::{
    AgiPart, BankNeed, BuiltIn, Connection, DeviceInfo, Family, MachineOption, Patches, Port,
    VgmChip,
};
use crate::error::{Error, error};
use crate::model::generation::Generation::*;

/// A machine or sound card that Sierra wrote a driver for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Device {
    /// AdLib: one OPL2.
    AdLib,
    /// Sound Blaster Pro: two OPL2s in stereo.
    SbPro,
    /// IBM PCjr: SN76496.
    Pcjr,
    /// Tandy 1000: NCR 8496.
    Tandy,
    /// The PC speaker.
    Speaker,
    /// Amiga: Paula.
    Amiga,
    /// Macintosh: an 8-bit software mixer.
    Mac,
    /// Apple IIgs: Ensoniq DOC.
    Iigs,
    /// Game Blaster: two SAA1099s.
    Cms,
    /// Roland MT-32: MIDI out, and its own sound or a preview.
    Mt32,
    /// General MIDI: MIDI out, and a SoundFont or the built-in FM bank.
    Gm,
    /// Yamaha FB-01 and IBM Music Feature: MIDI out, and its YM2164.
    Fb01,
    /// Casio MT-540 and CT-460: MIDI out.
    Casio,
    /// Digital effects and speech.
    Dac,
    /// IBM PS/1 Audio Card: the Tandy's registers, at a higher clock.
    Ps1,
}

/// What a row has unless it says otherwise.
const USUAL: DeviceInfo = DeviceInfo {
    id: "",
    label: "",
    short_name: "",
    description: "",
    hint: None,
    family: Family::Dac,
    connection: Connection::Chips,
    patches: Patches::Own,
    mask: 0,
    lists: &[],
    voices: 0,
    channels: 0..=15,
    counts_voices: true,
    agi_part: AgiPart::None,
    bank_need: BankNeed::Always,
    built_in: None,
    keys: 0..=127,
    generations: &[],
    options: &[MachineOption::DriverVolume],
    vgm: None,
    port: Port::None,
};

const ADLIB: DeviceInfo = DeviceInfo {
    id: "adlib",
    label: "AdLib",
    short_name: "AdLib",
    description: "AdLib: nine voices of FM on a Yamaha OPL2",
    family: Family::Fm,
    mask: 0x04,
    lists: &[0x00],
    voices: 9,
    built_in: Some(BuiltIn::Fm),
    keys: 0..=114,
    generations: &[Early, Sci0Of1988, Sci0Of1989, Sci0Of1990, Sci0, Sci01, Sci1, Sci11],
    vgm: Some(VgmChip::Opl2),
    port: Port::Opl2,
    ..USUAL
};

const PCJR: DeviceInfo = DeviceInfo {
    id: "pcjr",
    label: "PCjr",
    short_name: "PCjr",
    description: "IBM PCjr: three square waves and noise on an SN76496",
    family: Family::Psg,
    mask: 0x10,
    lists: &[0x13],
    voices: 3,
    channels: 1..=15,
    agi_part: AgiPart::AllVoices,
    bank_need: BankNeed::MultiTrack,
    built_in: Some(BuiltIn::Envelopes),
    keys: 45..=119,
    generations: &[Agi2089, Agi2411, Agi2, Agi3, Sci0Of1988, Sci0Of1989, Sci0, Sci1],
    vgm: Some(VgmChip::Sn76496),
    port: Port::Sn76496,
    ..USUAL
};

const MT32: DeviceInfo = DeviceInfo {
    id: "mt32",
    // Scripts choose the parameter's value by this text.
    label: "MT-32 (preview)",
    short_name: "MT-32",
    description: "Roland MT-32: MIDI out, heard from your ROM images or as a General MIDI preview",
    hint: Some(
        "You hear a General MIDI preview. For the real sound, give your ROM images with ROMs…, \
         or route the MIDI output to an MT-32; it listens on channels 2 to 10.",
    ),
    family: Family::Midi,
    connection: Connection::CableWithPreview,
    patches: Patches::Mt32,
    mask: 0x01,
    lists: &[0x0C, 0x06],
    voices: 32,
    channels: 1..=8,
    counts_voices: false,
    built_in: Some(BuiltIn::Mt32),
    generations: &[Sci0Of1988, Sci0, Sci1],
    options: &[MachineOption::DriverVolume, MachineOption::Upload],
    ..USUAL
};

/// In the order of [`Device`].
static TABLE: [DeviceInfo; Device::ALL.len()] = [
    ADLIB,
    DeviceInfo {
        id: "sbpro",
        label: "Sound Blaster Pro",
        short_name: "SB Pro",
        description: "Sound Blaster Pro: two OPL2s, in stereo",
        options: &[MachineOption::DriverVolume, MachineOption::Width, MachineOption::SwapSides],
        vgm: Some(VgmChip::TwoOpl2s),
        port: Port::TwoOpl2s,
        ..ADLIB
    },
    PCJR,
    DeviceInfo {
        id: "tandy",
        label: "Tandy 1000",
        short_name: "Tandy",
        description: "Tandy 1000: three square waves and noise on an NCR 8496",
        vgm: Some(VgmChip::Ncr8496),
        ..PCJR
    },
    DeviceInfo {
        id: "speaker",
        label: "PC speaker",
        short_name: "Speaker",
        description: "PC speaker: one square wave",
        family: Family::Speaker,
        mask: 0x20,
        lists: &[0x12],
        voices: 1,
        agi_part: AgiPart::FirstVoice,
        bank_need: BankNeed::Never,
        keys: 24..=119,
        port: Port::Speaker,
        generations: &[Agi2, Sci0Of1988, Sci0, Sci01, Sci1],
        options: &[MachineOption::SmallCone],
        ..USUAL
    },
    DeviceInfo {
        id: "amiga",
        label: "Amiga",
        short_name: "Amiga",
        description: "Amiga: four voices of 8-bit samples on Paula",
        family: Family::Sampled,
        mask: 0x40,
        lists: &[0x06],
        voices: 4,
        agi_part: AgiPart::OnPaula,
        built_in: Some(BuiltIn::Amiga),
        port: Port::Registers("paula"),
        generations: &[AgiAmiga2082, AgiAmiga2176, Agi2, Early, Sci0, Sci1],
        options: &[
            MachineOption::DriverVolume,
            MachineOption::Width,
            MachineOption::Pal,
            MachineOption::A1200,
            MachineOption::LedFilter,
        ],
        ..USUAL
    },
    DeviceInfo {
        id: "mac",
        label: "Macintosh",
        short_name: "Mac",
        description: "Macintosh: four voices of 8-bit samples at 11 kHz",
        family: Family::Sampled,
        mask: 0x40,
        lists: &[0x06],
        voices: 4,
        built_in: Some(BuiltIn::Mac),
        port: Port::Registers("mac"),
        options: &[MachineOption::DriverVolume, MachineOption::MacInTune],
        ..USUAL
    },
    DeviceInfo {
        id: "iigs",
        label: "Apple IIgs",
        short_name: "IIgs",
        description: "Apple IIgs: fourteen wavetable voices on an Ensoniq DOC",
        family: Family::Iigs,
        voices: 14,
        built_in: Some(BuiltIn::Iigs),
        port: Port::Registers("doc"),
        options: &[MachineOption::DriverVolume, MachineOption::Soften, MachineOption::StereoCard],
        ..USUAL
    },
    DeviceInfo {
        id: "cms",
        label: "Game Blaster",
        short_name: "CMS",
        description: "Game Blaster: twelve stereo square waves on two SAA1099s",
        family: Family::Cms,
        mask: 0x04,
        lists: &[0x09],
        voices: 12,
        built_in: Some(BuiltIn::Envelopes),
        keys: 21..=116,
        vgm: Some(VgmChip::TwoSaa1099s),
        port: Port::Saa1099s,
        options: &[MachineOption::DriverVolume, MachineOption::Width],
        ..USUAL
    },
    MT32,
    DeviceInfo {
        id: "gm",
        label: "General MIDI",
        short_name: "GM",
        description: "General MIDI: MIDI out, heard on a SoundFont or the built-in FM bank",
        hint: Some("What Sierra's driver would send goes to this track's MIDI output."),
        patches: Patches::GeneralMidi,
        mask: 0x80,
        lists: &[0x07, 0x0C],
        bank_need: BankNeed::MultiTrack,
        built_in: Some(BuiltIn::GeneralMidi),
        generations: &[],
        ..MT32
    },
    DeviceInfo {
        id: "fb01",
        label: "Yamaha FB-01",
        short_name: "FB-01",
        description: "Yamaha FB-01 and IBM Music Feature: eight voices of four-operator FM, and MIDI out",
        family: Family::Midi,
        connection: Connection::CableAndChips,
        mask: 0x02,
        lists: &[0x00],
        voices: 8,
        built_in: Some(BuiltIn::Fb01),
        keys: 15..=110,
        generations: &[Sci0Of1988, Sci0, Sci1],
        options: &[
            MachineOption::DriverVolume,
            MachineOption::OwnSound,
            MachineOption::Soften,
            MachineOption::Upload,
        ],
        vgm: Some(VgmChip::Ym2151),
        ..USUAL
    },
    DeviceInfo {
        id: "casio",
        label: "Casio",
        short_name: "Casio",
        description: "Casio MT-540, CT-460 and CSM-1: MIDI out only",
        hint: Some("The Casio is not emulated: route this track's MIDI output to the keyboard."),
        family: Family::Midi,
        connection: Connection::Cable,
        mask: 0x08,
        voices: 10,
        counts_voices: false,
        generations: &[Sci0, Sci0Csm1],
        options: &[],
        ..USUAL
    },
    DeviceInfo {
        id: "dac",
        label: "Sampler",
        short_name: "Sampler",
        description: "A game's recorded effects and speech, under the keyboard",
        family: Family::Dac,
        voices: 16,
        built_in: Some(BuiltIn::Drums),
        port: Port::Registers("dac"),
        options: &[MachineOption::DriverVolume, MachineOption::RawSteps],
        ..USUAL
    },
    DeviceInfo {
        id: "ps1",
        label: "IBM PS/1 Audio",
        short_name: "PS/1",
        description: "IBM PS/1 Audio Card: the Tandy's voices, at a higher clock that is unverified",
        mask: 0,
        agi_part: AgiPart::None,
        keys: 47..=119,
        generations: &[Sci01, Sci1, Sci11],
        vgm: Some(VgmChip::Ps1),
        ..PCJR
    },
];

/// Orders of preference. A device that one of them leaves out is never chosen for that purpose.
#[doc(hidden)]
impl Device {
    /// For playing a game's sound: the machine's own versions before the PC's.
    pub const BEST_FOR_SOUNDS: &[Self] = &[
        Self::Amiga,
        Self::Mac,
        Self::Iigs,
        Self::AdLib,
        Self::Tandy,
        Self::Cms,
        Self::Gm,
        Self::Mt32,
        Self::Dac,
        Self::Speaker,
    ];

    /// For hearing one of several banks.
    pub const BEST_FOR_BANKS: &[Self] = &[
        Self::AdLib,
        Self::Dac,
        Self::Amiga,
        Self::Mac,
        Self::Iigs,
        Self::Tandy,
        Self::Cms,
        Self::Gm,
        Self::Mt32,
        Self::Fb01,
    ];

    /// For lending its part of a sound to a device that has none: the fullest part first.
    pub const BEST_TO_BORROW_FROM: &[Self] = &[
        Self::AdLib,
        Self::Iigs,
        Self::Gm,
        Self::Mt32,
        Self::Cms,
        Self::Tandy,
        Self::Amiga,
        Self::Fb01,
        Self::Casio,
        Self::Speaker,
    ];

    /// For writing a bank as SysEx.
    pub const BEST_FOR_UPLOADS: &[Self] = &[Self::Mt32, Self::Fb01, Self::Gm];

    /// For playing a recording.
    pub const BEST_FOR_RECORDINGS: &[Self] = &[Self::Dac, Self::Amiga, Self::Iigs];

    /// As the editor shows them, in groups.
    pub const PANEL: &[&[Self]] = &[
        &[Self::AdLib, Self::SbPro, Self::Pcjr, Self::Tandy, Self::Ps1, Self::Speaker, Self::Cms],
        &[Self::Amiga, Self::Mac, Self::Iigs, Self::Dac],
        &[Self::Mt32, Self::Gm, Self::Fb01, Self::Casio],
    ];
}

impl Device {
    /// Every device.
    pub const ALL: &[Self] = &[
        Self::AdLib,
        Self::SbPro,
        Self::Pcjr,
        Self::Tandy,
        Self::Speaker,
        Self::Amiga,
        Self::Mac,
        Self::Iigs,
        Self::Cms,
        Self::Mt32,
        Self::Gm,
        Self::Fb01,
        Self::Casio,
        Self::Dac,
        Self::Ps1,
    ];

    /// Its row of the table. This is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn info(self) -> &'static DeviceInfo {
        &TABLE[self as usize]
    }

    /// The name used on the command line and in JSON, such as `adlib`.
    pub fn id(self) -> &'static str {
        self.info().id
    }

    /// The name to show to a musician.
    pub fn label(self) -> &'static str {
        self.info().label
    }

    /// True if the driver's output is MIDI for an outside synthesiser.
    pub fn sends_midi(self) -> bool {
        self.info().connection != Connection::Chips
    }

    /// False for the devices that send MIDI and have no preview.
    pub fn makes_audio(self) -> bool {
        self.info().connection != Connection::Cable
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.id())
    }
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(id: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|device| device.id().eq_ignore_ascii_case(id));
        found.copied().ok_or_else(|| error!(Unsupported, "there is no device named {id}"))
    }
}
