//! The automatable parameters. Their ids, and the ids and order of their values, never change.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use halfdome_core::{Device, Generation, PARTS, Rules, Settings};
use nice_plug::prelude::*;

use crate::state::InstanceState;

/// A volume at the bottom of its range is off.
const SILENT_DB: f32 = -48.0;

#[derive(Clone, Copy, PartialEq)]
pub struct DeviceChoice(pub Device);

impl Enum for DeviceChoice {
    fn variants() -> &'static [&'static str] {
        static LABELS: LazyLock<Vec<&str>> =
            LazyLock::new(|| Device::ALL.iter().map(|device| device.label()).collect());
        &LABELS
    }

    fn ids() -> Option<&'static [&'static str]> {
        static IDS: LazyLock<Vec<&str>> =
            LazyLock::new(|| Device::ALL.iter().map(|device| device.id()).collect());
        Some(&IDS)
    }

    fn to_index(self) -> usize {
        Device::ALL.iter().position(|&device| device == self.0).unwrap_or(0)
    }

    fn from_index(index: usize) -> Self {
        Self(Device::ALL.get(index).copied().unwrap_or(Device::AdLib))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct DriverChoice(pub Option<Generation>);

impl Enum for DriverChoice {
    fn variants() -> &'static [&'static str] {
        static LABELS: LazyLock<Vec<&str>> = LazyLock::new(|| {
            ["Auto"]
                .into_iter()
                .chain(Generation::ALL.iter().map(|driver| driver.label()))
                .collect()
        });
        &LABELS
    }

    fn ids() -> Option<&'static [&'static str]> {
        static IDS: LazyLock<Vec<&str>> = LazyLock::new(|| {
            ["auto"].into_iter().chain(Generation::ALL.iter().map(|driver| driver.id())).collect()
        });
        Some(&IDS)
    }

    fn to_index(self) -> usize {
        Generation::ALL
            .iter()
            .position(|&driver| Some(driver) == self.0)
            .map_or(0, |index| index + 1)
    }

    fn from_index(index: usize) -> Self {
        Self(index.checked_sub(1).and_then(|index| Generation::ALL.get(index)).copied())
    }
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum RulesChoice {
    #[id = "auto"]
    Auto,
    #[id = "live"]
    Live,
    #[id = "period"]
    Period,
}

#[derive(Clone, Copy, PartialEq, Enum)]
pub enum Switch {
    #[id = "auto"]
    Auto,
    #[id = "on"]
    On,
    #[id = "off"]
    Off,
}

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
    #[nested(array, group = "Part")]
    pub parts: [PartParameters; PARTS],
}

/// Makes parameters that all raise one flag.
struct Maker(Arc<AtomicBool>);

impl Maker {
    fn raise<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let moved = self.0.clone();
        Arc::new(move |_| moved.store(true, Ordering::Release))
    }

    fn switch_on(&self, name: impl Into<String>) -> BoolParam {
        BoolParam::new(name, true).with_callback(self.raise())
    }

    fn switch_off(&self, name: impl Into<String>) -> BoolParam {
        BoolParam::new(name, false).with_callback(self.raise())
    }

    fn choice<T: Enum + PartialEq + 'static>(&self, name: &str, default: T) -> EnumParam<T> {
        EnumParam::new(name, default).with_callback(self.raise())
    }

    fn count(&self, name: impl Into<String>, default: i32, min: i32, max: i32) -> IntParam {
        IntParam::new(name, default, IntRange::Linear { min, max }).with_callback(self.raise())
    }

    /// A count whose lowest value, its default, reads "Auto".
    fn count_or_auto(&self, name: impl Into<String>, auto: i32, max: i32) -> IntParam {
        self.count(name, auto, auto, max)
            .with_value_to_string(Arc::new(move |value| {
                if value == auto { "Auto".into() } else { value.to_string() }
            }))
            .with_string_to_value(Arc::new(move |text| {
                if text.trim().eq_ignore_ascii_case("auto") {
                    Some(auto)
                } else {
                    text.trim().parse().ok()
                }
            }))
    }

    fn level(&self, name: impl Into<String>, default: f32, min: f32, max: f32) -> FloatParam {
        FloatParam::new(name, default, FloatRange::Linear { min, max }).with_callback(self.raise())
    }

    fn decibels(&self, name: impl Into<String>, max: f32) -> FloatParam {
        let range = FloatRange::Skewed { min: SILENT_DB, max, factor: 1.6 };
        FloatParam::new(name, 0.0, range)
            .with_step_size(0.1)
            .with_unit(" dB")
            .with_callback(self.raise())
    }

    fn part(&self, index: usize) -> PartParameters {
        let name = |what: &str| format!("Part {} {what}", index + 1);
        PartParameters {
            program: self.count(name("Program"), 0, 0, 127),
            volume_db: self.decibels(name("Volume"), 0.0),
            pan: self
                .level(name("Pan"), 0.0, -1.0, 1.0)
                .with_value_to_string(formatters::v2s_f32_panning())
                .with_string_to_value(formatters::s2v_f32_panning()),
            voices: self.count_or_auto(name("Voices"), 0, 16),
            mute: self.switch_off(name("Mute")),
            solo: self.switch_off(name("Solo")),
        }
    }
}

fn linear_gain(decibels: &FloatParam) -> f32 {
    match decibels.value().min(24.0) {
        ..=SILENT_DB => 0.0,
        // Unity must be exact, for the OPL2's sum to be.
        -0.01..0.01 => 1.0,
        decibels => 10f32.powf(decibels / 20.0),
    }
}

fn byte(count: &IntParam) -> u8 {
    count.value().clamp(0, 127) as u8
}

impl Parameters {
    pub fn new(state: InstanceState) -> Self {
        let make = Maker(Arc::new(true.into()));
        let width = make.level("Stereo Width", 1.0, 0.0, 1.0).with_unit("%");
        Self {
            state,
            device: make.choice("Device", DeviceChoice(Device::AdLib)),
            rules: make.choice("Rules", RulesChoice::Auto),
            driver: make.choice("Driver", DriverChoice(None)),
            gain_db: make.decibels("Gain", 18.0),
            chips: make.count("Chips", 1, 1, 4),
            bend_semitones: make.count("Bend Range", 2, 0, 24).with_unit(" st"),
            drums: make.switch_on("Drums on 10"),
            driver_volume: make.count_or_auto("Driver Volume", -1, 15),
            pal: make.switch_off("PAL Clock"),
            a1200: make.switch_off("A1200 Filter"),
            led_filter: make.choice("LED Filter", Switch::Auto),
            stereo_width: width
                .with_value_to_string(formatters::v2s_f32_percentage(0))
                .with_string_to_value(formatters::s2v_f32_percentage()),
            swap_sides: make.switch_off("Swap Sides"),
            iigs_stereo: make.switch_off("Stereo Card"),
            output_filter: make.switch_off("Output Filter"),
            mac_in_tune: make.switch_off("Mac In Tune"),
            stepped: make.switch_on("Stepped Samples"),
            fast_upload: make.switch_off("Fast Upload"),
            clip_follows_host: make.switch_on("Clip Follows Host"),
            clip_loops: make.switch_off("Clip Loops"),
            panic: make.switch_off("Panic"),
            parts: std::array::from_fn(|index| make.part(index)),
            moved: make.0,
        }
    }

    pub fn take_moved(&self) -> bool {
        self.moved.load(Ordering::Relaxed) && self.moved.swap(false, Ordering::Acquire)
    }

    pub fn programs(&self) -> [u8; PARTS] {
        self.parts.each_ref().map(|part| byte(&part.program))
    }

    /// A part's parameter, unless MIDI has chosen another program since that last moved.
    pub fn program(&self, part: usize) -> u8 {
        self.state.midi_programs.get(part).unwrap_or(byte(&self.parts[part].program))
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::new(self.device.value().0);
        settings.rules = match self.rules.value() {
            RulesChoice::Auto => None,
            RulesChoice::Live => Some(Rules::Live),
            RulesChoice::Period => Some(Rules::Period),
        };
        settings.generation = self.driver.value().0;
        settings.gain = linear_gain(&self.gain_db);
        settings.chips = byte(&self.chips);
        settings.bend_range_semitones = byte(&self.bend_semitones);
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
