//! The clip in the plugin.

use halfdome_tests::audio::Audio;
use halfdome_tests::command::Scratch;
use halfdome_tests::fixture;
use halfdome_tests::host::{MULTI, Plugin};

use crate::build;

/// Half the last bit of a 24-bit file.
const ROUNDING: f32 = 1.2e-7;
/// Sierra's A4 and A5 on the AdLib.
const FIRST_HZ: f64 = 437.7;
const SECOND_HZ: f64 = 875.4;

pub fn two_notes() -> Plugin {
    let scratch = Scratch::default();
    let mut plugin = Plugin::playing("AdLib", 48_000);
    scratch.write_all("game", &build::small_game());
    plugin.open(scratch.path("game"), Some("1"));
    plugin
}

#[test]
fn a_bounce_equals_the_render() {
    let cases = [
        ("sci0-early-pc", "2", "AdLib", "adlib"),
        ("sci1-amiga", "2", "Amiga", "amiga"),
        ("sci0-mac", "1", "Macintosh", "mac"),
        ("agi", "1", "Tandy 1000", "tandy"),
        ("sci1-amiga", "2", "General MIDI", "gm"),
    ];
    for (game, sound, label, device) in cases {
        let game = fixture("made").join(game);
        let mut plugin = Plugin::playing(label, 44_100);
        let rendered = Scratch::default().audio(
            "render",
            &game,
            &format!("--sound {sound} --device {device} --bits 24"),
        );
        plugin.open(&game, Some(sound));
        plugin.transport = Some(0);
        let bounced = plugin.render(rendered.seconds(), &[]);
        assert!(
            rendered.peak() > 0.05 && bounced.difference(&rendered) <= ROUNDING,
            "{device}: {}",
            bounced.difference(&rendered)
        );
    }
}

#[test]
fn it_starts_stops_and_seeks_with_the_host() {
    let mut plugin = two_notes();
    assert_eq!(plugin.render(0.2, &[]).peak(), 0.0);
    plugin.transport = Some(-4800);
    let counted_in = plugin.render(0.4, &[]);
    assert_eq!(
        counted_in.frames.iter().position(|frame| frame[0] != 0.0).map(|first| first / 8),
        Some(600)
    );
    counted_in.assert_pitch(FIRST_HZ, 3.0);

    // Into the first note: it sounds, and the second is on time with its voice and program.
    plugin.transport = Some(19_200);
    let after_seek = plugin.render(0.5, &[]);
    after_seek.between(0.006, 0.1).assert_pitch(FIRST_HZ, 6.0);
    after_seek.between(0.1, 0.5).assert_pitch(SECOND_HZ, 3.0);
    plugin.transport = None;
    assert_eq!(plugin.render(0.2, &[]).between(0.006, 1.0).peak(), 0.0);
}

#[test]
fn it_follows_a_cycle_that_wraps_inside_a_block() {
    let mut plugin = two_notes();
    plugin.transport = Some(0);
    plugin.cycle = Some((0, 36_000));
    let audio = plugin.render(2.25, &[]);
    assert!(audio.between(0.76, 1.5).difference(&audio.between(0.01, 0.75)) < 1e-3);
    audio.between(1.5, 2.0).assert_pitch(FIRST_HZ, 3.0);
}

#[test]
fn it_loops_from_its_loop_point_only_if_asked() {
    let [once, looped] = ["Off", "On"].map(|switch| {
        let mut plugin = two_notes();
        plugin.set("Clip Loops", switch);
        plugin.transport = Some(48_000 * 100);
        plugin.render(1.0, &[])
    });
    assert_eq!(once.peak(), 0.0);
    looped.assert_pitch(SECOND_HZ, 3.0);
}

#[test]
fn live_notes_play_on_top_and_mute_and_solo_take_parts_out() {
    let play = |switch: &str, messages: &[[u8; 3]]| {
        let mut plugin = two_notes();
        plugin.set(switch, "On");
        plugin.transport = Some(0);
        plugin.play(1.0, messages)
    };
    play("Part 2 Mute", &[[0x90, 57, 127]]).between(0.0, 0.5).assert_pitch(220.0, 3.0);
    let soloed = play("Part 3 Solo", &[[0x90, 57, 127]]);
    assert_eq!(soloed.between(0.0, 0.49).peak(), 0.0);
    soloed.assert_pitch(SECOND_HZ, 3.0);
}

#[test]
fn its_notes_go_out_and_a_recording_of_them_sounds_the_same() {
    let mut plugin = two_notes();
    plugin.transport = Some(0);
    let direct = plugin.render(0.75, &[]);
    plugin.transport = None;
    plugin.render(0.1, &[]);
    let recorded: Vec<(usize, [u8; 3])> = plugin
        .midi_out
        .iter()
        .map(|(frame, bytes)| (*frame, bytes[..].try_into().unwrap()))
        .collect();
    let notes: Vec<_> = recorded.iter().filter(|event| event.1[0] < 0xA0).copied().collect();
    assert_eq!(
        notes,
        [
            (0, [0x91, 69, 127]),
            (24_000, [0x81, 69, 0]),
            (24_000, [0x92, 81, 127]),
            (36_000, [0x82, 81, 0])
        ]
    );
    assert!(two_notes().render(0.75, &recorded) == direct);
}

#[test]
fn multi_gives_each_part_an_output_and_they_sum_to_the_mix() {
    // The OPL2's DAC rounds the mix to ten bits; Paula has no such stage.
    for (device, game, rounding) in
        [("AdLib", "sci0-early-pc", 0.002), ("Amiga", "sci0-amiga", 1e-4)]
    {
        let mut plugin = Plugin::new(MULTI);
        plugin.set("Device", device);
        plugin.open(fixture("made").join(game), Some("2"));
        plugin.activate(48_000);
        plugin.transport = Some(0);
        let outputs = plugin.render_all(2.0, &[]);
        let mut sum = Audio::default();
        assert_eq!(
            (1..=16).filter(|&part| outputs[part].peak() > 0.01).collect::<Vec<_>>(),
            [2, 3, 4, 5]
        );
        for part in outputs[1..].iter() {
            sum.add(part);
        }
        assert!(
            sum.difference(&outputs[0]) < rounding,
            "{device}: {}",
            sum.difference(&outputs[0])
        );
    }
}
