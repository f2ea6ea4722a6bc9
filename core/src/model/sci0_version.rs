//! How the versions of SCI0's drivers differ.

use super::Generation;

/// How the AdLib driver scales a level *x* by the master volume.
#[derive(Clone, Copy, PartialEq)]
pub enum FmLevels {
    /// Below full volume a soft operator comes out loud.
    Inverted,
    /// In five steps.
    Coarse,
    /// The same, but untouched at full volume.
    CoarseBelowFull,
    Fine,
}

/// What a note-on with key 0 or 1 does on the PCjr.
#[derive(Clone, Copy, PartialEq)]
pub enum LowestKeys {
    Silence,
    AreIgnored,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CasioModel {
    Mt540,
    Csm1,
}

/// One row.
#[derive(Clone, Copy)]
pub struct Sci0Version {
    /// The size of its `ADL.DRV`, by which a game is known to have it.
    pub adlib_driver_bytes: Option<usize>,
    pub fm_voices: usize,
    pub fm_levels: FmLevels,
    /// Otherwise it steals a channel's lowest voice.
    pub fm_steals_in_turn: bool,
    /// The pedal, and controller 4Eh.
    pub fm_has_expression: bool,
    /// Controller 4Bh gives voices even to a channel that is not flagged for the AdLib.
    pub fm_seats_any_channel: bool,
    /// An additive modulator follows the master volume, whatever its voice has held.
    pub fm_always_scales_modulators: bool,
    /// On the AdLib and the beepers.
    pub has_wheel: bool,
    /// Otherwise only a bank's first 48 programs are loaded, and no rhythm keys.
    pub reads_whole_banks: bool,
    /// The beepers' drivers are the first ones, which take any velocity of 0 as their note's end.
    pub has_first_beepers: bool,
    pub lowest_keys: LowestKeys,
    /// Otherwise each of the MT-32's parts has its own channel.
    pub deals_mt32_parts: bool,
    pub casio: CasioModel,
}

const LATEST: Sci0Version = Sci0Version {
    adlib_driver_bytes: None,
    fm_voices: 9,
    fm_levels: FmLevels::Fine,
    fm_steals_in_turn: true,
    fm_has_expression: true,
    fm_seats_any_channel: false,
    fm_always_scales_modulators: false,
    has_wheel: true,
    reads_whole_banks: true,
    has_first_beepers: false,
    lowest_keys: LowestKeys::Silence,
    deals_mt32_parts: false,
    casio: CasioModel::Mt540,
};

const OF_1990: Sci0Version = Sci0Version {
    adlib_driver_bytes: Some(8997),
    fm_levels: FmLevels::CoarseBelowFull,
    fm_steals_in_turn: false,
    fm_has_expression: false,
    lowest_keys: LowestKeys::AreIgnored,
    ..LATEST
};

const OF_1989: Sci0Version =
    Sci0Version { adlib_driver_bytes: Some(8896), fm_levels: FmLevels::Coarse, ..OF_1990 };

const OF_1988: Sci0Version = Sci0Version {
    adlib_driver_bytes: Some(5857),
    fm_levels: FmLevels::Inverted,
    fm_seats_any_channel: true,
    fm_always_scales_modulators: true,
    has_wheel: false,
    reads_whole_banks: false,
    has_first_beepers: true,
    deals_mt32_parts: true,
    ..OF_1989
};

/// These drivers have been read but never run.
const EARLY: Sci0Version = Sci0Version { fm_voices: 8, fm_levels: FmLevels::Coarse, ..LATEST };

impl Generation {
    /// A generation that is not of SCI0 has the latest version's.
    pub(crate) fn sci0_version(self) -> &'static Sci0Version {
        match self {
            Self::Early => &EARLY,
            Self::Sci0Of1988 => &OF_1988,
            Self::Sci0Of1989 => &OF_1989,
            Self::Sci0Of1990 => &OF_1990,
            Self::Sci0Csm1 => &Sci0Version { casio: CasioModel::Csm1, ..LATEST },
            _ => &LATEST,
        }
    }

    pub(crate) fn of_sci0_adlib_driver(bytes: usize) -> Self {
        let fits = |generation: &Self| generation.sci0_version().adlib_driver_bytes == Some(bytes);
        Self::ALL.iter().copied().find(fits).unwrap_or(Self::Sci0)
    }
}
