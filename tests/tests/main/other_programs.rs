//! Our files against what FFmpeg makes of them.

use halfdome_tests::audio::Audio;
use halfdome_tests::command::Scratch;
use halfdome_tests::{Random, fixture};

use crate::build;

fn ffmpeg(scratch: &Scratch, input: &str, codec: &str) -> Audio {
    // FFmpeg reports the end of every SOL file as an error.
    let strictly = if input.ends_with(".sol") { "" } else { "-xerror" };
    scratch.tool("ffmpeg", &format!("-v error {strictly} -y -i {input} -c:a {codec} theirs.wav"));
    Audio::read(scratch.path("theirs.wav"))
}

/// FFmpeg takes a header of 11 bytes as mono with the old table and ignores its flags. It takes
/// 8Dh with 12 bytes as the old table and 0Dh as the new, and so differs on old stereo.
#[test]
#[ignore = "needs FFmpeg"]
fn sol_decodes_as_ffmpeg_does() {
    let scratch = Scratch::default();
    let mut random = Random(5);
    let data: Vec<u8> = (0..20_000).map(|_| random.below(256) as u8).collect();
    let pcm = [0x00, 0x10, 0x0C, 0x1C].map(|flags| ([0x8D, 12], flags, ""));
    let words = [0x0D, 0x1D].map(|flags| ([0x0D, 12], flags, ""));
    let nibbles = [
        ([0x8D, 11], 0x01, "--sol-table old"),
        ([0x8D, 12], 0x01, "--sol-table old"),
        ([0x0D, 12], 0x01, "--sol-table new"),
        ([0x0D, 12], 0x11, ""),
    ];
    for (magic, flags, options) in
        [([0x8D, 11], 0, "")].into_iter().chain(pcm).chain(words).chain(nibbles)
    {
        scratch.write("a.sol", build::sol(magic, flags, &data));
        let ours = scratch.audio("export", "a.sol", options);
        assert!(
            ours.frames.len() >= 5000 && ours == ffmpeg(&scratch, "a.sol", "pcm_s16le"),
            "{magic:02X?} with flags {flags:02X}h"
        );
    }
}

#[test]
#[ignore = "needs FFmpeg"]
fn flac_holds_what_wav_does() {
    let scratch = Scratch::default();
    for options in
        ["", "--bits 24 --rate 192000 --max-seconds 1.0001", "--rate 8000 --max-seconds 0.513"]
    {
        scratch.expect(0, "render", "demo", &format!("{options} --force -o a.flac"));
        assert!(
            ffmpeg(&scratch, "a.flac", "pcm_s24le") == scratch.audio("render", "demo", options),
            "{options}"
        );
    }
    scratch.write("a.sol", build::sol([0x8D, 11], 0, &build::sine(20, 5000)));
    scratch.expect(0, "export", "a.sol", "--force -o a.flac");
    assert!(ffmpeg(&scratch, "a.flac", "pcm_s16le") == scratch.audio("export", "a.sol", ""));
}

#[test]
#[ignore = "needs FFmpeg with libgme"]
fn an_sn76496_vgm_plays_at_the_same_pitch_and_length() {
    let scratch = Scratch::default();
    for device in ["pcjr", "tandy"] {
        scratch.expect(
            0,
            "export",
            fixture("made/agi"),
            &format!("--device {device} --force -o a.vgm"),
        );
        let theirs = ffmpeg(&scratch, "a.vgm", "pcm_s16le");
        let ours = scratch.audio("render", fixture("made/agi"), &format!("--device {device}"));
        for second in [0.0, 1.0, 2.0] {
            theirs
                .between(second, second + 0.9)
                .assert_pitch(ours.between(second, second + 0.9).pitch_hz(), 3.0);
        }
        let last_sound = |audio: &Audio| {
            audio
                .frames
                .windows(2)
                .rposition(|pair| (pair[1][0] - pair[0][0]).abs() > 0.01)
                .unwrap() as f64
                / f64::from(audio.rate_hz)
        };
        assert!(
            (last_sound(&theirs) - last_sound(&ours)).abs() < 0.05,
            "{} and {} s",
            last_sound(&theirs),
            last_sound(&ours)
        );
    }
}
