//! The generations of Sierra's drivers.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, error};

/// Which release of a driver to follow. A device takes the nearest one that it had.
// The order is written into exported clips, so new generations go at the end. `PeriodMark`
// has room for no more than these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Generation {
    /// The first SCI games, which keep their banks inside the drivers.
    Early,
    /// SCI0.
    Sci0,
    /// SCI01, such as Quest for Glory II.
    Sci01,
    /// SCI1.
    Sci1,
    /// SCI1.1 and later.
    Sci11,
    /// AGI 2.089 to 2.272: no decay, and a correction of 3 on the Tandy.
    Agi2089,
    /// AGI 2.411 to 2.440, and version 1: no decay and no correction.
    Agi2411,
    /// AGI 2.9xx, with the short decay table; on the Amiga, 2.202 and later.
    Agi2,
    /// AGI 3, with the long decay table; on the Amiga, 2.202 and later.
    Agi3,
    /// Amiga AGI 2.082: a pulse wave and no envelope.
    AgiAmiga2082,
    /// Amiga AGI 2.176.
    AgiAmiga2176,
    /// SCI0 as in Leisure Suit Larry 3, whose AdLib driver has five levels of loudness.
    Sci0Of1989,
    /// SCI0 as in Leisure Suit Larry 2, with 48 programs and no pitch wheel.
    Sci0Of1988,
    /// SCI0 as in The Colonel's Bequest and Hero's Quest.
    Sci0Of1990,
    /// SCI0 with the driver for the Casio CT-460 and CSM-1.
    Sci0Csm1,
}

const NAMES: [(&str, &str); Generation::ALL.len()] = [
    ("early", "Early SCI0"),
    ("sci0", "SCI0"),
    ("sci01", "SCI01"),
    ("sci1", "SCI1"),
    ("sci1.1", "SCI1.1"),
    ("agi-2.089", "AGI 2.089"),
    ("agi-2.411", "AGI 2.411"),
    ("agi2", "AGI 2.9"),
    ("agi3", "AGI 3"),
    ("agi-amiga-2.082", "Amiga AGI 2.082"),
    ("agi-amiga-2.176", "Amiga AGI 2.176"),
    ("sci0-1989", "SCI0 of 1989"),
    ("sci0-1988", "SCI0 of 1988"),
    ("sci0-1990", "SCI0 of 1990"),
    ("sci0-csm1", "CT-460 and CSM-1"),
];

impl Generation {
    /// Every generation.
    pub const ALL: &[Self] = &[
        Self::Early,
        Self::Sci0,
        Self::Sci01,
        Self::Sci1,
        Self::Sci11,
        Self::Agi2089,
        Self::Agi2411,
        Self::Agi2,
        Self::Agi3,
        Self::AgiAmiga2082,
        Self::AgiAmiga2176,
        Self::Sci0Of1989,
        Self::Sci0Of1988,
        Self::Sci0Of1990,
        Self::Sci0Csm1,
    ];

    /// The name used on the command line and in saved state, such as `sci1.1`.
    pub fn id(self) -> &'static str {
        NAMES[self as usize].0
    }

    /// The name to show to a musician.
    pub fn label(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// True for the drivers that play single-stream sounds.
    pub(crate) fn is_sci0(self) -> bool {
        matches!(
            self,
            Self::Early
                | Self::Sci0
                | Self::Sci0Of1988
                | Self::Sci0Of1989
                | Self::Sci0Of1990
                | Self::Sci0Csm1
        )
    }

    pub(crate) fn is_multi_track(self) -> bool {
        matches!(self, Self::Sci01 | Self::Sci1 | Self::Sci11)
    }

    pub(crate) fn is_agi(self) -> bool {
        !self.is_sci0() && !self.is_multi_track()
    }
}

impl From<Generation> for &str {
    fn from(generation: Generation) -> Self {
        generation.id()
    }
}

impl FromStr for Generation {
    type Err = Error;

    fn from_str(id: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|generation| generation.id().eq_ignore_ascii_case(id));
        found.copied().ok_or_else(|| error!(Unsupported, "there is no driver named {id}"))
    }
}

impl TryFrom<String> for Generation {
    type Error = Error;

    fn try_from(id: String) -> Result<Self, Error> {
        id.parse()
    }
}
