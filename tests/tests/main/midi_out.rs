//! The plugin as the driver of an outside synthesiser.

use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use serde_json::json;

use crate::build;

#[test]
fn the_upload_goes_out_paced_or_fast_and_equals_the_syx_file() {
    let scratch = Scratch::default();
    let bank = scratch.write("patch.001", build::mt32_dump());
    scratch.expect(0, "export", &bank, "-o bank.syx");
    for (fast, frames) in [("Off", 120_000..144_000), ("On", 1..2400)] {
        let mut plugin = Plugin::playing("MT-32 (preview)", 48_000);
        plugin.set("Fast Upload", fast);
        plugin.open(&bank, None);
        plugin.render(3.0, &[]);
        assert!(frames.contains(&plugin.midi_out.last().unwrap().0));
        assert_eq!(
            plugin.midi_out.iter().flat_map(|event| event.1.clone()).collect::<Vec<u8>>(),
            scratch.read("bank.syx")
        );
    }
}

#[test]
fn an_mt32_bank_is_heard_at_once_with_its_key_shift() {
    let scratch = Scratch::default();
    let mut plugin = Plugin::playing("MT-32 (preview)", 48_000);
    plugin.open(scratch.write("patch.001", build::mt32_dump()), None);
    let mut trumpet = Plugin::playing("General MIDI", 48_000);
    assert!(
        plugin.play(0.3, &[[0x90, 69, 100]])
            == trumpet.play(0.3, &[[0xC0, 56, 0], [0x90, 57, 100]])
    );
    assert_eq!(plugin.take_messages(), [[0xC0, 0, 0], [0x90, 69, 100]]);
}

#[test]
fn a_map_stands_in_front_of_every_chip() {
    let scratch = Scratch::default();
    let map = scratch.write("4.pat", build::gm_map());
    for chip in crate::instrument::CHIPS {
        let mut plugin = Plugin::playing(chip, 48_000);
        plugin.change_session(json!({"open": {"path": map, "as": "map"}}));
        assert!(
            plugin.play(0.3, &[[0xC0, 1, 0], [0x90, 45, 100]])
                == Plugin::playing(chip, 48_000).play(0.3, &[[0xC0, 40, 0], [0x90, 69, 100]]),
            "{chip}"
        );
    }
}

/// Keys that went on and never off.
pub fn hanging(messages: &[[u8; 3]]) -> Vec<[u8; 2]> {
    messages.iter().fold(Vec::new(), |mut keys, &[status, key, _]| {
        keys.retain(|&held| status >= 0xA0 || held != [status & 15, key]);
        keys.extend((status >> 4 == 9).then_some([status & 15, key]));
        keys
    })
}

#[test]
fn changing_program_map_or_device_under_a_note_leaves_none_hanging() {
    let scratch = Scratch::default();
    let map = scratch.write("4.pat", build::gm_map());
    let changes: [&dyn Fn(&mut Plugin); 3] = [
        &|plugin| plugin.set("Part 1 Program", "5"),
        &|plugin| plugin.change_session(json!({"map": null})),
        &|plugin| plugin.set("Device", "Yamaha FB-01"),
    ];
    for device in ["General MIDI", "AdLib"] {
        for change in changes {
            let mut plugin = Plugin::playing(device, 48_000);
            plugin.change_session(json!({"open": {"path": map, "as": "map"}}));
            assert!(plugin.play(0.3, &[[0xC0, 1, 0], [0x90, 45, 100]]).peak() > 0.01);
            change(&mut plugin);
            plugin.render(0.1, &[]);
            assert_eq!(
                plugin.play(2.5, &[[0x80, 45, 0]]).between(2.4, 2.5).peak(),
                0.0,
                "{device}"
            );
            assert_eq!(hanging(&plugin.take_messages()), [[0; 2]; 0], "{device}");
        }
    }
}

#[test]
fn a_clip_switches_parts_and_no_reverb_leaks_into_the_next_start() {
    let scratch = Scratch::default();
    let mut plugin = Plugin::playing("MT-32 (preview)", 48_000);
    let mut bank = build::mt32_dump();
    bank[2 + 74 + 3] = 3;
    scratch.write("game/patch.001", bank);
    scratch.write(
        "game/sound.001",
        [&[0x84, 0], &build::sci0_sound(&[0, 0x91, 60, 64, 6, 0xBF, 0x50, 3, 60, 0xFC])[..]]
            .concat(),
    );
    plugin.open(scratch.path("game"), Some("1"));
    plugin.render(3.0, &[]);
    for _ in 0..2 {
        plugin.midi_out.clear();
        plugin.transport = Some(0);
        plugin.render(0.5, &[]);
        let system: Vec<_> = plugin
            .midi_out
            .iter()
            .filter(|event| event.1[0] == 0xF0)
            .map(|event| event.1[7..event.1.len() - 2].to_vec())
            .collect();
        assert_eq!(
            system,
            [
                &[0x0D, 1, 2, 16, 16, 16, 16, 16, 16, 16][..],
                &[0x16, 100],
                &[1, 1, 1, 1],
                &[1, 3, 1, 1]
            ]
        );
    }
}

#[test]
fn what_was_sounding_before_a_new_activation_is_ended_after_it() {
    for device in ["General MIDI", "MT-32 (preview)", "Casio"] {
        let mut plugin = Plugin::playing(device, 48_000);
        plugin.play(0.1, &[[0xB1, 64, 127], [0x91, 60, 100]]);
        let mut messages = plugin.take_messages();
        assert_eq!(hanging(&messages).len(), 1, "{device}");
        plugin.activate(44_100);
        plugin.render(0.01, &[]);
        let after = plugin.take_messages();
        assert!(after.contains(&[0xB1, 64, 0]), "{device}");
        messages.extend(after);
        assert!(hanging(&messages).is_empty(), "{device}");
    }
}
