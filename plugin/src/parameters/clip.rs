//! How the clip and the pads lie against the song.

use halfdome_core::{LaunchGrid, Launching};
use nice_plug::prelude::*;

use super::maker::{Maker, byte};

pub const FOLLOWS_TEMPO_ID: &str = "clip_tempo";

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum GridChoice {
    #[id = "now"]
    #[name = "At once"]
    Now,
    #[id = "beat"]
    #[name = "Next beat"]
    Beat,
    #[id = "bar"]
    #[name = "Next bar"]
    Bar,
}

#[derive(Params)]
pub struct ClipParameters {
    #[id = "clip_tempo"]
    pub follows_tempo: BoolParam,
    /// Both count from 1.
    #[id = "clip_bar"]
    pub start_bar: IntParam,
    #[id = "clip_beat"]
    pub start_beat: IntParam,
    #[id = "clip_transpose"]
    pub transpose_semitones: IntParam,
    #[id = "launch_part"]
    pub launch_part: IntParam,
    #[id = "launch_grid"]
    pub launch_grid: EnumParam<GridChoice>,
}

impl ClipParameters {
    pub fn new(make: &Maker) -> Self {
        Self {
            follows_tempo: make.switch_on("Clip Follows Tempo"),
            start_bar: make.count("Clip Start Bar", 1, 1, 999),
            start_beat: make.count("Clip Start Beat", 1, 1, 16),
            transpose_semitones: make.count("Clip Transpose", 0, -24, 24).with_unit(" st"),
            launch_part: make.count("Pad Channel", 1, 1, 16),
            launch_grid: make.choice("Pad Launch", GridChoice::Now),
        }
    }

    pub fn launching(&self) -> Launching {
        let mut launching = Launching::default();
        launching.part = byte(&self.launch_part).clamp(1, 16) - 1;
        launching.follows_tempo = self.follows_tempo.value();
        launching.grid = match self.launch_grid.value() {
            GridChoice::Now => LaunchGrid::Now,
            GridChoice::Beat => LaunchGrid::Beat,
            GridChoice::Bar => LaunchGrid::Bar,
        };
        launching
    }
}
