//! The firmware against logs of the Music Feature's own.

use std::fmt::Write as _;
use std::io::Read;
use std::path::Path;

use super::firmware::Firmware;
use crate::chip::opp::{WAIT, register};
use crate::driver::board::Chips;
use crate::model::Message;

fn read_log(path: &Path) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    text
}

/// Each line's kind and its bytes.
fn lines(log: &str) -> impl Iterator<Item = (&str, &str, Vec<u8>)> {
    log.lines().filter(|line| !line.starts_with('#')).map(|line| {
        let mut words = line.split(' ').skip(1);
        (
            line,
            words.next().unwrap(),
            words.map(|word| u8::from_str_radix(word, 16).unwrap()).collect(),
        )
    })
}

/// Our log of the same messages and ticks.
fn replay(reference: &str) -> String {
    let mut firmware = Firmware::new();
    firmware.port.board.start_trace();
    firmware.switch_on(48_000);
    let mut log = String::new();
    let mut note_writes = |firmware: &mut Firmware, cause: &str| {
        writeln!(log, "{cause}").unwrap();
        for write in firmware.port.board.take_trace().iter().filter(|write| write.register != WAIT)
        {
            writeln!(log, "0 opp {:02x} {:02x}", write.register, write.value).unwrap();
        }
    };
    note_writes(&mut firmware, "# power-on");
    for (line, kind, mut bytes) in lines(reference).filter(|line| line.1 != "opp") {
        match kind {
            "tick" => firmware.tick(),
            _ if bytes[0] == 0xF0 => firmware.sysex(&bytes),
            _ => {
                bytes.resize(3, 0);
                firmware.message(Message::from_bytes(bytes.try_into().unwrap()).unwrap());
            }
        }
        note_writes(&mut firmware, line);
    }
    log
}

/// For each message or tick: the registers after it, and its writes to the keys and the LFO's reset.
type Step<'a> = (&'a str, [u8; 256], Vec<Vec<u8>>);

fn steps(log: &str) -> Vec<Step<'_>> {
    const PITCH_DEPTH: u8 = 0x1A;
    let mut steps = vec![("power-on", [0; 256], Vec::new())];
    for (line, kind, bytes) in lines(log) {
        let (_, registers, strobes) = steps.last_mut().unwrap();
        match bytes[..] {
            _ if kind != "opp" => {
                let registers = *registers;
                steps.push((line, registers, Vec::new()));
            }
            [register::KEYS | register::TEST, _] => strobes.push(bytes),
            [register::LFO_DEPTH, value @ 128..=255] => registers[usize::from(PITCH_DEPTH)] = value,
            _ => registers[usize::from(bytes[0])] = bytes[1],
        }
    }
    steps[0].2.clear();
    steps
}

#[test]
fn random_messages_give_the_firmwares_writes() {
    for name in ["made-games.log.gz", "made-everything.log.gz"] {
        let reference = read_log(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures/fb01").join(name),
        );
        let ours = replay(&reference);
        for (expected, got) in steps(&reference).iter().zip(steps(&ours)) {
            let differing: Vec<_> = (0..256)
                .filter(|&at| expected.1[at] != got.1[at])
                .map(|at| (at, expected.1[at], got.1[at]))
                .collect();
            assert!(differing.is_empty(), "{name}, {}: {differing:02x?}", expected.0);
            assert_eq!(expected.2, got.2, "{name}, {}", expected.0);
        }
    }
}

#[test]
#[ignore = "needs the references"]
fn every_log_of_the_firmware_is_equalled() {
    let shared = std::path::PathBuf::from(std::env::var_os("HALFDOME_SHARED").unwrap());
    let ours = tempfile::NamedTempFile::new().unwrap();
    let logs: Vec<_> = shared
        .join("reference/fb01")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(logs.len() >= 9);
    let differs = |log: &&std::path::PathBuf| {
        std::fs::write(ours.path(), replay(&read_log(log))).unwrap();
        let mut compare = std::process::Command::new("python3");
        compare.arg(shared.join("tools/compare-fb01-log")).args([log, ours.path()]).arg("--exact");
        !compare.status().unwrap().success()
    };
    assert_eq!(logs.iter().filter(differs).count(), 0);
}
