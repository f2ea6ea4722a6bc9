//! Which of a bank's programs make no sound. Games fill their unused slots with such.

use super::fm::{FmOperator, FmPatch};
use super::sampled::Wave;
use super::{Bank, Instruments};

/// An attack rate of 0 never rises, and the last level is 47 dB down.
fn is_heard(operator: &FmOperator) -> bool {
    operator.attack_decay >> 4 != 0 && operator.total_level < 63
}

fn patch_sounds(FmPatch { operators: [first, second], additive, .. }: FmPatch) -> bool {
    is_heard(&second) || additive && is_heard(&first)
}

fn wave_sounds(memory: &[i8], wave: &Wave) -> bool {
    let parts = std::iter::once(&wave.first).chain(&wave.repeat);
    let mut levels = parts.flat_map(|part| &memory[part.start as usize..part.end as usize]);
    let first = levels.next();
    levels.any(|level| Some(level) != first)
}

impl Bank {
    /// True if no key of the program can be heard.
    #[doc(hidden)]
    pub fn is_silent(&self, program: u8) -> bool {
        let index = usize::from(program % 128);
        let sounds = match &self.instruments {
            Instruments::Fm(bank) => patch_sounds(bank.program(program)),
            Instruments::Fb01(bank) => !bank.program(program).is_silent(),
            Instruments::Sci0Samples(bank) => {
                bank.program(program).is_some_and(|own| wave_sounds(&bank.memory, &own.wave))
            }
            Instruments::Sci1Samples(bank) => bank.programs[index].is_some_and(|own| {
                bank.instruments[own].iter().any(|range| wave_sounds(&bank.memory, &range.wave))
            }),
            Instruments::Envelopes(bank) => bank.steps[index].iter().any(|&(level, _)| level > 0),
            Instruments::Cms(bank) => {
                bank.programs.get(index).is_some_and(|(first, _)| first.envelope.on != 0)
            }
            Instruments::Midi(bank) => {
                bank.map.as_ref().is_none_or(|map| map.programs[index].program.is_some())
            }
            _ => true,
        };
        !sounds
    }
}
