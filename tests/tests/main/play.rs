//! `halfdome play`, on a sound server of the test's own.

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use halfdome_tests::audio::Audio;
use halfdome_tests::command::{Scratch, binary};

use crate::album::with_game;

/// It finds no sound system but what the test sets up.
fn command(scratch: &Scratch, program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(scratch.path(""))
        .env("HOME", scratch.path(""))
        .env("XDG_RUNTIME_DIR", scratch.path(""));
    command
        .env("HALFDOME_CONFIG_DIR", scratch.path(".config"))
        .env("ALSA_CONFIG_PATH", scratch.path("alsa.conf"));
    command.env("PULSE_SERVER", format!("unix:{}", scratch.path("socket").display()));
    command
}

/// Presses each key after half a second more. Returns its exit code and what it said.
fn play(scratch: &Scratch, arguments: &[&str], keys: &str) -> (i32, String) {
    let mut command = command(scratch, binary());
    let mut child = command
        .arg("play")
        .args(arguments)
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    for key in keys.bytes() {
        std::thread::sleep(Duration::from_millis(500));
        child.stdin.as_mut().unwrap().write_all(&[key]).unwrap();
    }
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8_lossy(&output.stderr).into())
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

fn server(scratch: &Scratch) -> Running {
    let socket = format!(
        "module-native-protocol-unix auth-anonymous=1 socket={}",
        scratch.path("socket").display()
    );
    let mut command = command(scratch, "pulseaudio");
    command.args([
        "-n",
        "--exit-idle-time=-1",
        "-L",
        "module-null-sink rate=44100 norewinds=1",
        "-L",
        &socket,
    ]);
    let running = Running(command.stderr(Stdio::null()).spawn().unwrap());
    let is_up = |_| {
        std::thread::sleep(Duration::from_millis(100));
        scratch.path("socket").exists()
    };
    assert!((0..200).any(is_up));
    running
}

#[test]
fn with_no_sound_system_the_error_says_so() {
    let (code, said) = play(&Scratch::default(), &["demo"], "");
    assert!(code == 1 && said.starts_with("error: there is no sound system to play on"), "{said}");
}

#[test]
#[ignore = "needs PulseAudio"]
fn the_servers_output_has_the_sounds_notes() {
    let scratch = with_game();
    let _server = server(&scratch);
    let mut recording = command(&scratch, "parec");
    recording.args([
        "--device=null.monitor",
        "--format=float32le",
        "--rate=44100",
        "--latency-msec=20",
    ]);
    let recorder = Running(
        recording.stdout(std::fs::File::create(scratch.path("heard")).unwrap()).spawn().unwrap(),
    );
    std::thread::sleep(Duration::from_secs(1));
    assert_eq!(play(&scratch, &["game", "--sound", "2"], ""), (0, "game 2 on adlib\n".into()));
    std::thread::sleep(Duration::from_secs(1));
    drop(recorder);

    let samples: Vec<f32> =
        scratch.read("heard").as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let frames =
        samples.as_chunks::<2>().0.iter().copied().skip_while(|frame| frame[0].abs() < 0.001);
    let heard = Audio { rate_hz: 44_100, frames: frames.collect() };
    let rendered = scratch.audio("render", "game", "--sound 2");
    for start in [0.1, 0.6] {
        let [heard, rendered] = [&heard, &rendered].map(|audio| audio.between(start, start + 0.3));
        heard.assert_pitch(rendered.pitch_hz(), 1.0);
        assert!((heard.level_db() - rendered.level_db()).abs() < 0.2);
    }
}

#[test]
#[ignore = "needs PulseAudio"]
fn the_keys_step_through_a_game_and_change_machine_in_place() {
    let scratch = with_game();
    let _server = server(&scratch);
    let (code, said) =
        play(&scratch, &["game", "--music", "--loops", "9", "--match-loudness"], "np  mq");
    let lines: Vec<&str> = said.lines().filter(|line| !line.starts_with("notice")).collect();
    assert_eq!(
        (code, &lines[..3]),
        (0, &["game 1 on adlib", "game 3 on adlib", "game 1 on adlib"][..]),
        "{said}"
    );
    assert!(
        lines[3].starts_with("game 1 on sbpro, from 0:0") && lines[3].contains("matched by"),
        "{said}"
    );

    for (source, first) in
        [("Four-op koto", "Four-op koto on fb01"), ("patch.003", "patch.003 0 on adlib")]
    {
        scratch.write("patch.003", crate::build::sine_bank());
        let (code, said) = play(&scratch, &[source], "q");
        assert!(code == 0 && said.starts_with(first), "{said}");
    }
}

#[test]
#[ignore = "needs ALSA's library"]
fn without_a_server_it_plays_through_alsa() {
    let scratch = with_game();
    scratch
        .write("alsa.conf", r#"pcm.default { type file; file "heard"; slave.pcm { type null } }"#);
    assert_eq!(play(&scratch, &["game", "--sound", "2"], "").0, 0);
    let samples: Vec<f32> =
        scratch.read("heard").as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let heard = Audio { rate_hz: 44_100, frames: samples.as_chunks().0.to_vec() };
    assert!(
        heard
            .between(0.0, 1.0)
            .difference(&scratch.audio("render", "game", "--sound 2").between(0.0, 1.0))
            < 1e-4
    );
}
