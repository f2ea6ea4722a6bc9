//! What stands between any source of messages and a driver: patch maps, then Live rules.

use crate::driver::module::patch_map::{MapStage, send_through};
use crate::live::Controllers;
use crate::model::{Message, Rules};
use crate::rack::InputMaps;

/// The default passes everything on unchanged.
#[derive(Default)]
pub struct InputStage {
    maps: [Option<MapStage>; 2],
    live: Option<Controllers>,
}

impl InputStage {
    pub fn new(maps: &InputMaps, rules: Rules, bend_semitones: u8) -> Self {
        Self::with_stages(maps.clone().map(|map| map.map(MapStage::new)), rules, bend_semitones)
    }

    pub fn with_stages(maps: [Option<MapStage>; 2], rules: Rules, bend_semitones: u8) -> Self {
        Self { maps, live: (rules == Rules::Live).then(|| Controllers::new(bend_semitones)) }
    }

    pub fn set_bend_range(&mut self, semitones: u8) {
        if let Some(live) = &mut self.live
            && live.bend_semitones != semitones
        {
            live.set_bend_range(semitones);
        }
    }

    pub fn send(&mut self, message: Message, mut out: impl FnMut(Message)) {
        send_through(&mut self.maps, message, &mut |mapped| match &mut self.live {
            Some(live) => live.send(mapped, &mut out),
            None => out(mapped),
        });
    }
}
