//! The DOC and Paula against other emulators.

use std::sync::Arc;

use super::Chip;
use super::doc::{Doc, Wiring};
use super::paula::{self, Paula};
use super::tests::play;
use crate::dsp::RUN_SAMPLES;
use crate::dsp::testing::{amplitude_at, decibels};
use crate::model::Hardware;

fn fixture(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures").join(path)
}

/// Random bytes but for some zeros in the top pages, the same in both banks.
fn doc_of_the_vectors() -> Doc {
    let mut state = 1u32;
    let bank = (0..0x10000).map(|address| {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        let is_zero = address >= 0xE000 && (0xC0..0xC8).contains(&(address % 256));
        if is_zero { 0 } else { (1 + (state >> 16) % 255) as u8 }
    });
    let ram = bank.collect::<Vec<u8>>().repeat(2);
    Doc::new(Arc::new(ram.try_into().unwrap()), Wiring::Mono, 48_000)
}

/// Each line is a write, a count of scans, and the CRC of their sums.
#[test]
fn the_doc_equals_libvgm() {
    let files: Vec<_> =
        fixture("doc").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 9);
    for path in files {
        let mut chip = doc_of_the_vectors();
        for (number, line) in (1..).zip(std::fs::read_to_string(&path).unwrap().lines()) {
            let fields: Vec<&str> = line.split(' ').collect();
            let hex = |index: usize| u32::from_str_radix(fields[index], 16).unwrap();
            chip.write(hex(0) as u16, hex(1));
            let mut crc = crc32fast::Hasher::new();
            for run in vec![(); fields[2].parse().unwrap()].chunks(RUN_SAMPLES) {
                let sounding = chip.run(run.len());
                for scan in 0..run.len() {
                    let pairs = (0..Doc::VOICES).filter(|pair| sounding >> pair & 1 != 0);
                    crc.update(
                        &pairs.map(|pair| chip.output(pair)[scan]).sum::<i32>().to_le_bytes(),
                    );
                }
            }
            assert_eq!(crc.finalize(), hex(3), "{}, line {number}", path.display());
        }
    }
}

/// pt2-clone leaves out the A1200's pole at 34 kHz, which libopenmpt has.
#[test]
fn paulas_response_is_that_of_pt2_clone() {
    const PERIOD: u32 = 284;
    const RATE_HZ: u32 = 96_000;
    let level = |index: i32| {
        let angle = f64::from(index) / 128.0 * std::f64::consts::TAU;
        let sum: f64 = [2.0, 6.0, 14.0, 26.0, 38.0, 54.0]
            .iter()
            .map(|harmonic| (harmonic * angle).sin())
            .sum();
        (21.0 * sum).round() as i8
    };
    let wave: Arc<[i8]> = (0..128).map(level).collect();
    let table = std::fs::read_to_string(fixture("paula.tsv")).unwrap();
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 40);

    for group in rows.chunks(10) {
        let hardware = Hardware {
            pal: true,
            a1200: group[0][0] == "a1200",
            led_filter: Some(group[0][1] == "on"),
            ..Hardware::default()
        };
        let clock_hz = Paula::clock_hz(&hardware);
        let writes =
            [(paula::LENGTH, 64), (paula::PERIOD, PERIOD), (paula::VOLUME, 64), (0x96, 0x8001)];
        let [left, _] = play(
            Paula::new(wave.clone(), clock_hz, RATE_HZ),
            &writes,
            Paula::filters(&hardware, paula::Led::Off),
            RATE_HZ,
        );
        let fundamental_hz = clock_hz / f64::from(128 * PERIOD);
        let amplitude = |row: &[&str]| {
            let harmonic = (row[2].parse::<f64>().unwrap() / fundamental_hz).round();
            amplitude_at(&left, harmonic * fundamental_hz, RATE_HZ)
        };
        // The last line of a group is above 15 kHz.
        for row in &group[..9] {
            let error_db =
                decibels(amplitude(row) / amplitude(&group[0])) - row[3].parse::<f64>().unwrap();
            assert!(
                error_db.abs() < if hardware.a1200 { 0.9 } else { 0.3 },
                "{row:?}: {error_db:.2} dB"
            );
        }
    }
}
