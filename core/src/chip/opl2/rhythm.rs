//! Rhythm mode's hi-hat, snare, tom and cymbal. Sierra's drivers never switch it on.

use super::channel::Channel;
use super::course::Run;
use super::tables::Tables;

const NOISE_PERIOD: u32 = (1 << 23) - 1;

#[derive(Clone, Copy)]
pub struct Rhythm {
    noise: u32,
    /// Samples by which the noise is behind; it is only run when it can be heard.
    samples_owed: u32,
    cymbal_phase: u32,
}

impl Default for Rhythm {
    fn default() -> Self {
        Self { noise: 1, samples_owed: 0, cymbal_phase: 0 }
    }
}

impl Rhythm {
    pub fn skip(&mut self, samples: usize) {
        self.samples_owed = (self.samples_owed + samples as u32) % NOISE_PERIOD;
    }

    /// One shift after each of the 18 operators, taken nine at a time.
    fn shift_noise(&mut self) {
        for _ in 0..2 {
            self.noise = self.noise >> 9 | ((self.noise ^ self.noise >> 14) & 0x1FF) << 14;
        }
    }

    /// Fills the first `samples` of the outputs of channels 7 and 8.
    pub fn play(
        &mut self,
        tables: &Tables,
        channels: &mut [Channel],
        outputs: &mut [Run],
        now: u64,
        samples: usize,
    ) {
        for _ in 0..std::mem::take(&mut self.samples_owed) {
            self.shift_noise();
        }
        let bit = |word: u32, n: u32| word >> n & 1;
        let metal =
            |p, q| (bit(p, 2) ^ bit(p, 7)) | (bit(p, 3) ^ bit(q, 5)) | (bit(q, 3) ^ bit(q, 5));
        for i in 0..samples {
            let hat = channels[7].operators[0].course(now).phase_at(i);
            let cymbal = channels[8].operators[1].course(now).phase_at(i);
            // The hi-hat is computed first, so it sees the cymbal's previous phase.
            let early = metal(hat, std::mem::replace(&mut self.cymbal_phase, cymbal));
            let phases = [
                [
                    512 * early + if early != bit(self.noise, 13) { 208 } else { 52 },
                    512 * bit(hat, 8) + 256 * (bit(hat, 8) ^ bit(self.noise, 16)),
                ],
                [channels[8].operators[0].course(now).phase_at(i), 512 * metal(hat, cymbal) + 256],
            ];
            let drums = channels[7..].iter_mut().zip(&mut outputs[7..]);
            for ((channel, output), phases) in drums.zip(phases) {
                let levels = [0, 1].map(|slot| {
                    channel.operators[slot].course(now).source(tables).at(i, phases[slot])
                });
                let heard = (0..2).filter(|&slot| i < channel.operators[slot].heard);
                output[i] = heard.map(|slot| 2 * levels[slot] as i16).sum();
                channel.history = [levels[0], channel.history[0]];
            }
            self.shift_noise();
        }
    }
}
