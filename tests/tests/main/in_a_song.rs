//! The plugin against a host's song: tempo, bars, pads, and what the host is told of it.

use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::voice_info::PluginVoiceInfo;
use halfdome_tests::command::Scratch;
use halfdome_tests::fixture;
use halfdome_tests::host::{Plugin, STEREO};
use serde_json::json;

use crate::build;
use crate::clips::two_notes;

/// Its notes are a beat apart, and the second beat is its loop.
fn rolling_at(beats_per_minute: f64) -> Plugin {
    let mut plugin = two_notes();
    plugin.change_session(json!({"beat": {"beats_per_minute": 120.0, "downbeat_seconds": 0.0}}));
    plugin.block_frames = 480;
    plugin.beats_per_minute = Some(beats_per_minute);
    plugin.transport = Some(0);
    plugin
}

/// The millisecond and the key of each note that has been sent.
fn notes(plugin: &mut Plugin) -> Vec<(usize, u8)> {
    let note_ons = plugin.midi_out.drain(..).filter(|(_, bytes)| bytes[0] >> 4 == 9);
    note_ons.map(|(frame, bytes)| ((frame + 24) / 48, bytes[1])).collect()
}

#[test]
fn a_clips_beats_lie_on_the_songs_through_a_change_of_tempo() {
    let mut plugin = rolling_at(60.0);
    plugin.set("Clip Loops", "On");
    let slow = plugin.render(1.5, &[]);
    plugin.beats_per_minute = Some(150.0);
    plugin.render(0.7, &[]);
    assert_eq!(notes(&mut plugin), [(0, 69), (1000, 81), (1700, 81), (2100, 81)]);
    slow.between(0.0, 1.0).assert_pitch(437.7, 3.0);
}

#[test]
fn a_clip_keeps_its_speed_if_asked_and_in_a_project_of_version_1() {
    let mut plugin = rolling_at(60.0);
    plugin.set("Clip Follows Tempo", "Off");
    plugin.render(1.2, &[]);
    assert_eq!(notes(&mut plugin), [(0, 69), (500, 81)]);

    let mut old = Plugin::new(STEREO);
    assert!(old.load(&std::fs::read(fixture("state-v1.bin")).unwrap()));
    assert_eq!(old.text("Clip Follows Tempo"), "Off");
}

#[test]
fn a_clip_starts_at_its_bar_and_beat_and_in_its_key() {
    for (follows, second_ms) in [("On", 3600), ("Off", 3500)] {
        let mut plugin = rolling_at(100.0);
        plugin.set("Clip Follows Tempo", follows);
        plugin.set("Clip Start Bar", "2");
        plugin.set("Clip Start Beat", "2");
        plugin.set("Clip Transpose", "-12");
        let audio = plugin.render(4.0, &[]);
        assert_eq!(notes(&mut plugin), [(3000, 57), (second_ms, 69)]);
        audio.between(3.0, 3.5).assert_pitch(437.7 / 2.0, 3.0);
    }
}

#[test]
fn a_region_loops_and_is_saved() {
    let mut plugin = rolling_at(120.0);
    plugin.change_session(json!({"region": {"start": 0.25, "end": 0.625}}));
    plugin.set("Clip Follows Tempo", "Off");
    plugin.set("Clip Loops", "On");
    plugin.render(0.7, &[]);
    assert_eq!(notes(&mut plugin), [(0, 69), (250, 81), (375, 69), (625, 81)]);
    assert_eq!(plugin.session()["region"], json!({"start": 0.25, "end": 0.625}));
}

fn with_pads(mode: &str) -> Plugin {
    let scratch = Scratch::default();
    scratch.write_all("game", &build::small_game());
    let mut plugin = Plugin::playing("AdLib", 48_000);
    plugin.change_session(json!({"open": {"path": scratch.path("game"), "as": "pads"}}));
    let mut pads = plugin.session()["pads"].clone();
    pads[0]["mode"] = mode.into();
    pads[0]["beat"] = json!(null);
    plugin.change_session(json!({"pads": pads}));
    plugin
}

#[test]
fn a_key_launches_a_sound_once_while_held_or_looped() {
    let tap = [(0, [0x90, 36, 100]), (52_800, [0x80, 36, 0])];
    for (mode, count) in [("once", 2), ("held", 3), ("looped", 4)] {
        let mut plugin = with_pads(mode);
        plugin.render(1.9, &tap).between(0.0, 0.5).assert_pitch(437.7, 3.0);
        assert_eq!(notes(&mut plugin), [(0, 69), (500, 81), (1000, 81), (1500, 81)][..count]);
    }
}

#[test]
fn a_launch_waits_for_the_beat_or_the_bar() {
    for (grid, ms) in [("At once", 100), ("Next beat", 500), ("Next bar", 2000)] {
        let mut plugin = with_pads("once");
        plugin.set("Pad Launch", grid);
        plugin.beats_per_minute = Some(120.0);
        plugin.transport = Some(0);
        plugin.render(2.1, &[(4800, [0x90, 36, 100])]);
        assert_eq!(notes(&mut plugin)[0], (ms, 69));
    }
}

#[test]
fn a_program_reads_as_its_name_and_takes_one() {
    let mut plugin = Plugin::new(STEREO);
    for (typed, shown) in
        [("ocarina", "79 Ocarina"), ("Tub", "14 Tubular Bells"), ("40", "40 Violin")]
    {
        plugin.set("Part 1 Program", typed);
        assert_eq!(plugin.text("Part 1 Program"), shown);
    }
}

#[test]
fn a_mono_host_gets_the_mean_of_both_sides() {
    let mut mono = Plugin::new(STEREO);
    mono.choose_mono();
    mono.set("Device", "Amiga");
    mono.activate(48_000);
    let chord = [[0x90, 60, 100], [0x90, 67, 100]];
    let stereo = Plugin::playing("Amiga", 48_000).play(0.2, &chord);
    let mean = stereo.frames.iter().map(|[left, right]| (left + right) / 2.0);
    assert!(stereo.side(0) != stereo.side(1));
    assert!(mono.play(0.2, &chord).frames.iter().map(|frame| frame[0]).eq(mean));
}

#[test]
fn a_clap_host_is_given_pages_and_the_voice_count() {
    let mut plugin = Plugin::playing("AdLib", 48_000);
    let handle = plugin.instance.plugin_handle();
    let voices = handle.get_extension::<PluginVoiceInfo>().unwrap().get(&handle).unwrap();
    assert_eq!(voices.voice_capacity, 64);

    let pages = handle.get_extension::<PluginRemoteControls>().unwrap();
    let mut buffer = RemoteControlsPageBuffer::new();
    assert_eq!(pages.count(&handle), 25);
    for index in 0..9 {
        assert!(
            pages.get(&handle, index, &mut buffer).unwrap().param_ids.iter().all(Option::is_some)
        );
    }
}

#[test]
fn renderings_have_tags_a_loop_and_a_playlist() {
    let scratch = Scratch::default();
    scratch.write_all("quest", &build::small_game());
    scratch.expect(0, "render", "quest", "--all --device adlib --rate 48000 --loops 3 -o out");
    let playlist = String::from_utf8(scratch.read("out/playlist.m3u8")).unwrap();
    assert!(playlist.lines().filter(|line| !line.starts_with('#')).eq(["1.wav", "2.wav"]));

    let wav = scratch.read("out/1.wav");
    let find = |bytes: &[u8], wanted: &[u8]| {
        bytes.windows(wanted.len()).rposition(|bytes| bytes == wanted)
    };
    let sampler = &wav[find(&wav, b"smpl").unwrap() + 8..];
    let [first, last] =
        [44, 48].map(|at| u32::from_le_bytes(sampler[at..at + 4].try_into().unwrap()));
    assert_eq!((last + 1 - first, first), (24_000, 72_000));

    scratch.expect(0, "render", "quest", "--sound 1 --device adlib -o 1.flac");
    scratch.expect(0, "export", "quest", "--sound 1 --device adlib -o 1.vgm");
    assert!(find(&wav, b"IPRD\x06\0\0\0quest\0").is_some());
    assert!(find(&scratch.read("1.flac"), b"ALBUM=quest").is_some());
    assert!(find(&scratch.read("1.vgm"), b"q\0u\0e\0s\0t\0\0\0\0\0A\0d\0L\0i\0b\0").is_some());
}

#[test]
fn a_region_turns_on_the_same_frame_whatever_the_blocks() {
    use halfdome_core::{Device, Engine, Game, Settings};

    let demo = Game::demo();
    let mut rack = demo.rack();
    rack.clip = Some(demo.sound(&demo.sounds()[0], None).unwrap());
    for speed in [1.0, 0.83, 1.7] {
        let [small, large] = [37, 1000].map(|block_frames| {
            let mut engine =
                Engine::new(&rack, &Settings::new(Device::AdLib), 48_000, false).unwrap();
            engine.set_clip_region(Some(0.51..0.777));
            engine.set_clip_passes(u32::MAX);
            engine.set_clip_speed(speed);
            engine.start_clip(0);
            let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 60_000]);
            for (left, right) in left.chunks_mut(block_frames).zip(right.chunks_mut(block_frames)) {
                engine.render(left, right);
            }
            left
        });
        assert!(small == large && small[50_000..].iter().any(|&level| level > 0.01), "{speed}");
    }
}
