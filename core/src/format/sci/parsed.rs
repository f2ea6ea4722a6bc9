//! What reading an SCI sound gives.

use crate::model::score::Score;
use crate::model::{Generation, Sample};

pub struct Parsed {
    pub score: Score,
    pub sample: Option<Sample>,
    /// `None` for a multi-track sound, whose generation only its game can tell.
    pub generation: Option<Generation>,
    pub warnings: Vec<String>,
}
