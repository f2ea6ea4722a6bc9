//! The two MIDI modules that can be heard as themselves.

use std::hint::black_box;
use std::process::{Command, Stdio};

use halfdome_core::internals::{made_up_roms, roms_of};
use halfdome_core::{Device, Engine, Rack, Settings};
use halfdome_tests::command::{Scratch, binary};
use moont::{Frame, Synth, cm32l};

use crate::timing::{child_seconds, in_turns, thread_seconds};

const SECONDS: usize = 5;

/// Four keys on each of eight parts, each a sawtooth of one partial.
fn all_partials() -> impl Iterator<Item = [u8; 3]> {
    let notes =
        |channel: u8| (0..4).map(move |index| [0x90 | channel, 40 + 5 * channel + index, 60]);
    (1..=8).flat_map(move |channel| [[0xC0 | channel, 1, 0]].into_iter().chain(notes(channel)))
}

pub fn mt32() {
    let (_, control, pcm) = made_up_roms().next().unwrap();
    let mut rack = Rack::default();
    rack.roms = roms_of(control.clone(), pcm.clone());
    let ours = |is_busy: bool| {
        let mut engine = Engine::new(&rack, &Settings::new(Device::Mt32), 48_000, false).unwrap();
        for message in all_partials().filter(|_| is_busy) {
            engine.send(message);
        }
        let [mut left, mut right] = [[0.0; 480]; 2];
        thread_seconds(|| {
            (0..100 * SECONDS).for_each(|_| engine.render(black_box(&mut left), &mut right))
        })
    };
    let bare = || {
        let mut synth = Box::new(cm32l::Device::new(cm32l::Rom::new(&control, &pcm).unwrap()));
        for [status, first, second] in all_partials() {
            synth.play_msg(u32::from_le_bytes([status, first, second, 0]));
        }
        let mut frames = [Frame::default(); 320];
        thread_seconds(|| (0..100 * SECONDS).for_each(|_| synth.render(black_box(&mut frames))))
    };
    let seconds = in_turns(15, 3, |index| if index == 2 { bare() } else { ours(index == 0) });
    println!("  32 partials: {:.1} times real time", SECONDS as f64 / seconds[0]);
    println!(
        "  our share of that, beside moont alone: {:.1} %",
        100.0 * (1.0 - seconds[2] / seconds[0])
    );
    println!("  silent: {:.4} % of a core", 100.0 * seconds[1] / SECONDS as f64);
}

/// Both have their reverb and chorus on, and write a file at 44.1 kHz.
pub fn soundfont() {
    const FONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
    if Command::new("fluidsynth").arg("--version").output().is_err()
        || !std::path::Path::new(FONT).exists()
    {
        return println!("  skipped: it needs Debian's fluidsynth and timgm6mb-soundfont");
    }
    let scratch = Scratch::default();
    scratch.expect(0, "export", "demo", "--device gm --loops 4 -o song.mid");
    let commands = [
        (binary(), format!("render song.mid --device gm --soundfont {FONT} --force -o out.wav")),
        ("fluidsynth".into(), format!("-ni -r 44100 -R 1 -C 1 -F out.wav {FONT} song.mid")),
    ];
    let costs = in_turns(7, 2, |index| {
        let (program, options) = &commands[index];
        let mut command = Command::new(program);
        command
            .current_dir(scratch.path(""))
            .args(options.split(' '))
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let seconds = child_seconds(|| assert!(command.status().unwrap().success()));
        seconds / (scratch.path("out.wav").metadata().unwrap().len() as f64 / (4.0 * 44_100.0))
    });
    println!("  {:.0} times real time", 1.0 / costs[0]);
    println!("  {:.2} times as fast as fluidsynth", costs[1] / costs[0]);
}
