use super::*;

/// Each line is a write, a count of samples, and the CRC of the eight channels over them.
fn follows(vectors: &str) {
    for most in [1, 7, RUN_SAMPLES] {
        let mut chip = Opp::default();
        for (number, line) in vectors.lines().enumerate() {
            let fields: Vec<&str> = line.split(' ').collect();
            let hex = |i: usize| u32::from_str_radix(fields[i], 16).unwrap();
            chip.write(hex(0) as u8, hex(1) as u8);
            let mut left = fields[2].parse::<usize>().unwrap();
            let mut crc = crc32fast::Hasher::new();
            while left > 0 {
                let samples = left.min(most);
                let heard = chip.run(samples);
                for at in 0..samples {
                    for channel in 0..CHANNELS {
                        let level =
                            if heard.contains(channel) { chip.outputs[channel][at] } else { 0 };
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
    follows(include_str!("../../../../tests/fixtures/opp/one-note.txt"));
}

#[test]
fn random_writes_are_exact() {
    follows(include_str!("../../../../tests/fixtures/opp/random.txt"));
}

#[test]
fn the_ramp_is_exact() {
    follows(include_str!("../../../../tests/fixtures/opp/random-ramp.txt"));
}

#[test]
fn the_lfo_is_exact() {
    follows(include_str!("../../../../tests/fixtures/opp/random-lfo.txt"));
}

#[test]
fn slow_envelopes_are_exact() {
    follows(include_str!("../../../../tests/fixtures/opp/slow.txt"));
}

#[test]
fn noise_is_exact() {
    follows(include_str!("../../../../tests/fixtures/opp/random-noise.txt"));
}
