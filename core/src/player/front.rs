//! What stands between any source of messages and a driver: the patch map, then Live rules.

use std::sync::Arc;

use crate::driver::Setup;
use crate::driver::live::LiveRules;
use crate::driver::patch_map::MapStage;
use crate::model::bank::midi::PatchMap;
use crate::model::{Message, Rules, Settings};

/// A bank's own map, and then its translation from the MT-32.
pub type Maps = [Option<Arc<PatchMap>>; 2];

pub struct Front {
    stages: [Option<MapStage>; 2],
    pub live: Option<LiveRules>,
}

impl Front {
    /// `patch_bend_ranges` lets a translated patch bring its own bend range.
    pub fn new(maps: &Maps, rules: Rules, bend_semitones: u8, patch_bend_ranges: bool) -> Self {
        Self {
            stages: maps
                .each_ref()
                .map(|map| map.clone().map(|map| MapStage::new(map, 15, patch_bend_ranges))),
            live: (rules == Rules::Live).then(|| LiveRules::new(bend_semitones)),
        }
    }

    pub fn send(&mut self, message: Message, mut out: impl FnMut(Message)) {
        let [first, second] = &mut self.stages;
        let mut last = |message| match &mut self.live {
            Some(live) => live.send(message, &mut out),
            None => out(message),
        };
        through(first, message, |message| through(second, message, &mut last));
    }
}

fn through(stage: &mut Option<MapStage>, message: Message, mut out: impl FnMut(Message)) {
    match stage {
        Some(stage) => stage.send(message, out),
        None => out(message),
    }
}

/// The part of the settings that a driver is started with.
pub fn setup(
    settings: &Settings,
    rules: Rules,
    generation: crate::model::Generation,
    rate_hz: u32,
) -> Setup {
    let mut setup = Setup::new(settings.device, rules, generation, rate_hz);
    let chips = if rules == Rules::Live { settings.chips } else { 1 };
    setup.chips = usize::from(chips).clamp(1, crate::model::MAX_CHIPS);
    setup.drums = settings.drums;
    setup.volume = settings.driver_volume.map(|volume| volume.min(15));
    // The filters and the width come after the chips, and can change without a fresh start.
    let wanted = settings.hardware;
    let hardware = &mut setup.hardware;
    hardware.pal = wanted.pal;
    hardware.swap_sides = wanted.swap_sides;
    hardware.iigs_stereo = wanted.iigs_stereo;
    hardware.stepped = wanted.stepped;
    hardware.mac_in_tune = wanted.mac_in_tune;
    setup
}
