//! The parameters for how the instrument answers a player.

use halfdome_core::{Arpeggio, Expression, PressureTarget, VoiceMode};
use nice_plug::prelude::*;

use super::choices::{ArpeggioChoice, ArpeggioSync, ModeChoice, PressureChoice};
use super::maker::{Maker, byte};

pub const RESPONSES_ID: &str = "responses";

#[derive(Params)]
pub struct ExpressionParameters {
    #[id = "responses"]
    pub responses: BoolParam,
    /// The first parameter for it stops at 24. At 0 this one leaves it to that.
    #[id = "wide_bend"]
    pub wide_bend_semitones: IntParam,
    #[id = "vibrato"]
    pub vibrato: FloatParam,
    #[id = "vibrato_rate"]
    pub vibrato_hz: FloatParam,
    #[id = "vibrato_depth"]
    pub vibrato_cents: FloatParam,
    #[id = "vibrato_delay"]
    pub vibrato_delay_seconds: FloatParam,
    #[id = "pressure"]
    pub pressure: EnumParam<PressureChoice>,
    #[id = "mode"]
    pub mode: EnumParam<ModeChoice>,
    #[id = "glide"]
    pub glide: BoolParam,
    #[id = "glide_time"]
    pub glide_seconds: FloatParam,
    #[id = "arpeggio"]
    pub arpeggio: EnumParam<ArpeggioChoice>,
    #[id = "arpeggio_ticks"]
    pub arpeggio_ticks: IntParam,
    #[id = "arpeggio_sync"]
    pub arpeggio_sync: EnumParam<ArpeggioSync>,
    #[id = "brightness"]
    pub brightness: FloatParam,
    #[id = "attack"]
    pub attack: FloatParam,
    #[id = "release"]
    pub release: FloatParam,
    #[id = "mpe"]
    pub mpe: BoolParam,
}

impl ExpressionParameters {
    pub fn new(make: &Maker) -> Self {
        let usual = Expression::default();
        Self {
            responses: make.switch_on("Expression Controllers"),
            wide_bend_semitones: make.count_or_word("Wide Bend Range", "Off", 0, 48),
            vibrato: make.share("Vibrato", 0.0, 0.0),
            vibrato_hz: make.amount("Vibrato Rate", usual.vibrato_hz, 0.5..=20.0, 0.1, " Hz"),
            vibrato_cents: make.amount(
                "Vibrato Depth",
                usual.vibrato_cents,
                0.0..=200.0,
                1.0,
                " cents",
            ),
            vibrato_delay_seconds: make.amount("Vibrato Delay", 0.0, 0.0..=2.0, 0.01, " s"),
            pressure: make.choice("Pressure", PressureChoice::Vibrato),
            mode: make.choice("Mode", ModeChoice::Poly),
            glide: make.switch_off("Glide"),
            glide_seconds: make.amount("Glide Time", usual.glide_seconds, 0.0..=4.0, 0.01, " s"),
            arpeggio: make.choice("Arpeggio", ArpeggioChoice::Off),
            arpeggio_ticks: make.count("Arpeggio Ticks", usual.arpeggio_ticks.into(), 1, 30),
            arpeggio_sync: make.choice("Arpeggio Sync", ArpeggioSync::Ticks),
            brightness: make.share("Brightness", 0.0, -1.0),
            attack: make.share("Attack", 0.0, -1.0),
            release: make.share("Release", 0.0, -1.0),
            mpe: make.switch_off("MPE"),
        }
    }

    pub fn value(&self) -> Expression {
        let mut expression = Expression::default();
        expression.follows_controllers = self.responses.value();
        expression.vibrato = self.vibrato.value();
        expression.vibrato_hz = self.vibrato_hz.value();
        expression.vibrato_cents = self.vibrato_cents.value();
        expression.vibrato_delay_seconds = self.vibrato_delay_seconds.value();
        expression.pressure = match self.pressure.value() {
            PressureChoice::Vibrato => PressureTarget::Vibrato,
            PressureChoice::Level => PressureTarget::Level,
            PressureChoice::Brightness => PressureTarget::Brightness,
            PressureChoice::Off => PressureTarget::Off,
        };
        expression.mode = match self.mode.value() {
            ModeChoice::Poly => VoiceMode::Poly,
            ModeChoice::Mono => VoiceMode::Mono,
            ModeChoice::Legato => VoiceMode::Legato,
        };
        expression.glide = self.glide.value();
        expression.glide_seconds = self.glide_seconds.value();
        expression.arpeggio = match self.arpeggio.value() {
            ArpeggioChoice::Off => Arpeggio::Off,
            ArpeggioChoice::Up => Arpeggio::Up,
            ArpeggioChoice::Down => Arpeggio::Down,
            ArpeggioChoice::UpAndDown => Arpeggio::UpAndDown,
        };
        expression.arpeggio_ticks = byte(&self.arpeggio_ticks);
        expression.arpeggio_beats = self.arpeggio_sync.value().beats();
        expression.brightness = self.brightness.value();
        expression.attack = self.attack.value();
        expression.release = self.release.value();
        expression.mpe = self.mpe.value();
        expression
    }
}
