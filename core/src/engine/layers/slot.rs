//! One layer's machine, behind its key range, its transposition and its delay.

use std::collections::VecDeque;
use std::sync::Arc;

use arrayvec::ArrayVec;

use super::MOST_NOTES;
use crate::driver::Setup;
use crate::dsp::Stereo;
use crate::engine::chip_input::ChipInput;
use crate::engine::machine::Machine;
use crate::engine::monitor::VoiceBoard;
use crate::engine::outputs::Outputs;
use crate::engine::side_outputs::SideOutputs;
use crate::engine::source::{ChipSource, Source, Strip};
use crate::live::{Clock, Design, MOST_VOICES};
use crate::model::bank::revision::Revision;
use crate::model::message::cc;
use crate::model::modulation::{MACROS, Macro};
use crate::model::{
    Action, DRUM_CHANNEL, Expression, Input, Layer, Message, NoteAction, NoteAddress, Rules,
    Settings, System, Voicing,
};

/// Beyond so many, the oldest is heard early.
const MOST_DELAYED: usize = 512;
/// How long the level takes from silence to unity.
const RAMP_SECONDS: f32 = 0.025;

/// All of a layer that can change under its notes.
pub struct Adjustment {
    voicing: Voicing,
    settings: Settings,
    design: Option<Arc<Design>>,
}

impl Adjustment {
    pub fn of(layer: &Layer, macros: &[Macro; MACROS]) -> Self {
        let design = Design::of(layer, macros).map(Arc::new);
        Self { voicing: layer.voicing.within_reason(), settings: layer.settings(), design }
    }
}

pub fn setup_of(layer: &Layer, rate_hz: u32) -> Setup {
    let family = layer.device.info().family;
    let borrows_voices =
        layer.live_modulation().targets().any(|target| target.borrows_voices(family));
    Setup { borrows_voices, ..Setup::of(&layer.settings(), Rules::Live, layer.driver, rate_hz) }
}

pub struct LayerSlot {
    part: u8,
    machine: Machine<ChipSource>,
    layer: Adjustment,
    strip: Strip,
    /// The notes that it has begun, by their serial numbers, each as its machine knows it.
    notes: ArrayVec<(u64, NoteAddress), MOST_NOTES>,
    /// What is on its way through the delay, each with the frame at which it is due.
    delayed: VecDeque<(u64, Input)>,
    /// On its way to where the layer and the strip have it.
    gain: f32,
}

impl LayerSlot {
    /// It starts when it is first sent something.
    pub fn new(layer: &Layer, macros: &[Macro; MACROS], part: u8, rate_hz: u32) -> Box<Self> {
        let setup = setup_of(layer, rate_hz);
        let mut source = ChipSource::new(layer.instrument.bank.as_ref(), [setup]);
        if layer.modulation.has_copies() {
            source.input = ChipInput::with_copies();
        }
        let part_outputs = 0;
        Box::new(Self {
            part,
            machine: Machine::new(source, setup, part_outputs),
            layer: Adjustment::of(layer, macros),
            strip: Strip::OPEN,
            notes: ArrayVec::new(),
            delayed: VecDeque::with_capacity(MOST_DELAYED),
            gain: 0.0,
        })
    }

    pub fn is_started(&self) -> bool {
        self.machine.is_started()
    }

    /// A silent slot need not be rendered.
    pub fn is_silent(&self) -> bool {
        self.machine.is_asleep() && self.delayed.is_empty()
    }

    /// True if it asks for every channel as its MPE zone.
    pub fn wants_mpe(&self) -> bool {
        self.layer.voicing.expression.mpe
    }

    pub fn expression(&self) -> &Expression {
        &self.layer.voicing.expression
    }

    fn is_kit(&self) -> bool {
        self.layer.settings.drums
    }

    fn settings(&self) -> Settings {
        let mut settings = self.layer.settings;
        // Part 1 is sent other channels only when they are its zone.
        settings.expression.mpe = self.part == 0 && !self.is_kit();
        for strip in &mut settings.parts {
            strip.pan = self.layer.voicing.pan + self.strip.pan;
        }
        settings
    }

    fn wanted_gain(&self) -> f32 {
        libm::powf(10.0, self.layer.voicing.level_db / 20.0) * self.strip.heard_gain()
    }

    pub fn set_strip(&mut self, strip: Strip, clock: Clock, side: &mut SideOutputs) {
        self.strip = strip;
        self.machine.clock = clock;
        self.machine.configure(&self.settings(), side);
    }

    /// With where the host has its part's macros.
    pub fn show_design(&mut self, macros: [f32; MACROS], clock: Clock) {
        let design = self.layer.design.clone();
        self.machine.clock = clock;
        self.machine.alter(|source| source.input.set_design(design, macros));
    }

    /// True if it must hear every controller, and not only those that a chase remembers.
    pub fn hears_controllers(&self) -> bool {
        self.layer.design.as_ref().is_some_and(|design| design.hears_controllers())
    }

    /// For one that is to ring out. It takes effect with the next [`Self::set_strip`].
    pub fn unlatch(&mut self) {
        self.layer.settings.expression.arpeggio_latch = false;
    }

    /// It takes effect with the next [`Self::set_strip`] and [`Self::show_design`]. The old one is
    /// left in `adjustment`, to be dropped on another thread.
    pub fn adjust(&mut self, adjustment: &mut Adjustment, revision: Option<&Revision>) {
        std::mem::swap(&mut self.layer, adjustment);
        if let Some(revision) = revision {
            self.machine.source.revise(revision);
        }
    }

    pub fn start(&mut self, clock: Clock, side: &mut SideOutputs) {
        let setup = self.machine.setup;
        self.machine.clock = clock;
        self.machine.restart(&setup, &self.settings(), side);
    }

    /// A driver has its kit on channel 10, and nowhere else.
    fn own_channel(&self, channel: u8) -> u8 {
        match channel {
            _ if self.is_kit() => DRUM_CHANNEL,
            DRUM_CHANNEL if self.part == DRUM_CHANNEL => 0,
            _ => channel,
        }
    }

    fn own_address(&self, address: NoteAddress, key: Option<u8>) -> NoteAddress {
        NoteAddress { channel: address.channel.map(|at| self.own_channel(at)), key, ..address }
    }

    pub fn begin_note(
        &mut self,
        serial: u64,
        (address, velocity): (NoteAddress, u8),
        clock: Clock,
        side: &mut SideOutputs,
    ) {
        let key = address.key.and_then(|key| self.layer.voicing.played_key(key, velocity));
        let own = self.own_address(address, key);
        if key.is_some() && self.notes.try_push((serial, own)).is_ok() {
            self.delay(Input::Note(own, NoteAction::On(velocity)), clock, side);
        }
    }

    pub fn end_note(&mut self, serial: u64, clock: Clock, side: &mut SideOutputs) {
        if let Some(index) = self.notes.iter().position(|note| note.0 == serial) {
            let (_, own) = self.notes.remove(index);
            self.delay(Input::Note(own, NoteAction::Off), clock, side);
        }
    }

    /// For all but the beginnings and ends of notes.
    pub fn send(&mut self, input: Input, clock: Clock, side: &mut SideOutputs) {
        let own = match input {
            Input::Note(address, action) => {
                let key = address.key.and_then(|key| self.layer.voicing.transposed(key));
                if key.is_none() && address.key.is_some() {
                    return;
                }
                Input::Note(self.own_address(address, key), action)
            }
            // Its instrument and its voices are the preset's to choose.
            Input::Message(Message { channel, action }) => match action {
                Action::Program(_)
                | Action::Control(cc::VOICES, ..=MOST_VOICES)
                | Action::System(System::Drums(_) | System::Voices(_)) => return,
                _ => Input::Message(action.on(self.own_channel(channel))),
            },
        };
        self.delay(own, clock, side);
    }

    fn delay(&mut self, input: Input, clock: Clock, side: &mut SideOutputs) {
        self.machine.clock = clock;
        if self.is_silent() {
            self.gain = self.wanted_gain();
        }
        if self.delayed.len() == MOST_DELAYED
            && let Some((_, oldest)) = self.delayed.pop_front()
        {
            self.machine.send(oldest, side);
        }
        let delay_frames = (self.layer.voicing.delay_seconds * clock.rate_hz as f32).round() as u64;
        self.delayed.push_back((clock.frame + delay_frames, input));
        self.play_what_is_due(side);
    }

    /// Says how many frames there are until the next is.
    fn play_what_is_due(&mut self, side: &mut SideOutputs) -> usize {
        let now = self.machine.clock.frame;
        while let Some((_, input)) = self.delayed.pop_front_if(|(due, _)| *due <= now) {
            self.machine.send(input, side);
        }
        self.delayed.front().map_or(usize::MAX, |(due, _)| (due - now) as usize)
    }

    /// Its own ticks cut up only its own work.
    pub fn render(
        &mut self,
        outputs: &mut Outputs,
        room: &mut Stereo,
        board: Option<&VoiceBoard>,
        clock: Clock,
        side: &mut SideOutputs,
    ) {
        self.machine.clock = clock;
        let total = outputs.span.len();
        let mut done = 0;
        while done < total {
            let frames =
                (total - done).min(self.play_what_is_due(side)).min(self.machine.run_due());
            let sides = room.each_mut().map(|side| &mut side[..]);
            self.machine.render(&mut Outputs::new(sides, &mut [], done..done + frames), board);
            done += frames;
        }
        self.add_at_level(room, outputs);
    }

    fn add_at_level(&mut self, [lefts, rights]: &mut Stereo, outputs: &mut Outputs) {
        let frames = outputs.span.len();
        let wanted = self.wanted_gain();
        let step_share = 1.0 / (RAMP_SECONDS * self.machine.setup.rate_hz as f32);
        let mut ramped = 0;
        while self.gain != wanted && ramped < frames {
            let step = step_share * self.gain.max(1.0);
            self.gain = wanted.clamp(self.gain - step, self.gain + step);
            lefts[ramped] *= self.gain;
            rights[ramped] *= self.gain;
            ramped += 1;
        }
        for side in [&mut *lefts, &mut *rights] {
            for sample in &mut side[ramped..frames] {
                *sample *= wanted;
            }
        }
        outputs.add(self.part.into(), [lefts, rights]);
    }

    /// Leaves the next moment to fade out, and forgets all that it has been told.
    pub fn stop(&mut self, room: &mut Stereo, side: &mut SideOutputs) {
        self.notes.clear();
        self.delayed.clear();
        if self.machine.begin_last_moment() {
            side.fade.capture(|outputs| {
                let sides = room.each_mut().map(|side| &mut side[..]);
                self.machine.render(&mut Outputs::new(sides, &mut [], 0..outputs.span.len()), None);
                self.add_at_level(room, outputs);
            });
        }
        self.machine.silence(side);
    }
}
