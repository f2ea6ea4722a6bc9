//! Four operators, and the algorithm that connects them.

use super::OPERATORS;
use super::envelope::SILENT;
use super::noise::Noise;
use super::operator::Operator;
use super::pitch::Pitch;
use super::register::{self, OPERATOR_OFFSETS};
use super::tables::Tables;

/// Each is all ones where there is such a wire, so that a sample needs no branch.
#[derive(Clone, Copy)]
struct Algorithm {
    one_to_two: i32,
    one_to_three: i32,
    two_to_three: i32,
    one_to_four: i32,
    two_to_four: i32,
    three_to_four: i32,
    /// The fourth operator always is.
    heard: [i32; 3],
}

impl Algorithm {
    fn new(number: u8) -> Self {
        let in_algorithms = |numbers: &[u8]| -i32::from(numbers.contains(&number));
        Self {
            one_to_two: in_algorithms(&[0, 3, 4, 5, 6]),
            one_to_three: in_algorithms(&[1, 5]),
            two_to_three: in_algorithms(&[0, 1, 2]),
            one_to_four: in_algorithms(&[2, 5]),
            two_to_four: in_algorithms(&[3]),
            three_to_four: in_algorithms(&[0, 1, 2, 3, 4]),
            heard: [in_algorithms(&[7]), in_algorithms(&[4, 5, 6, 7]), in_algorithms(&[5, 6, 7])],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Channel {
    pub operators: [Operator; OPERATORS],
    /// Left and right.
    pub sides: [bool; 2],
    algorithm: Algorithm,
    feedback: u8,
    key_code: u8,
    key_fraction: u8,
    pitch_sensitivity: u8,
    /// A pitch depth of 0 takes effect without waiting for the LFO's latch.
    has_vibrato: bool,
    /// Of the sample before.
    outputs: [i32; OPERATORS],
    /// Those of operators 1 and 3 are worked out a sample ahead.
    next_modulations: [i32; 2],
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            operators: Default::default(),
            sides: [false; 2],
            algorithm: Algorithm::new(0),
            feedback: 0,
            key_code: 0,
            key_fraction: 0,
            pitch_sensitivity: 0,
            has_vibrato: false,
            outputs: [0; OPERATORS],
            next_modulations: [0; 2],
        }
    }
}

impl Channel {
    pub fn write(&mut self, address: u8, value: u8) {
        match address & 0xF8 {
            register::CONNECTION => {
                self.sides = [register::LEFT, register::RIGHT].map(|side| value & side != 0);
                self.feedback = value >> 3 & 7;
                self.algorithm = Algorithm::new(value & 7);
            }
            register::KEY_CODE => self.key_code = value,
            register::KEY_FRACTION => self.key_fraction = value,
            register::SENSITIVITIES => {
                self.pitch_sensitivity = value >> 4 & 7;
                for operator in &mut self.operators {
                    operator.set_amplitude_sensitivity(value & 3);
                }
            }
            _ => {
                // The order 1, 3, 2, 4 is its own inverse.
                let index = OPERATOR_OFFSETS[usize::from(address >> 3) % OPERATORS] >> 3;
                self.operators[usize::from(index)].write(address, value);
            }
        }
        self.tune_all();
    }

    /// With a bit for each operator.
    pub fn set_keys(&mut self, keys: u8) {
        for (index, operator) in self.operators.iter_mut().enumerate() {
            operator.is_key_down = keys >> index & 1 != 0;
        }
    }

    pub fn allow_vibrato(&mut self, has_vibrato: bool) {
        self.has_vibrato = has_vibrato;
        self.tune_all();
    }

    pub fn set_vibrato(&mut self, operator: usize, vibrato: i16) {
        let old = std::mem::replace(&mut self.operators[operator].vibrato, vibrato);
        if vibrato != old && self.vibrato_steps(vibrato) != self.vibrato_steps(old) {
            self.tune(operator);
        }
    }

    /// In 64ths of a semitone.
    fn vibrato_steps(&self, vibrato: i16) -> i32 {
        const THIRTY_SECONDS: [i32; 8] = [0, 1, 2, 4, 8, 16, 64, 128];
        let share =
            if self.has_vibrato { THIRTY_SECONDS[usize::from(self.pitch_sensitivity)] } else { 0 };
        i32::from(vibrato) * share / 32
    }

    fn tune(&mut self, operator: usize) {
        let pitch = Pitch::of_registers(self.key_code, self.key_fraction);
        let vibrato_steps = self.vibrato_steps(self.operators[operator].vibrato);
        self.operators[operator].tune(pitch.moved(vibrato_steps));
    }

    fn tune_all(&mut self) {
        for operator in 0..OPERATORS {
            self.tune(operator);
        }
    }

    pub fn is_level_moving(&self) -> bool {
        self.operators.iter().any(Operator::is_level_moving)
    }

    /// Nothing is left of it, in the feedback either.
    pub fn has_died_away(&self) -> bool {
        self.operators.iter().all(Operator::has_died_away)
            && self.outputs == [0; OPERATORS]
            && self.next_modulations == [0; 2]
    }

    /// That of its loudest heard operator, from 1 to 0.
    pub fn loudness(&self) -> f32 {
        let is_heard = self.algorithm.heard.into_iter().chain([-1]);
        let heard = self.operators.iter().zip(is_heard).filter(|&(_, mask)| mask != 0);
        let least = heard.map(|(operator, _)| operator.attenuation).fold(SILENT, u16::min);
        1.0 - f32::from(least) / f32::from(SILENT)
    }

    #[inline(always)]
    pub fn sample(&mut self, tables: &Tables) -> i16 {
        let wires = &self.algorithm;
        let [earlier_one, earlier_two, ..] = self.outputs;
        let [into_one, into_three] = self.next_modulations;

        let one = self.operators[0].sample(into_one, tables);
        let two = self.operators[1].sample((one & wires.one_to_two) >> 1, tables);
        let three = self.operators[2].sample(into_three, tables);
        let into_four = (one & wires.one_to_four)
            + (earlier_two & wires.two_to_four)
            + (three & wires.three_to_four);
        let four = self.operators[3].sample(into_four >> 1, tables);

        let fed_back =
            if self.feedback == 0 { 0 } else { (one + earlier_one) >> (10 - self.feedback) };
        self.next_modulations =
            [fed_back, ((one & wires.one_to_three) + (two & wires.two_to_three)) >> 1];
        self.outputs = [one, two, three, four];
        ((one & wires.heard[0]) + (two & wires.heard[1]) + (three & wires.heard[2]) + four) as i16
    }

    /// The sample that it has just made, with noise in place of the last operator.
    pub fn with_noise(&self, sample: i16, noise: &Noise) -> i16 {
        (i32::from(sample) - self.outputs[3] + noise.output(self.operators[3].attenuation)) as i16
    }
}
