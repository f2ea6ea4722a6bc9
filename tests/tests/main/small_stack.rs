//! Hosts give their audio threads small stacks, and Ardour activates plugins on one.

use halfdome_core::internals::made_up_roms;
use halfdome_core::{Device, FactoryPreset, Game};
use halfdome_tests::Random;
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use serde_json::json;

const STACK_BYTES: usize = 96 << 10;

fn on_a_small_stack(play: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(play).unwrap().join().unwrap();
}

#[test]
#[ignore = "needs the optimised bundle, in HALFDOME_BUNDLE"]
fn every_device_starts_loads_seeks_and_plays_on_a_small_stack() {
    let scratch = Scratch::default();
    let (_, control, pcm) = made_up_roms().next().unwrap();
    scratch.write("roms/control", control);
    scratch.write("roms/pcm", pcm);
    let demo = Game::demo();
    let mut prepared = Plugin::playing("AdLib", 48_000);
    prepared.change_session(json!({"clip": demo.sound(&demo.sounds()[0], None).unwrap()}));
    prepared.change_session(json!({"open": {"path": scratch.path("roms"), "as": "roms"}}));

    for device in Device::ALL {
        prepared.set_device(device.label());
        prepared.render(0.01, &[]);
        let state = prepared.save();
        let play = move || {
            let mut plugin = Plugin::playing(device.label(), 48_000);
            let mut random = Random(1984);
            for round in 0..3 {
                assert!(plugin.load(&state));
                plugin.transport = Some(round * 100_000);
                let midi: Vec<_> = (0..100).map(|index| (40 * index, random.midi())).collect();
                let peak = plugin.render(0.2, &midi).peak();
                assert!(peak > 0.0 || !device.makes_audio(), "{device}");
                plugin.set("Chips", "4");
                plugin.render(0.1, &midi[..50]);
            }
        };
        on_a_small_stack(play);
    }
}

#[test]
#[ignore = "needs the optimised bundle, in HALFDOME_BUNDLE"]
fn every_preset_loads_plays_and_resets_on_a_small_stack() {
    let mut prepared = Plugin::playing("AdLib", 48_000);
    for name in FactoryPreset::all().iter().map(FactoryPreset::name) {
        prepared.change_session(json!({"open": {"preset": name, "part": 1}}));
        let state = prepared.save();
        on_a_small_stack(move || {
            let mut plugin = Plugin::playing("AdLib", 48_000);
            assert!(plugin.load(&state));
            plugin.reset();
            assert!(plugin.play(0.3, &[[0x90, 38, 100], [0x90, 60, 100]]).peak() > 0.0, "{name}");
        });
    }
}
