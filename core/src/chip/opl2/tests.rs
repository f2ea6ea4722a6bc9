use super::*;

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
