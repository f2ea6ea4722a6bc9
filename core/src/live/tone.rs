//! One sounding note, and how all that bears on it comes to a pitch and a level.

use super::clock::Clock;
use super::keys::{Key, Touch};
use super::motion::{Design, Gestures, Motion};
use super::part::Part;
use super::pitch::{Glide, Vibrato};
use super::timbre::Timbre;
use super::voices::{Colour, Reach, Shape, Stereo, Strike, Trim};
use crate::model::message::cc;
use crate::model::modulation::MACROS;
use crate::model::{Expression, PressureTarget};

/// A jump across a controller's whole range is spread over this long, a register step at a time.
const SLEW_SECONDS: f32 = 0.04;
/// On a chip with no attack rate, the slowest attack is a fade of this length.
const LONGEST_FADE_IN_SECONDS: f32 = 2.0;
const MPE_BEND_SEMITONES: f32 = 48.0;

/// What bears on a note besides its own key.
pub struct Surroundings<'a> {
    pub part: &'a Part,
    /// The note's own channel, if that is a member of an MPE zone.
    pub member: Option<&'a Part>,
    /// The settings as the part's controllers have changed them.
    pub expression: &'a Expression,
    pub colour: Colour,
    pub bend_semitones: f32,
    pub detune_semitones: f32,
    /// From 0 to 1.
    pub master_volume: f32,
    pub design: Option<&'a Design>,
    pub macros: &'a [f32; MACROS],
    pub phrase_frame: u64,
    pub reach: Reach,
    pub clock: &'a Clock,
}

/// Values that move to their targets, not jump.
#[derive(Clone, Copy, Default, PartialEq)]
struct Slewed {
    /// From 0 to 127.
    volume: f32,
    pan: f32,
    /// From 0 to 1.
    vibrato: f32,
    /// From −1 to 1.
    brightness: f32,
}

impl Slewed {
    fn approach(&mut self, target: Self, seconds: f32) {
        let share = seconds / SLEW_SECONDS;
        let step = |value: f32, target: f32, range: f32| {
            target.clamp(value - share * range, value + share * range)
        };
        self.volume = step(self.volume, target.volume, 127.0);
        self.pan = step(self.pan, target.pan, 127.0);
        self.vibrato = step(self.vibrato, target.vibrato, 1.0);
        self.brightness = step(self.brightness, target.brightness, 2.0);
    }
}

#[derive(Clone, Copy)]
pub struct Tone {
    pub strike: Strike,
    /// The key that it plays now. In legato and in an arpeggio that is not the one struck.
    pub key: Key,
    pub is_released: bool,
    pub start_frame: u64,
    pub start_beats: f64,
    pub motion: Motion,
    /// That of its first stroke, which a random arpeggio keeps to.
    pub first_seed: u64,
    /// The driver has not been told to release it. Steps that follow the key's release keep it so.
    pub holds_voice: bool,
    /// An arpeggio or a step will strike it again, so it outlasts its voice.
    pub strikes_again: bool,
    /// A step has asked for that, and it has not been done yet.
    pub is_strike_due: bool,
    /// The arpeggio's present step, and how far above its key that is.
    pub arpeggio_step: i64,
    pub octave_semitones: u8,
    /// What its MPE channel last said. That channel goes to another note once the key is up.
    member: Touch,
    glide: Option<Glide>,
    vibrato: Vibrato,
    slewed: Slewed,
    /// As of when it was last advanced.
    pub shape: Shape,
    /// When it was last advanced, unless it had come to rest by then.
    moved_frame: Option<u64>,
}

impl Tone {
    pub fn new(strike: Strike, key: Key, drum: Option<usize>, around: &Surroundings) -> Self {
        let motion = Motion::new(key.number, drum, around.clock);
        let mut tone = Self {
            strike,
            key,
            is_released: false,
            start_frame: around.clock.frame,
            start_beats: around.clock.beats(),
            motion,
            first_seed: motion.seed,
            holds_voice: true,
            strikes_again: around.design.is_some_and(|design| motion.can_strike_again(design)),
            is_strike_due: false,
            arpeggio_step: 0,
            octave_semitones: 0,
            member: Touch::NONE,
            glide: None,
            vibrato: Vibrato::default(),
            shape: Shape::default(),
            slewed: Slewed::default(),
            moved_frame: None,
        };
        tone.settle(around);
        tone
    }

    /// Takes its targets at once, which is right until it has been heard.
    pub fn settle(&mut self, around: &Surroundings) {
        self.listen_to_member(around);
        self.slewed = self.targets(around);
    }

    /// Its key as the glide has it now, without bend or vibrato.
    pub fn pitch(&self, clock: &Clock) -> f64 {
        f64::from(self.key.number + self.octave_semitones) + self.glide_semitones(clock)
    }

    pub fn glide_from(&mut self, pitch: f64, seconds: f32, clock: &Clock) {
        let semitones = pitch - f64::from(self.key.number);
        let glide = Glide { semitones, start_frame: clock.frame, seconds: seconds.into() };
        self.glide = (seconds > 0.0).then_some(glide);
    }

    fn glide_semitones(&self, clock: &Clock) -> f64 {
        self.glide.map_or(0.0, |glide| glide.semitones_left(clock))
    }

    fn listen_to_member(&mut self, around: &Surroundings) {
        let Some(member) = around.member.filter(|_| self.key.is_down) else { return };
        let range = around.part.member_bend_semitones.unwrap_or(MPE_BEND_SEMITONES);
        self.member.semitones = member.wheel_share() as f32 * range;
        self.member.pressure = f32::from(member.pressure) / 127.0;
        self.member.brightness = member.offset(cc::BRIGHTNESS);
    }

    fn touch(&self, around: &Surroundings) -> Touch {
        if around.expression.follows_controllers { self.key.touch } else { Touch::NONE }
    }

    fn pressure(&self, around: &Surroundings) -> f32 {
        let of_part = f32::from(around.part.pressure) / 127.0;
        of_part.max(self.touch(around).pressure).max(self.member.pressure)
    }

    fn targets(&self, around: &Surroundings) -> Slewed {
        let Surroundings { part, expression, .. } = around;
        let touch = self.touch(around);
        let mut targets = Slewed {
            volume: part.volume(around.reach.first_volume) * around.master_volume * touch.gain,
            pan: f32::from(part.get(cc::PAN).unwrap_or(64)) + 64.0 * touch.pan,
            vibrato: expression.vibrato + touch.vibrato,
            brightness: around.colour.brightness + touch.brightness + self.member.brightness,
        };

        let pressure = self.pressure(around);
        match expression.pressure {
            _ if !expression.follows_controllers || self.strike.is_drum => {}
            PressureTarget::Vibrato => targets.vibrato += pressure,
            PressureTarget::Level => targets.volume *= (1.0 + pressure) / 2.0,
            PressureTarget::Brightness => targets.brightness += pressure,
            PressureTarget::Off => {}
        }
        Slewed {
            volume: targets.volume.min(127.0),
            pan: targets.pan.clamp(0.0, 127.0),
            vibrato: if self.strike.is_drum { 0.0 } else { targets.vibrato.min(1.0) },
            brightness: targets.brightness.clamp(-1.0, 1.0),
        }
    }

    /// From 0 to 1.
    fn fade_in(&self, around: &Surroundings) -> f32 {
        let slower = around.colour.attack;
        if slower <= 0.0 || around.reach.has_rates {
            return 1.0;
        }
        let age_seconds = around.clock.seconds_since(self.start_frame) as f32;
        (age_seconds / (LONGEST_FADE_IN_SECONDS * slower * slower)).min(1.0)
    }

    /// Brings its shape up to the present, whatever has changed.
    pub fn advance(&mut self, around: &Surroundings) {
        let seconds = self.seconds_unmoved(around.clock);
        self.listen_to_member(around);
        let targets = self.targets(around);
        if self.slewed != targets {
            self.slewed.approach(targets, seconds as f32);
        }
        let has_vibrato = self.slewed.vibrato > 0.0;
        if has_vibrato {
            self.vibrato.advance(seconds, around.expression);
        } else {
            self.vibrato = Vibrato::default();
        }
        self.shape = self.shape(around);
        if let Some(design) = around.design {
            self.modulate(design, around);
        }

        let is_gliding = self.glide_semitones(around.clock) != 0.0;
        let is_settled = self.slewed == targets && self.fade_in(around) == 1.0;
        let is_moving = has_vibrato || is_gliding || !is_settled;
        self.moved_frame = is_moving.then_some(around.clock.frame);
    }

    fn modulate(&mut self, design: &Design, around: &Surroundings) {
        let of_member = |number| around.member?.get(number);
        let gestures = Gestures {
            key: self.key.number,
            velocity: self.key.velocity,
            pressure: self.pressure(around),
            controller: &|number| of_member(number).or(around.part.get(number)).unwrap_or(0),
            macros: around.macros,
            phrase_frame: around.phrase_frame,
            clock: around.clock,
        };
        self.motion.grow(around.clock);
        let moves = self.motion.moves(design, &gestures);

        if let Some(key) = moves.fixed_key {
            let played =
                if self.strike.is_drum { self.strike.key.into() } else { self.pitch(around.clock) };
            self.shape.bend_semitones += f64::from(key) - played;
        }
        self.shape.bend_semitones += f64::from(moves.semitones.clamp(-128.0, 128.0));
        self.shape.scale_level(moves.level, around.reach);
        self.shape.pan_by(moves.pan, around.reach);
        self.shape.timbre = moves.timbre;
        self.is_strike_due |= moves.strikes && self.holds_voice;
    }

    fn seconds_unmoved(&self, clock: &Clock) -> f64 {
        self.moved_frame.map_or(0.0, |frame| clock.seconds_since(frame))
    }

    pub fn outlasts_its_voice(&self) -> bool {
        self.strikes_again && !self.is_released
    }

    /// True if time alone will change its shape.
    pub fn is_moving(&self) -> bool {
        self.moved_frame.is_some()
    }

    /// From the key that was struck.
    fn bend_semitones(&self, around: &Surroundings) -> f64 {
        let Surroundings { part, expression, clock, .. } = around;
        let mut semitones = part.wheel_share() * f64::from(around.bend_semitones);
        semitones += f64::from(self.touch(around).semitones + self.member.semitones);
        semitones += f64::from(around.detune_semitones);
        if self.strike.is_drum {
            return semitones;
        }
        if expression.follows_controllers {
            semitones += f64::from(part.tuning_semitones());
        }
        semitones += self.pitch(clock) - f64::from(self.strike.key);
        if self.slewed.vibrato > 0.0 {
            let age_seconds = clock.seconds_since(self.start_frame);
            semitones += self.vibrato.semitones(self.slewed.vibrato, age_seconds, expression);
        }
        semitones
    }

    fn shape(&self, around: &Surroundings) -> Shape {
        let volume = self.slewed.volume * self.fade_in(around);
        let pan = ((self.slewed.pan - 64.0) / 63.0).max(-1.0);

        // No register of the OPL2 or the DOC goes down to silence, so the last step is the mixer's.
        let mixer_stands_in = around.expression.follows_controllers;
        let full_volume = if around.reach.has_volume || !mixer_stands_in { 1.0 } else { 127.0 };
        let trim_pan = match around.reach.stereo {
            Stereo::Wired => pan,
            Stereo::Mono if mixer_stands_in => pan,
            _ => 0.0,
        };
        Shape {
            bend_semitones: self.bend_semitones(around),
            volume: if volume > 0.0 { (volume as u8).max(1) } else { 0 },
            pan: (self.slewed.pan + 0.5) as u8,
            colour: Colour { brightness: self.slewed.brightness, ..around.colour },
            trim: Trim { gain: (volume / full_volume).min(1.0), pan: trim_pan },
            is_key_down: self.key.is_down,
            timbre: Timbre::PLAIN,
        }
    }
}
