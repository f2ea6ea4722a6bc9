//! Every parameter of an instance, and the settings that they come to.

use super::choices::{DriverChoices, LaterDevice, LaterDriver, Sci0Driver};
use super::clip::ClipParameters;
use super::program_names::ProgramNames;
use crate::screening::PutBy;
use halfdome_core::Generation;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use halfdome_core::{Device, PARTS, Rules, Settings};
use nice_plug::prelude::*;

use super::choices::{DeviceChoice, DriverChoice, RulesChoice, Switch};
use super::expression::ExpressionParameters;
use super::macros::PartMacros;
use super::maker::{Maker, byte, linear_gain};
use crate::state::InstanceState;

pub const EDIT_COUNT_ID: &str = "edit_count";
/// Then the count goes round.
const MOST_EDITS: i32 = 999;

#[derive(Params)]
pub struct PartParameters {
    #[id = "program"]
    pub program: IntParam,
    #[id = "volume"]
    pub volume_db: FloatParam,
    #[id = "pan"]
    pub pan: FloatParam,
    #[id = "voices"]
    pub voices: IntParam,
    #[id = "mute"]
    pub mute: BoolParam,
    #[id = "solo"]
    pub solo: BoolParam,
}

#[derive(Params)]
pub struct Parameters {
    #[persist = "session"]
    pub state: InstanceState,
    /// Written on restoring and read on saving, never by the audio thread.
    #[persist = "put_by"]
    put_by: Mutex<PutBy>,
    /// Set whenever a parameter moves, so that an unchanged block reads none of them.
    moved: Arc<AtomicBool>,

    #[id = "device"]
    pub device: EnumParam<DeviceChoice>,
    #[id = "rules"]
    pub rules: EnumParam<RulesChoice>,
    #[id = "driver"]
    pub driver: EnumParam<DriverChoice>,
    #[id = "gain"]
    pub gain_db: FloatParam,
    #[id = "chips"]
    pub chips: IntParam,
    #[id = "bend"]
    pub bend_semitones: IntParam,
    #[id = "drums"]
    pub drums: BoolParam,
    /// −1 is the driver's own.
    #[id = "driver_volume"]
    pub driver_volume: IntParam,
    #[id = "pal"]
    pub pal: BoolParam,
    #[id = "a1200"]
    pub a1200: BoolParam,
    #[id = "led"]
    pub led_filter: EnumParam<Switch>,
    #[id = "width"]
    pub stereo_width: FloatParam,
    #[id = "swap"]
    pub swap_sides: BoolParam,
    #[id = "iigs_stereo"]
    pub iigs_stereo: BoolParam,
    #[id = "output_filter"]
    pub output_filter: BoolParam,
    #[id = "mac_in_tune"]
    pub mac_in_tune: BoolParam,
    #[id = "stepped"]
    pub stepped: BoolParam,
    #[id = "fast_upload"]
    pub fast_upload: BoolParam,
    #[id = "clip_sync"]
    pub clip_follows_host: BoolParam,
    #[id = "clip_loop"]
    pub clip_loops: BoolParam,
    /// Acts when it is switched on.
    #[id = "panic"]
    pub panic: BoolParam,
    /// On the heap, as are the macros, since a host may make an instance on a small stack.
    #[nested(array, group = "Part")]
    pub parts: Box<[PartParameters]>,
    #[nested(group = "Expression")]
    pub expression: ExpressionParameters,
    #[id = "later_driver"]
    pub later_driver: EnumParam<LaterDriver>,
    #[nested(group = "Clip")]
    pub clip: ClipParameters,
    /// The framework cannot tell a host that the project has changed, but moving this does.
    /// It must be automatable, since Ardour ignores a parameter that is not.
    #[id = "edit_count"]
    pub edit_count: IntParam,
    #[nested(array, group = "Macros of Part")]
    pub macros: Box<[PartMacros]>,
    #[id = "fb01_sound"]
    pub fb01_sound: BoolParam,
    #[id = "later_device"]
    pub later_device: EnumParam<LaterDevice>,
    #[id = "sci0_driver"]
    pub sci0_driver: EnumParam<Sci0Driver>,
}

impl PartParameters {
    fn new(make: &Maker, names: &ProgramNames, index: usize) -> Self {
        let name = |what: &str| format!("Part {} {what}", index + 1);
        Self {
            program: names.name(make.count(name("Program"), 0, 0, 127)),
            volume_db: make.decibels(name("Volume"), 0.0),
            pan: make
                .level(name("Pan"), 0.0, -1.0, 1.0)
                .with_value_to_string(formatters::v2s_f32_panning())
                .with_string_to_value(formatters::s2v_f32_panning()),
            voices: make.count_or_word(name("Voices"), "Auto", 0, 16),
            mute: make.switch_off(name("Mute")),
            solo: make.switch_off(name("Solo")),
        }
    }
}

impl Parameters {
    pub fn new(state: InstanceState) -> Self {
        let make = Maker(Arc::new(true.into()));
        let names = ProgramNames::new(state.session.handle(), Device::AdLib);
        let session = state.session.handle();
        let raise = make.raise();
        let of_device = names.clone();
        let device_has_moved = Arc::new(move |device| {
            of_device.set_device(device);
            raise(());
        });
        let raise = make.raise();
        let of_later_device = names.clone();
        let later_device_has_moved = Arc::new(move |device| {
            of_later_device.set_later_device(device);
            raise(());
        });
        Self {
            state,
            put_by: Mutex::default(),
            device: EnumParam::new("Device", DeviceChoice(Device::AdLib))
                .with_callback(device_has_moved),
            rules: make.choice("Rules", RulesChoice::Auto),
            driver: make.choice("Driver", DriverChoice(None)),
            gain_db: make.decibels("Gain", 18.0),
            chips: make.count("Chips", 1, 1, 4),
            bend_semitones: make.count("Bend Range", 2, 0, 24).with_unit(" st"),
            drums: make.switch_on("Drums on 10"),
            driver_volume: make.count_or_word("Driver Volume", "Auto", -1, 15),
            pal: make.switch_off("PAL Clock"),
            a1200: make.switch_off("A1200 Filter"),
            led_filter: make.choice("LED Filter", Switch::Auto),
            stereo_width: make.share("Stereo Width", 1.0, 0.0),
            swap_sides: make.switch_off("Swap Sides"),
            iigs_stereo: make.switch_off("Stereo Card"),
            output_filter: make.switch_off("Output Filter"),
            mac_in_tune: make.switch_off("Mac In Tune"),
            stepped: make.switch_on("Stepped Samples"),
            fast_upload: make.switch_off("Fast Upload"),
            clip_follows_host: make.switch_on("Clip Follows Host"),
            clip_loops: make.switch_off("Clip Loops"),
            panic: make.switch_off("Panic"),
            parts: (0..PARTS).map(|part| PartParameters::new(&make, &names, part)).collect(),
            expression: ExpressionParameters::new(&make),
            later_driver: make.choice("Other Driver", LaterDriver::None),
            clip: ClipParameters::new(&make),
            edit_count: IntParam::new(
                "Edit Count",
                0,
                IntRange::Linear { min: 0, max: MOST_EDITS },
            ),
            macros: (0..PARTS).map(|part| PartMacros::new(&make, &session, part)).collect(),
            fb01_sound: make.switch_on("FB-01 Sound"),
            later_device: EnumParam::new("Other Device", LaterDevice::None)
                .with_callback(later_device_has_moved),
            sci0_driver: make.choice("SCI0 Driver", Sci0Driver::None),
            moved: make.0,
        }
    }

    /// For a change to the settings that no parameter has made.
    pub fn note_moved(&self) {
        self.moved.store(true, Ordering::Release);
    }

    pub fn take_moved(&self) -> bool {
        self.moved.load(Ordering::Relaxed) && self.moved.swap(false, Ordering::Acquire)
    }

    pub fn next_edit_count(&self) -> i32 {
        (self.edit_count.value() + 1) % (MOST_EDITS + 1)
    }

    pub fn programs(&self) -> [u8; PARTS] {
        std::array::from_fn(|part| byte(&self.parts[part].program))
    }

    /// A part's parameter, unless MIDI has chosen another program since that last moved.
    pub fn program(&self, part: usize) -> u8 {
        self.state.midi_programs.get(part).unwrap_or(byte(&self.parts[part].program))
    }

    pub fn chosen_device(&self) -> Device {
        self.later_device.value().device().unwrap_or(self.device.value().0)
    }

    pub fn chosen_driver(&self) -> Option<Generation> {
        DriverChoices(self.driver.value(), self.later_driver.value(), self.sci0_driver.value())
            .driver()
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::new(self.chosen_device());
        settings.rules = match self.rules.value() {
            RulesChoice::Auto => None,
            RulesChoice::Live => Some(Rules::Live),
            RulesChoice::Period => Some(Rules::Period),
        };
        settings.generation = self.chosen_driver();
        settings.gain = linear_gain(&self.gain_db)
            * self.state.fit.matched_gain(settings.device).unwrap_or(1.0);
        settings.chips = byte(&self.chips);
        settings.bend_range_semitones = match byte(&self.expression.wide_bend_semitones) {
            0 => byte(&self.bend_semitones),
            wide => wide,
        };
        settings.expression = self.expression.value();
        settings.transpose_semitones = self.clip.transpose_semitones.value().clamp(-24, 24) as i8;
        settings.launching = self.clip.launching();
        settings.drums = self.drums.value();
        settings.driver_volume = u8::try_from(self.driver_volume.value()).ok();

        let hardware = &mut settings.hardware;
        let led = self.led_filter.value();
        hardware.pal = self.pal.value();
        hardware.a1200 = self.a1200.value();
        hardware.led_filter = (led != Switch::Auto).then_some(led == Switch::On);
        hardware.stereo_width = self.stereo_width.value().clamp(0.0, 1.0);
        hardware.swap_sides = self.swap_sides.value();
        hardware.iigs_stereo = self.iigs_stereo.value();
        hardware.output_filter = self.output_filter.value();
        hardware.mac_in_tune = self.mac_in_tune.value();
        hardware.stepped = self.stepped.value();
        hardware.fast_upload = self.fast_upload.value();
        hardware.fb01_is_silent = !self.fb01_sound.value();
        for (part, set) in settings.parts.iter_mut().zip(&self.parts) {
            part.gain = linear_gain(&set.volume_db);
            part.pan = set.pan.value();
            part.voices = byte(&set.voices);
            part.mute = set.mute.value();
            part.solo = set.solo.value();
        }
        settings
    }
}
