//! Banks: the instruments of one device.

pub mod fb01;
pub mod fm;
pub mod gm_names;
pub mod iigs;
pub mod labels;
pub mod midi;
pub mod psg;
pub mod revision;
pub mod sampled;
mod silence;
pub mod zone;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Device, Generation, Sample};

/// A lone recording has its own pitch on middle C.
pub const ROOT_KEY: u8 = 60;

/// Where a set of effects starts on the keyboard.
pub const FIRST_SAMPLE_KEY: u8 = 36;

/// How a bank's bytes are read. The names are in saved state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BankKind {
    Adlib,
    AmigaSci0,
    AmigaSci1,
    AmigaSci1Ega,
    MacSci0,
    MacSci1,
    /// The instrument set, followed by the 64 KiB of waves.
    Iigs,
    IigsSample,
    Envelopes,
    CmsSci0,
    Mt32Dump,
    Mt32Driver,
    Mt32Map,
    GmMap,
    Fb01,
    Casio,
    D110,
    FmTowns,
    /// Decoded recordings in our own wrapping, for the sampler, Paula or the DOC.
    Recordings,
    PaulaRecording,
    DocRecording,
    /// Data Set messages, one after another.
    Mt32SysEx,
    CasioCsm1,
}

impl BankKind {
    /// What it is in a few words, and the devices that play it, the usual one first.
    fn row(self) -> (&'static str, &'static [Device]) {
        use Device::*;
        match self {
            Self::Adlib => ("AdLib instruments", &[AdLib, SbPro]),
            Self::AmigaSci0 => ("Amiga instruments (SCI0)", &[Amiga]),
            Self::AmigaSci1 => ("Amiga instruments (SCI1)", &[Amiga]),
            Self::AmigaSci1Ega => ("Amiga instruments (SCI1 EGA)", &[Amiga]),
            Self::MacSci0 => ("Macintosh instruments (SCI0)", &[Mac]),
            Self::MacSci1 => ("Macintosh instruments (SCI1)", &[Mac]),
            Self::Iigs => ("Apple IIgs instruments", &[Iigs]),
            Self::IigsSample => ("Apple IIgs sample", &[Iigs]),
            Self::Envelopes => ("Tandy and Game Blaster envelopes", &[Tandy, Pcjr, Cms, Ps1]),
            Self::CmsSci0 => ("Game Blaster instruments (SCI0)", &[Cms]),
            Self::Mt32Dump | Self::Mt32SysEx => ("MT-32 timbres and patches", &[Mt32]),
            Self::Mt32Driver => ("MT-32 data from an early driver", &[Mt32]),
            Self::Mt32Map => ("MT-32 patch map", &[Mt32]),
            Self::GmMap => ("General MIDI patch map", &[Gm]),
            Self::Fb01 => ("FB-01 voices", &[Fb01]),
            Self::Casio => ("Casio MT-540 tones and drum keys", &[Casio]),
            Self::CasioCsm1 => ("Casio CT-460 and CSM-1 tones and drum keys", &[Casio]),
            Self::D110 => ("Roland D-110 bank (its layout is not known, so it is not used)", &[]),
            Self::FmTowns => ("FM Towns or PC-98 bank (that machine is not emulated)", &[]),
            Self::Recordings => ("Recordings", &[Dac]),
            Self::PaulaRecording => ("A recording played on Paula", &[Amiga]),
            Self::DocRecording => ("A recording played on the DOC", &[Iigs]),
        }
    }

    pub fn description(self) -> &'static str {
        self.row().0
    }

    pub fn devices(self) -> &'static [Device] {
        self.row().1
    }

    /// The kind of bank in which a device plays a recording, if it can.
    pub fn for_recordings(device: Device) -> Option<Self> {
        let kinds = [Self::Recordings, Self::PaulaRecording, Self::DocRecording];
        kinds.into_iter().find(|kind| kind.devices().contains(&device))
    }
}

/// What a driver plays from.
#[derive(Clone, Debug)]
pub enum Instruments {
    Fm(Arc<fm::FmBank>),
    Sci0Samples(Arc<sampled::Sci0Bank>),
    Sci1Samples(Arc<sampled::Sci1Bank>),
    Iigs(Arc<iigs::IigsBank>),
    Envelopes(Arc<psg::Envelopes>),
    Cms(Arc<psg::CmsBank>),
    Fb01(Arc<fb01::Fb01Bank>),
    Midi(Arc<midi::MidiBank>),
    Casio(Arc<midi::CasioBank>),
    Recordings(Arc<[Sample]>),
    /// A bank whose layout is not known.
    Opaque,
}

/// A program number and its name, which is empty where the bank has none.
pub type Program = (u8, String);

/// A set of instruments, or a patch map. Cloning is cheap, and it serialises as the bytes that it
/// was read from.
#[derive(Clone, Debug)]
pub struct Bank {
    pub(crate) id: String,
    pub(crate) origin: String,
    pub(crate) kind: BankKind,
    pub(crate) generation: Generation,
    pub(crate) is_built_in: bool,
    /// For a built-in bank, its design.
    pub(crate) source: Arc<[u8]>,
    pub(crate) instruments: Instruments,
    pub(crate) programs: Arc<[Program]>,
    /// Names that stand in for those of `programs`.
    pub(crate) labels: labels::Labels,
    /// What it was before it was edited. An edited bank's source is never a design.
    pub(crate) original: Option<Arc<Bank>>,
}

impl Bank {
    /// Its name within its game, such as `patch.003`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The game that it came from.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// What it is, in a few words.
    pub fn description(&self) -> &'static str {
        self.kind.description()
    }

    /// The devices that can play it.
    pub fn devices(&self) -> &'static [Device] {
        self.kind.devices()
    }

    /// The driver that it was made for, as far as that can be told.
    pub fn generation(&self) -> Generation {
        self.generation
    }

    /// The programs that it defines, with their names. Many formats have no names.
    pub fn programs(&self) -> &[(u8, String)] {
        &self.programs
    }

    /// The texts that an MT-32 bank puts on the display.
    pub fn display_texts(&self) -> &[String] {
        self.midi().map_or(&[], |midi| &midi.texts)
    }

    /// The names of an MT-32 bank's own timbres.
    pub fn timbres(&self) -> &[String] {
        self.midi().map_or(&[], |midi| &midi.timbres)
    }

    /// True if it can stand in front of another device as a patch map.
    pub fn is_map(&self) -> bool {
        self.midi().is_some_and(|midi| midi.map.is_some() || midi.translation.is_some())
    }

    /// True if channel 10 can play drums from it.
    pub fn has_drums(&self) -> bool {
        match &self.instruments {
            Instruments::Fm(bank) => !bank.drums.is_empty(),
            Instruments::Fb01(bank) => !bank.drums.is_empty(),
            Instruments::Sci1Samples(bank) => bank.drums.is_some(),
            Instruments::Iigs(bank) => !bank.drums.is_empty(),
            _ => self.is_map(),
        }
    }

    /// True for the banks that Halfdome brings with it.
    pub fn is_built_in(&self) -> bool {
        self.is_built_in
    }

    pub(crate) fn midi(&self) -> Option<&Arc<midi::MidiBank>> {
        match &self.instruments {
            Instruments::Midi(midi) => Some(midi),
            Instruments::Fb01(bank) => Some(&bank.midi),
            _ => None,
        }
    }
}
