//! What one channel's controllers have said, and what that means beside the settings.

use super::registered::{Entered, Entry, Parameter};
use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::{Arpeggio, Expression, VoiceMode};

/// What Reset All Controllers puts back.
pub const RESETTABLE: [u8; 6] =
    [cc::MODULATION, cc::EXPRESSION, cc::PEDAL, cc::GLIDE, cc::SOSTENUTO, cc::LEGATO];

/// The controllers that [`Expression::follows_controllers`] switches.
pub const EXPRESSIVE: [u8; 13] = [
    cc::MODULATION,
    cc::GLIDE_TIME,
    cc::GLIDE,
    cc::LEGATO,
    cc::RELEASE,
    cc::ATTACK,
    cc::BRIGHTNESS,
    cc::VIBRATO_RATE,
    cc::VIBRATO_DEPTH,
    cc::VIBRATO_DELAY,
    cc::ARPEGGIO,
    cc::MONO,
    cc::POLY,
];

const LONGEST_GLIDE_SECONDS: f32 = 4.0;

/// The controllers whose say ends because their setting has moved.
pub fn overridden(old: &Expression, new: &Expression) -> impl Iterator<Item = u8> + use<> {
    let arpeggio = |of: &Expression| (of.arpeggio, of.arpeggio_ticks, of.arpeggio_beats);
    let moves = [
        (cc::MONO, old.mode != new.mode),
        (cc::POLY, old.mode != new.mode),
        (cc::GLIDE, old.glide != new.glide),
        (cc::GLIDE_TIME, old.glide_seconds != new.glide_seconds),
        (cc::ARPEGGIO, arpeggio(old) != arpeggio(new)),
    ];
    moves.into_iter().filter_map(|(controller, has_moved)| has_moved.then_some(controller))
}

/// The controllers and values that give a part a mode, a glide and an arpeggio, whatever its settings.
pub type Manner = [Option<(u8, u8)>; 5];

/// No controller can put an arpeggio in step with the host, so that is left to the setting.
pub fn as_controllers(expression: &Expression) -> Manner {
    let switch = |is_on: bool| if is_on { 127 } else { 0 };
    let glide_share = libm::cbrtf(expression.glide_seconds / LONGEST_GLIDE_SECONDS).min(1.0);
    let arpeggio_ticks = match (expression.arpeggio, expression.arpeggio_beats) {
        (Arpeggio::Off, _) => Some(0),
        (_, None) => Some(expression.arpeggio_ticks.clamp(1, 127)),
        (_, Some(_)) => None,
    };
    [
        Some((if expression.mode == VoiceMode::Poly { cc::POLY } else { cc::MONO }, 0)),
        Some((cc::LEGATO, switch(expression.mode == VoiceMode::Legato))),
        Some((cc::GLIDE, switch(expression.glide))),
        Some((cc::GLIDE_TIME, (127.0 * glide_share).round() as u8)),
        arpeggio_ticks.map(|ticks| (cc::ARPEGGIO, ticks)),
    ]
}

#[derive(Clone, Copy)]
pub struct Part {
    controllers: [Option<u8>; 128],
    entry: Entry,
    pub bank: [u8; 2],
    pub program: u8,
    pub wheel: u16,
    pub pressure: u8,
    /// From RPN 0.
    pub bend_semitones: Option<f32>,
    /// For the manager of an MPE zone, its members' bend range.
    pub member_bend_semitones: Option<f32>,
    fine_semitones: f32,
    coarse_semitones: f32,
    /// Set by a GS or XG message, or by a bank.
    pub plays_drums: Option<bool>,
    /// The key of its latest note, which the next glides from.
    pub last_key: Option<u8>,
}

impl Part {
    pub const FRESH: Self = Self {
        controllers: [None; 128],
        entry: Entry::NONE,
        bank: [0; 2],
        program: 0,
        wheel: WHEEL_CENTRE,
        pressure: 0,
        bend_semitones: None,
        member_bend_semitones: None,
        fine_semitones: 0.0,
        coarse_semitones: 0.0,
        plays_drums: None,
        last_key: None,
    };

    pub fn get(&self, controller: u8) -> Option<u8> {
        self.controllers[usize::from(controller & 127)]
    }

    pub fn forget(&mut self, controller: u8) {
        self.controllers[usize::from(controller & 127)] = None;
    }

    pub fn spring_back(&mut self) {
        self.wheel = WHEEL_CENTRE;
        self.pressure = 0;
    }

    /// Says which registered parameter the controller has set, if any.
    pub fn control(&mut self, controller: u8, value: u8) -> Option<Entered> {
        self.controllers[usize::from(controller & 127)] = Some(value);
        match controller {
            cc::MONO => self.forget(cc::POLY),
            cc::POLY => self.forget(cc::MONO),
            cc::RESET_CONTROLLERS => {
                for controller in RESETTABLE {
                    self.forget(controller);
                }
                self.spring_back();
            }
            _ => {}
        }

        let entered = self.entry.control(controller, value)?;
        match entered.parameter {
            Parameter::BendRange => self.bend_semitones = Some(entered.semitones()),
            Parameter::FineTuning => self.fine_semitones = entered.semitones(),
            Parameter::CoarseTuning => self.coarse_semitones = entered.semitones(),
            Parameter::Zone => self.member_bend_semitones = None,
        }
        Some(entered)
    }

    /// From 0 to 127. `first` stands in for controller 7 until that arrives.
    pub fn volume(&self, first: u8) -> f32 {
        let volume = f32::from(self.get(cc::VOLUME).unwrap_or(first));
        volume * f32::from(self.get(cc::EXPRESSION).unwrap_or(127)) / 127.0
    }

    /// From −1 to 1.
    pub fn wheel_share(&self) -> f64 {
        (f64::from(self.wheel) - f64::from(WHEEL_CENTRE)) / f64::from(WHEEL_CENTRE)
    }

    pub fn tuning_semitones(&self) -> f32 {
        self.coarse_semitones + self.fine_semitones
    }

    /// A controller whose middle is no change, from −1 to 1.
    pub fn offset(&self, controller: u8) -> f32 {
        self.get(controller).map_or(0.0, |value| ((f32::from(value) - 64.0) / 63.0).max(-1.0))
    }

    /// The settings, as this part's controllers have changed them.
    pub fn expression(&self, set: &Expression) -> Expression {
        if !set.follows_controllers {
            return *set;
        }
        let share = |controller| self.get(controller).map(|value| f32::from(value) / 127.0);
        let moved = |value: f32, controller| (value + self.offset(controller)).clamp(-1.0, 1.0);
        let delay_seconds = set.vibrato_delay_seconds + self.offset(cc::VIBRATO_DELAY);
        let glide_seconds = |share: f32| LONGEST_GLIDE_SECONDS * share.powi(3);

        let mut own = Expression {
            vibrato: set.vibrato + share(cc::MODULATION).unwrap_or(0.0),
            vibrato_hz: set.vibrato_hz * self.offset(cc::VIBRATO_RATE).exp2(),
            vibrato_cents: set.vibrato_cents * (1.0 + self.offset(cc::VIBRATO_DEPTH)),
            vibrato_delay_seconds: delay_seconds.max(0.0),
            mode: self.mode(set.mode),
            glide: self.get(cc::GLIDE).map_or(set.glide, |value| value >= 64),
            glide_seconds: share(cc::GLIDE_TIME).map_or(set.glide_seconds, glide_seconds),
            brightness: moved(set.brightness, cc::BRIGHTNESS),
            attack: moved(set.attack, cc::ATTACK),
            release: moved(set.release, cc::RELEASE),
            ..*set
        };
        match self.get(cc::ARPEGGIO) {
            Some(0) => own.arpeggio = Arpeggio::Off,
            Some(ticks) => {
                own.arpeggio =
                    if set.arpeggio == Arpeggio::Off { Arpeggio::Up } else { set.arpeggio };
                own.arpeggio_ticks = ticks;
                own.arpeggio_beats = None;
            }
            None => {}
        }
        own
    }

    fn mode(&self, set: VoiceMode) -> VoiceMode {
        if self.get(cc::LEGATO).is_some_and(|value| value >= 64) {
            VoiceMode::Legato
        } else if self.get(cc::POLY).is_some() {
            VoiceMode::Poly
        } else if self.get(cc::MONO).is_some() && set == VoiceMode::Poly {
            VoiceMode::Mono
        } else {
            set
        }
    }
}
