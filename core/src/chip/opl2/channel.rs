//! One of the nine channels: two operators, a pitch and a key.

use super::operator::Operator;
use super::tables::Tables;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Channel {
    pub operators: [Operator; 2],
    pub f_number: u32,
    pub block: u32,
    pub key: bool,
    pub feedback: u32,
    pub additive: bool,
    /// The modulator's last two outputs, the newer first.
    pub history: [i32; 2],
}

impl Channel {
    /// Turns the modulator's samples in `run` into the channel's.
    pub fn carry(&self, tables: &Tables, run: &mut [i32], bass_drum: bool) {
        let [modulator, carrier] = &self.operators;
        let mut source = carrier.source(tables);
        if self.additive {
            run[if bass_drum { 0 } else { modulator.heard }..].fill(0);
            let heard = run[..carrier.heard].iter_mut().enumerate();
            for (i, sample) in heard {
                *sample += source.next(i, 0);
            }
        } else {
            let (heard, rest) = run.split_at_mut(carrier.heard);
            for (i, sample) in heard.iter_mut().enumerate() {
                *sample = source.next(i, *sample);
            }
            rest.fill(0);
        }
        if bass_drum {
            for sample in run.iter_mut() {
                *sample *= 2;
            }
        }
    }
}
