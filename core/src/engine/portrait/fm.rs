//! An FM operator, drawn by playing it on the chip.

use super::{Diagram, ENVELOPE_TICKS, HELD_TICKS, envelope, wave};
use crate::chip::opl2::{Opl2, SAMPLE_RATE_HZ};
use crate::dsp::peak;
use crate::model::bank::fm::FmOperator;

/// One operator alone, as the carrier of middle C: its waveform and its envelope.
pub fn operator_diagrams(name: &str, operator: FmOperator) -> [Diagram; 2] {
    let play = |operator: FmOperator, ticks: usize| {
        let mut chip = Opl2::default();
        let FmOperator { character, attack_decay, sustain_release, waveform, .. } = operator;
        let writes = [
            (0x01, 0x20),
            (0x23, character),
            (0x63, attack_decay),
            (0x83, sustain_release),
            (0xE3, waveform),
            (0xA0, 0x59),
            (0xB0, 0x31),
        ];
        for (register, value) in writes {
            chip.write(register, value);
        }
        let tick =
            |tick: usize| {
                if tick == HELD_TICKS {
                    chip.write(0xB0, 0x11);
                }
                let mut samples = Vec::new();
                while samples.len() < SAMPLE_RATE_HZ as usize / 60 {
                    let count = chip.run(64);
                    samples.extend((0..count).map(|i| {
                        chip.outputs().map(|(_, run)| run[i] as f32 / 4084.0).sum::<f32>()
                    }));
                }
                samples
            };
        (0..ticks).map(tick).collect::<Vec<_>>()
    };
    let steady = play(FmOperator { character: 0x21, attack_decay: 0xF0, ..operator }, 1);
    let peaks: Vec<f32> =
        play(operator, ENVELOPE_TICKS).iter().map(|samples| peak(samples)).collect();
    let ratio =
        ["½", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "10", "12", "12", "15", "15"]
            [usize::from(operator.character & 15)];
    let flags = [(0x80, ", tremolo"), (0x40, ", vibrato")]
        .map(|(bit, word)| if operator.character & bit != 0 { word } else { "" })
        .concat();
    let [attack, decay, sustain, release] = [
        operator.attack_decay >> 4,
        operator.attack_decay & 15,
        operator.sustain_release >> 4,
        operator.sustain_release & 15,
    ];
    [
        wave(
            name,
            format!("×{ratio}, {} dB{flags}", -i32::from(operator.total_level) as f32 * 0.75),
            steady[0][1..381].iter().copied(),
            None,
        ),
        envelope(
            &format!("{name} envelope"),
            format!("A {attack}  D {decay}  S {sustain}  R {release}"),
            &peaks,
            1.0,
        ),
    ]
}
