//! Any bank from its bytes, and what kind of bank some bytes are.

pub mod adlib;
pub mod annex;
mod casio;
pub mod cms;
pub mod envelopes;
pub mod fb01;
pub mod fb01_sysex;
pub mod iigs;
pub mod mt32;
pub mod mt32_memory;
pub mod mt32_names;
mod mt32_parts;
pub mod mt32_song;
pub mod mt32_translation;
pub mod naming;
mod parsed;
pub mod patch_map;
mod recordings;
pub mod sci0_samples;
pub mod sci0_writer;
pub mod sci1_samples;
pub mod sci1_writer;

pub use mt32::factory_settings as mt32_factory_settings;

use super::recording;
use crate::error::{Result, ensure, error, printable};
use crate::model::bank::Instruments;
use crate::model::{Bank, BankKind, Device, Generation, Sample};

impl Bank {
    /// `generation` is the game's; it gives way where the format itself settles the matter.
    pub(crate) fn parse(
        id: &str,
        origin: &str,
        kind: BankKind,
        data: &[u8],
        generation: Option<Generation>,
    ) -> Result<Self> {
        use BankKind::*;
        ensure!(!data.is_empty(), "it is empty");
        let (body, annex) = annex::split(data);
        let is_whole = generation.is_none_or(|game| game.sci0_version().reads_whole_banks);
        let (instruments, programs) = match kind {
            Adlib => adlib::parse(body, annex),
            AmigaSci0 => sci0_samples::parse_amiga(data),
            MacSci0 => sci0_samples::parse_mac(data),
            AmigaSci1 | AmigaSci1Ega | MacSci1 => sci1_samples::parse(body, annex, kind),
            Iigs => iigs::parse(body, annex),
            IigsSample => iigs::parse_sample(data),
            Envelopes => envelopes::parse(body, annex),
            CmsSci0 => cms::parse(data),
            Mt32Dump if is_whole => mt32::parse_dump(data),
            Mt32Dump => mt32::parse_first_half(data),
            Mt32Driver => mt32::parse_driver(data),
            Mt32SysEx => mt32::parse_sysex(data),
            Mt32Map => patch_map::parse_for_mt32(data),
            GmMap => patch_map::parse_for_general_midi(data),
            Fb01 if is_whole => fb01::parse(body, annex),
            Fb01 => fb01::parse(&body[..body.len().min(fb01::BANK_BYTES)], &[]),
            Casio | CasioCsm1 => casio::parse(data),
            D110 | FmTowns => Ok((Instruments::Opaque, Vec::new())),
            Recordings | PaulaRecording | DocRecording => recordings::parse(data, kind),
        }?;
        let multi_track =
            generation.filter(|game| game.is_multi_track()).unwrap_or(Generation::Sci1);
        let generation = match kind {
            Adlib if body.len() == adlib::SCI11_BYTES => Generation::Sci11,
            Adlib if generation == Some(Generation::Sci11) => Generation::Sci1,
            Mt32Driver => Generation::Early,
            CasioCsm1 => Generation::Sci0Csm1,
            AmigaSci0 | MacSci0 | CmsSci0 | Casio => {
                generation.filter(|game| game.is_sci0()).unwrap_or(Generation::Sci0)
            }
            AmigaSci1 | AmigaSci1Ega | MacSci1 | Envelopes | PaulaRecording => multi_track,
            Iigs | IigsSample | DocRecording => Generation::Agi2,
            Mt32Map | GmMap | Recordings => Generation::Sci11,
            _ => generation.filter(|game| !game.is_agi()).unwrap_or(Generation::Sci0),
        };
        let id = printable(id);
        let origin = printable(origin);
        Ok(Self {
            id,
            origin,
            kind,
            generation,
            is_built_in: false,
            source: data.into(),
            instruments,
            programs: programs.into(),
            labels: Default::default(),
            original: None,
        })
    }

    /// A game's bank for a module, as another version's driver would load it.
    pub(crate) fn loaded_by(self, generation: Generation) -> Self {
        let reads_whole = |generation: Generation| generation.sci0_version().reads_whole_banks;
        let differs = matches!(self.kind, BankKind::Mt32Dump | BankKind::Fb01)
            && !self.is_built_in
            && reads_whole(generation) != reads_whole(self.generation);
        let reread =
            || Self::parse(&self.id, &self.origin, self.kind, &self.source, Some(generation)).ok();
        differs.then(reread).flatten().unwrap_or(self)
    }

    /// True for an FM bank that came from another program's file.
    pub(crate) fn is_foreign(&self) -> bool {
        self.kind == BankKind::Adlib && !annex::split(&self.source).1.is_empty()
    }

    /// A clip's own recording on the sampler. It is never stored, so it is not copied.
    pub(crate) fn of_recording(sample: &Sample) -> Self {
        Self {
            id: "sample".into(),
            origin: sample.name.clone(),
            kind: BankKind::Recordings,
            generation: Generation::Sci11,
            is_built_in: true,
            source: Default::default(),
            instruments: Instruments::Recordings([sample.clone()].into()),
            programs: Default::default(),
            labels: Default::default(),
            original: None,
        }
    }

    pub(crate) fn from_samples(name: &str, samples: &[Sample], device: Device) -> Result<Self> {
        let kind = BankKind::for_recordings(device).ok_or_else(|| {
            error!(Unsupported, "{device} cannot play a recording; dac, amiga and iigs can")
        })?;
        let id = if samples.len() == 1 { "sample" } else { "samples" };
        Self::parse(id, name, kind, &recording::wrap(samples), None)
    }
}

/// Every kind of bank that `data` could be, judged by content alone.
pub fn kinds_of(data: &[u8]) -> Vec<BankKind> {
    use BankKind::*;
    let tests = [
        (adlib::looks_right(data), Adlib),
        (data.starts_with(sci0_samples::AMIGA_MAGIC), AmigaSci0),
        (data.starts_with(sci0_samples::MAC_MAGIC), MacSci0),
        (cms::looks_right(data), CmsSci0),
        (envelopes::looks_right(data), Envelopes),
        (mt32::looks_like_dump(data), Mt32Dump),
        (patch_map::is_map(data), if patch_map::addresses_mt32(data) { Mt32Map } else { GmMap }),
        (fb01::looks_right(data), Fb01),
    ];
    tests
        .into_iter()
        .filter(|test| test.0)
        .map(|test| test.1)
        .chain(sci1_samples::kind_of(data))
        .collect()
}

/// What a patch resource is. Several numbers mean different things in different games.
pub fn kind_of_patch(number: u16, data: &[u8]) -> Result<BankKind> {
    use BankKind::*;
    let size = data.len();
    let dump = mt32::is_dump(data);
    let map = patch_map::is_map(data);
    let kind = match number {
        0 => Some(D110),
        1 if dump != map => Some(if dump { Mt32Dump } else { Mt32Map }),
        2 => Some(Fb01),
        3 => Some(Adlib),
        4 if map && !dump => Some(GmMap),
        4 if size == casio::BYTES => Some(Casio),
        7 if size == casio::BYTES => Some(CasioCsm1),
        5 => Some(AmigaSci1Ega),
        7 => Some(MacSci1),
        8 => Some(FmTowns),
        9 => Some(AmigaSci1),
        51 | 101 => Some(if cms::looks_right(data) { CmsSci0 } else { Envelopes }),
        200 => Some(MacSci0),
        _ => None,
    };
    kind.ok_or_else(|| {
        error!(Unsupported, "its {size} bytes fit no known layout of patch {number}")
    })
}

/// The bank inside an early driver with this lower-case name, or with any name if it is `None`.
pub fn in_driver<'a>(name: Option<&str>, driver: &'a [u8]) -> Option<(BankKind, &'a [u8])> {
    let named = |wanted| name.is_none_or(|name| name == wanted);
    if named("adl.drv")
        && let Some(bank) = adlib::in_driver(driver)
    {
        Some((BankKind::Adlib, bank))
    } else if named("mt32.drv") && mt32::is_early_driver(driver) {
        Some((BankKind::Mt32Driver, driver))
    } else if named("imf.drv") {
        Some((BankKind::Fb01, fb01::in_driver(driver)?))
    } else {
        None
    }
}
