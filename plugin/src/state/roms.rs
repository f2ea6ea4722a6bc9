//! Which MT-32 a project wants to hear.

use std::path::{Path, PathBuf};

use halfdome_core::{RomIdentity, Roms};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RomWish {
    /// Whatever images can be found.
    #[default]
    Any,
    /// The General MIDI stand-in.
    Preview,
    /// These images. It is kept even while they cannot be found.
    Images {
        #[serde(flatten)]
        identity: RomIdentity,
        /// Where to look first, if they were not found in a usual place.
        path: Option<PathBuf>,
    },
}

impl RomWish {
    /// Finds the images, unless `roms` has them already. What is found is then what is wanted.
    pub fn fulfil(&mut self, roms: &mut Option<Roms>, config: &Path) -> Result<(), String> {
        match self {
            Self::Preview => *roms = None,
            Self::Any => {
                *roms = roms.take().or_else(|| Roms::find(config, None));
                if let Some(roms) = roms {
                    *self = Self::Images { identity: roms.identity().clone(), path: None };
                }
            }
            Self::Images { identity, path } => {
                let is_wanted = |roms: &Roms| roms.identity() == identity;
                let at_path = || Roms::open(path.as_ref()?).ok().filter(is_wanted);
                *roms = roms
                    .take()
                    .filter(is_wanted)
                    .or_else(at_path)
                    .or_else(|| Roms::find(config, Some(identity)));
                if roms.is_none() {
                    return Err(format!(
                        "The ROM images of {} cannot be found, so the MT-32 is a preview. Choose them with ROMs…, under MT-32.",
                        identity.version
                    ));
                }
            }
        }
        Ok(())
    }
}
