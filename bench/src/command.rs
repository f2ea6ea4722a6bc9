//! The `halfdome` command as a whole. These sections use the corpus that `HALFDOME_SHARED` names.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use halfdome_tests::command::{Scratch, binary};

use crate::timing::{child_seconds, in_turns};

const GAME: &str = "corpus/sci/betrayed-alliance-1";

fn shared(path: &str) -> Option<PathBuf> {
    let found = std::env::var_os("HALFDOME_SHARED")
        .and_then(|folder| Path::new(&folder).join(path).canonicalize().ok());
    if found.is_none() {
        println!("  skipped: HALFDOME_SHARED does not name a folder that has {path}");
    }
    found
}

fn halfdome(scratch: &Scratch, verb: &str, source: &Path, options: &str) -> Command {
    let mut command = Command::new(binary());
    command.current_dir(scratch.path("")).arg(verb).arg(source).args(options.split_whitespace());
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn wall_seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    assert!(command.status().unwrap().success(), "{command:?}");
    start.elapsed().as_secs_f64()
}

/// The high-water mark that the kernel keeps, read until the process ends.
fn peak_megabytes(command: &mut Command) -> f64 {
    let mut child = command.spawn().unwrap();
    let mut kilobytes = 0.0;
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let field = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        kilobytes = field.unwrap_or(kilobytes);
        std::thread::sleep(Duration::from_micros(200));
    }
    assert!(child.wait().unwrap().success(), "{command:?}");
    kilobytes * 1024.0 / 1e6
}

/// The length of a 16-bit stereo WAV file at 44.1 kHz.
fn wav_seconds(scratch: &Scratch) -> f64 {
    std::fs::metadata(scratch.path("out.wav")).unwrap().len() as f64 / (4.0 * 44_100.0)
}

pub fn against_scummvm() {
    /// Runs the recorder, then prints the CPU time of its child, which is ScummVM alone.
    const CHILD_TIME: &str = "import atexit, resource, runpy, sys
atexit.register(lambda: print(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])))
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name='__main__')";
    let (Some(game), Some(recorder)) = (shared(GAME), shared("tools/record-reference")) else {
        return;
    };
    let scratch = Scratch::default();
    let ours = || {
        let mut render = halfdome(
            &scratch,
            "render",
            &game,
            "--sound 25 --device adlib --rate 44100 --bits 16 --force -o out.wav",
        );
        child_seconds(|| _ = wall_seconds(&mut render)) / wav_seconds(&scratch)
    };
    let record = |core: &str, seconds: u32| {
        let options =
            format!("25 --device adlib --seconds {seconds} --set opl_driver={core} -o out.wav");
        let output = Command::new("python3")
            .current_dir(scratch.path(""))
            .args(["-c", CHILD_TIME])
            .args([&recorder, &game])
            .args(options.split(' '))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        (
            String::from_utf8_lossy(&output.stdout).trim().parse::<f64>().unwrap(),
            wav_seconds(&scratch),
        )
    };
    // A recording of one second stands for the start-up.
    let scummvm = |core: &str| {
        let start_up = record(core, 1);
        let whole = record(core, 60);
        (whole.0 - start_up.0) / (whole.1 - start_up.1)
    };
    let cost =
        in_turns(
            5,
            3,
            |index| if index == 0 { ours() } else { scummvm(["nuked", "db"][index - 1]) },
        );
    println!("  {:.0} times real time, with start-up and writing the file", 1.0 / cost[0]);
    println!("  {:.2} times as fast as ScummVM's nuked core", cost[1] / cost[0]);
    println!("  {:.2} times as fast as its db core", cost[2] / cost[0]);
}

pub fn two_cores() {
    let (Some(game), scratch) = (shared(GAME), Scratch::default()) else { return };
    let seconds = in_turns(3, 2, |index| {
        _ = std::fs::remove_dir_all(scratch.path("out"));
        let mut render = halfdome(&scratch, "render", &game, "--all --device adlib -o out");
        wall_seconds(render.env("RAYON_NUM_THREADS", (index + 1).to_string()))
    });
    println!(
        "  render --all is {:.2} times as fast on two cores as on one",
        seconds[0] / seconds[1]
    );
}

pub fn one_hour() {
    let (Some(game), scratch) = (shared(GAME), Scratch::default()) else { return };
    let options = "--sound 25 --device adlib --rate 44100 --bits 16 --loops 1000 --max-seconds 3600 -o out.wav";
    let megabytes = peak_megabytes(&mut halfdome(&scratch, "render", &game, options));
    println!("  {megabytes:.1} MB at the peak, for {:.0} minutes", wav_seconds(&scratch) / 60.0);
}

pub fn scanning() {
    let Some(game) = shared(GAME) else { return };
    for games in [1, 10, 100] {
        let scratch = Scratch::default();
        for copy in (0..games).map(|number| scratch.path(&format!("games/{number}"))) {
            std::fs::create_dir_all(&copy).unwrap();
            for file in game.read_dir().unwrap().flatten().filter(|file| file.path().is_file()) {
                std::fs::copy(file.path(), copy.join(file.file_name())).unwrap();
            }
        }
        let mut list = halfdome(&scratch, "list", Path::new("games"), "");
        let milliseconds = 1e3 * in_turns(5, 1, |_| wall_seconds(&mut list))[0];
        println!("  list of {games:3}: {milliseconds:.0} ms, {:.1} MB", peak_megabytes(&mut list));
    }
}
