//! A note's end goes where its start went, whatever has changed since.

use std::collections::BTreeSet;

use halfdome_core::{Bank, Edit, EditCommand, Subject, Waveform};
use halfdome_core::{Device, Game, LaunchMode, NoteAction, NoteAddress, Pad, Rack, Settings};
use halfdome_tests::Random;
use halfdome_tests::audio::key_hz;
use halfdome_tests::host::Plugin;

use crate::build;
use crate::rig::{OCARINA, RATE_HZ, Rig, polyphonic};

const MODULES: [Device; 4] = [Device::Mt32, Device::Gm, Device::Fb01, Device::Casio];
const GS_DRUMS_ON_1: [u8; 11] = [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x15, 1, 0x19, 0xF7];
const GM_RESET: [u8; 6] = [0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7];

/// The keys and pedals that a synthesiser would still hold. All Notes Off lifts no pedal.
fn left_down(sent: impl IntoIterator<Item = [u8; 3]>) -> BTreeSet<(u8, &'static str, u8)> {
    let mut down = BTreeSet::new();
    for [status, number, value] in sent {
        let kind = match (status >> 4, number) {
            (8 | 9, _) => "key",
            (0xB, 64 | 66) => "pedal",
            _ => continue,
        };
        down.remove(&(status & 15, kind, number));
        if value > 0 && status >> 4 != 8 {
            down.insert((status & 15, kind, number));
        }
    }
    down
}

fn sent(rig: &mut Rig) -> Vec<[u8; 3]> {
    let message = |(_, event)| match event {
        halfdome_core::MidiEvent::Message(bytes) => Some(bytes),
        _ => None,
    };
    rig.engine.midi_out().filter_map(message).collect()
}

#[test]
fn nothing_is_left_down_on_the_output() {
    type Ending = fn(&mut Rig);
    let endings: [(&str, Ending); 5] = [
        ("another device", |rig| _ = rig.set(|settings| settings.device = Device::AdLib)),
        ("a reset", |rig| rig.engine.reset()),
        ("a GM reset", |rig| _ = rig.sysex(&GM_RESET)),
        ("mute", |rig| _ = rig.set(|settings| settings.parts[15].solo = true)),
        ("controllers 121 and 123", |rig| {
            for status in 0xB0..0xB3 {
                rig.send([status, 121, 0]).send([status, 123, 0]);
            }
        }),
    ];
    for device in MODULES {
        for (seed, (what, end)) in (1..).zip(endings.iter().cycle().take(50)) {
            let mut random = Random(seed);
            let mut rig = Rig::new(device);
            rig.press(60);
            for _ in 0..40 {
                let [channel, key] = [3, 6].map(|count| random.below(count) as u8);
                match random.below(12) {
                    0..5 => rig.send([0x90 | channel, 60 + key, 100]),
                    5..7 => rig.send([0x80 | channel, 60 + key, 0]),
                    7 | 8 => rig.send([0xB0 | channel, 64, 25 * key]),
                    9 | 10 => rig.send([0xB0 | channel, 66, 25 * key]),
                    _ => rig.sysex(&GS_DRUMS_ON_1),
                };
            }
            end(&mut rig);
            assert_eq!(left_down(sent(&mut rig)), [].into(), "{device}, {what}, seed {seed}");
        }
    }
}

#[test]
fn a_load_leaves_no_pedal_down_that_was_lifted_after_it() {
    let mut plugin = Plugin::playing("General MIDI", RATE_HZ);
    plugin.play(0.1, &[[0x90, 60, 100], [0xB0, 66, 127], [0x80, 60, 0]]);
    let state = plugin.save();
    plugin.load(&state);
    plugin.render(0.1, &[]);
    let messages = plugin.take_messages();
    assert!(messages.contains(&[0xB0, 66, 127]));
    assert_eq!(left_down(messages), [].into());
}

#[test]
fn a_part_that_becomes_drums_ends_its_note_where_it_began() {
    for device in MODULES {
        let mut rig = Rig::new(device);
        rig.press(60).sysex(&GS_DRUMS_ON_1).lift(60);
        assert_eq!(left_down(sent(&mut rig)), [].into(), "{device}");
    }
}

#[test]
fn a_held_pad_ends_however_its_note_is_named() {
    let demo = Game::demo();
    let mut pad = Pad::new(demo.sound(&demo.sounds()[0], None).unwrap());
    pad.mode = LaunchMode::Held;
    let mut rack = Rack::default();
    rack.pads.push(pad);
    let mut settings = Settings::new(Device::AdLib);
    settings.launching.part = 0;

    let endings: [fn(&mut Rig); 3] = [
        |rig| _ = rig.note(7, None, NoteAction::Off),
        |rig| rig.engine.send_note(NoteAddress::default(), NoteAction::Off),
        |rig| _ = rig.set(|settings| settings.launching.part = 5).lift(36),
    ];
    for (index, end) in endings.into_iter().enumerate() {
        let mut rig = Rig::on(&rack, settings);
        assert!(rig.note(7, Some(36), NoteAction::On(100)).hear(1.0).peak() > 0.02);
        end(&mut rig);
        assert!(rig.wait(3.0).hear(1.0).level_db() < -70.0, "ending {index}");
    }
}

#[test]
fn a_looped_sample_on_a_drum_key_ends() {
    let waveform = Waveform::parse(&build::looped_wave(16, 69)).unwrap();
    let load = Edit::Sample(EditCommand::LoadSample, waveform);
    for device in [Device::Amiga, Device::Mac, Device::Iigs] {
        let drum = Subject { program: None, key: 38 };
        let mut rack = Rack::default();
        rack.insert(Bank::built_in(device).unwrap().edited(drum, &load).unwrap().bank);
        let mut rig = Rig::on(&rack, Settings::new(device));
        rig.hit(38, 127).hear(0.1).assert_pitch(440.0, 20.0);
        assert!(rig.wait(1.0).hear(0.2).level_db() < -70.0, "{device}");
    }
}

#[test]
fn a_channel_joins_an_mpe_zone_unbent() {
    let joinings: [fn(&mut Rig); 2] =
        [|rig| _ = rig.rpn(6, 15), |rig| _ = rig.set(|settings| settings.expression.mpe = true)];
    for device in polyphonic() {
        for join in joinings {
            let mut rig = Rig::new(device);
            rig.program(OCARINA).send([0xE1, 127, 127]);
            join(&mut rig);
            rig.send([0x91, 57, 100]).wait(0.1).hear(0.3).assert_pitch(key_hz(57.0), 20.0);
        }
    }
}
