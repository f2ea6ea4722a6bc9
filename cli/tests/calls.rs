//! How the command answers right and wrong calls.

use std::process::{Command, Output};

fn halfdome(arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_halfdome"))
        .args(arguments.split_whitespace())
        .output()
        .unwrap()
}

#[test]
fn a_wrong_call_exits_with_2() {
    let calls = [
        "",
        "render demo",
        "render demo -o a.mp3",
        "render demo --device sid -o a.wav",
        "render demo --rate 5 -o a.wav",
        "render demo --all --sound 1 -o a",
        "export demo -o a.txt",
        "render demo --max-seconds NaN -o a.wav",
    ];
    for call in calls {
        let output = halfdome(call);
        assert_eq!((output.status.code(), output.stderr.is_empty()), (Some(2), false), "{call}");
    }
}

#[test]
fn a_failure_exits_with_1_and_names_the_file() {
    let output = halfdome("list no-such-game");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).starts_with("error: no-such-game: "));
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            String::from_utf8_lossy(&halfdome(&format!("completions {shell}")).stdout)
                .contains("soundfont"),
            "{shell}"
        );
    }
}
