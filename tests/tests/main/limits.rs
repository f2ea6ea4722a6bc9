//! Each limit in `docs/formats.md` refuses with its figure. Those on zips and on a sound's length
//! are in `damaged`.

use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;

use crate::build::{self, files, midi_file, small_game};
use crate::damaged::{assert_refused, capped};
use crate::images;

/// The rest of the file is zeros, which take no room on most disks.
fn sparse(scratch: &Scratch, name: &str, start: &[u8], bytes: u64) {
    std::fs::File::options()
        .write(true)
        .open(scratch.write(name, start))
        .unwrap()
        .set_len(bytes)
        .unwrap();
}

fn notes(events: usize) -> Vec<u8> {
    midi_file(&[[&[0, 0x90, 60, 1][..], &[0, 60, 0, 1, 60, 1].repeat(events / 2)].concat()])
}

#[test]
fn files_that_are_too_large() {
    let scratch = Scratch::default();
    sparse(&scratch, "a.mid", &notes(2), (16 << 20) + 1);
    assert_refused(&scratch, "list a.mid", "limit of 16777216");
    let mut sol = build::sol([0x8D, 11], 0, &[]);
    sol[9..13].copy_from_slice(&build::le32((64 << 20) + 1));
    sparse(&scratch, "a.sol", &sol, 65 << 20);
    assert_refused(&scratch, "list a.sol", "limit of 67108864");
    sparse(&scratch, "a.sf2", &[], (2000 << 20) + 1);
    assert_refused(&scratch, "render demo --soundfont a.sf2 -o a.wav", "limit of 2097152000");

    let mut outer = images::zip(&files([("inner.zip", vec![0; 9])]));
    let entry = outer.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    outer[entry + 24..entry + 28].copy_from_slice(&build::le32((512 << 20) + 1));
    scratch.write("outer.zip", outer);
    assert_refused(&scratch, "list outer.zip", "limit of 536870912");
}

#[test]
fn too_many_events_or_tracks() {
    let scratch = Scratch::default();
    scratch.write("a.mid", notes(1_000_002));
    assert_refused(&scratch, "list a.mid", "events is more than the limit of 1000000");
    scratch.write("b.mid", midi_file(&vec![vec![0, 0x90, 60, 1]; 300]));
    assert_refused(&scratch, "list b.mid", "300 tracks is more than the limit of 256");
}

#[test]
fn a_game_that_lies_too_deep() {
    let scratch = Scratch::default();
    let deep = "d/".repeat(13);
    scratch.write_all(&format!("top/{deep}"), &small_game());
    assert_refused(&scratch, "list top", "limit of 12 folders");
    scratch.write(
        "a.zip",
        images::zip(
            &small_game()
                .into_iter()
                .map(|(name, bytes)| (format!("{deep}{name}"), bytes))
                .collect(),
        ),
    );
    assert_refused(&scratch, "list a.zip", "limit of 12 folders");
    assert_eq!(capped(&scratch, "list top/d").0, Some(0));
}

#[test]
fn too_many_files_or_sounds() {
    let scratch = Scratch::default();
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for number in 0..200_001 {
        zip.start_file(number.to_string(), stored).unwrap();
    }
    scratch.write("a.zip", zip.finish().unwrap().into_inner());
    assert_refused(&scratch, "list a.zip", "files is more than the limit of 200000");

    scratch.write("RESOURCE.AUD", build::sol([0x8D, 11], 0, &[128; 3]).repeat(200_002));
    let game =
        &halfdome_core::Game::open(scratch.path("RESOURCE.AUD"), &Default::default()).unwrap()[0];
    assert!(
        game.sounds().len() == 200_000
            && game.warnings()[0].contains("sounds is more than the limit of 200000")
    );
}

#[test]
fn too_much_for_a_project() {
    let scratch = Scratch::default();
    let path = scratch.write("a.sol", build::sol([0x8D, 11], 0, &vec![128; 49 << 20]));
    let mut plugin = Plugin::playing("Sampler", 48_000);
    plugin.change_session(serde_json::json!({"open": {"path": path, "as": "sampler"}}));
    assert_eq!(plugin.session()["banks"], serde_json::json!([]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_zipped_cd_is_listed_and_read_within_50_mb() {
    use std::io::Write;
    let scratch = Scratch::default();
    let mut zip = zip::ZipWriter::new(std::fs::File::create(scratch.path("cd.zip")).unwrap());
    zip.start_file(
        "RESOURCE.AUD",
        zip::write::SimpleFileOptions::default().compression_level(Some(1)),
    )
    .unwrap();
    let mut random = halfdome_tests::Random(1);
    let mut clip = vec![128; 250_000];
    for _ in 0..240 {
        clip[..10_000].fill_with(|| random.below(256) as u8);
        zip.write_all(&build::sol([0x8D, 11], 0, &clip)).unwrap();
    }
    zip.finish().unwrap();

    let script = "ulimit -d 50000 && \"$0\" list cd.zip --json && \"$0\" export cd.zip --sound audio.240 -o a.wav";
    let output = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(halfdome_tests::command::binary())
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["sounds"]
            .as_array()
            .unwrap()
            .len(),
        240
    );
    assert!(scratch.read("a.wav")[44..][..clip.len()] == clip);
}

#[test]
#[ignore = "it measures the whole process, so it must run alone"]
fn a_clip_of_990_000_events_takes_under_95_mb() {
    let scratch = Scratch::default();
    let path = scratch.write("a.mid", notes(990_000));
    let mut plugin = Plugin::playing("AdLib", 48_000);
    let before = halfdome_tests::resident_bytes().unwrap();
    plugin.open(path, Some("1"));
    plugin.transport = Some(0);
    assert!(plugin.render(0.1, &[]).peak() > 0.0);
    let taken = halfdome_tests::resident_bytes().unwrap().saturating_sub(before);
    println!("{taken} bytes");
    assert!(taken < 95_000_000, "{taken}");
}
