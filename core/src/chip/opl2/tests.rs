use super::*;
use crate::chip::yamaha::floating_point_dac;

/// Each line is a write, a count of samples, and the CRC of the nine channels over them.
fn follows(vectors: &str) {
    for most in [1, 7, usize::MAX] {
        let mut chip = Opl2::default();
        for (number, line) in vectors.lines().enumerate() {
            let fields: Vec<&str> = line.split(' ').collect();
            let hex = |i: usize| u32::from_str_radix(fields[i], 16).unwrap();
            chip.write(hex(0) as u8, hex(1) as u8);
            let mut left = fields[2].parse::<usize>().unwrap();
            let mut crc = crc32fast::Hasher::new();
            while left > 0 {
                let samples = chip.run(left.min(most));
                for i in 0..samples {
                    let mut frame = [0; CHANNELS];
                    for (channel, run) in chip.outputs() {
                        frame[channel] = run[i];
                    }
                    for level in frame.iter() {
                        crc.update(&level.to_le_bytes());
                    }
                }
                left -= samples;
            }
            assert_eq!(crc.finalize(), hex(3), "line {}, in runs of {most}", number + 1);
        }
    }
}

#[test]
fn one_note_is_exact() {
    follows(include_str!("../../../../tests/fixtures/opl2/one-note.txt"));
}

#[test]
fn notes_are_exact() {
    follows(include_str!("../../../../tests/fixtures/opl2/notes.txt"));
}

#[test]
fn random_writes_are_exact() {
    follows(include_str!("../../../../tests/fixtures/opl2/random.txt"));
}

#[test]
fn note_select_is_exact() {
    follows(include_str!("../../../../tests/fixtures/opl2/random-note-select.txt"));
}

#[test]
fn rhythm_mode_is_exact() {
    follows(include_str!("../../../../tests/fixtures/opl2/random-rhythm.txt"));
}

#[test]
fn the_dac_keeps_ten_bits() {
    assert_eq!(
        [511, 513, 4085, -4085, 32767].map(floating_point_dac),
        [511, 512, 4080, -4088, 32704]
    );
    for sum in -32768..32768 {
        let exponent = (0..7).find(|e| (-512..512).contains(&(sum >> e))).unwrap();
        assert_eq!(floating_point_dac(sum), sum >> exponent << exponent);
    }
    assert_eq!(floating_point_dac(-40000), -32768);
}

/// Notes with feedback and quick releases, far enough apart to die away. Some of the pitches leave
/// the phase where the wave changes sign.
fn sparse_notes(chip: &mut Opl2, mut before_run: impl FnMut(&mut Opl2)) -> Vec<[i16; CHANNELS]> {
    let mut frames = Vec::new();
    chip.write(0x01, 0x20);
    for note in 0..400usize {
        let channel = note * 5 % CHANNELS;
        let varied = |by: usize| (note * by / 7) as u8;
        for slot in [0, 3].map(|operator| MODULATOR_OFFSETS[channel] + operator) {
            chip.write(0x20 + slot, varied(97));
            chip.write(0x60 + slot, 0xF4);
            chip.write(0x80 + slot, 0x0C | varied(11) & 3);
            chip.write(0xE0 + slot, varied(3));
        }
        chip.write(0xC0 + channel as u8, varied(31));
        chip.write(0xA0 + channel as u8, if note % 3 == 0 { 0 } else { varied(211) });
        for key in [0x20, 0] {
            chip.write(0xB0 + channel as u8, key | varied(53) & 0x1F);
            let end = frames.len() + 1 + note * 37 % 300;
            while frames.len() < end {
                before_run(chip);
                let first = frames.len();
                frames.resize(first + chip.run(end - first), [0; CHANNELS]);
                for (channel, run) in chip.outputs() {
                    for (frame, &sample) in frames[first..].iter_mut().zip(run) {
                        frame[channel] = sample;
                    }
                }
            }
        }
    }
    frames
}

#[test]
fn a_channel_that_was_left_behind_catches_up_exactly() {
    let mut has_rested = 0;
    let resting = sparse_notes(&mut Opl2::default(), |chip| has_rested |= chip.resting & chip.used);
    let never_resting = sparse_notes(&mut Opl2::default(), |chip| chip.disturb(ALL_CHANNELS));
    assert_eq!(has_rested, ALL_CHANNELS);
    assert!(resting == never_resting);
}
