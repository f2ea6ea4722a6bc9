//! One engine taking over from another.

use super::*;

#[test]
fn a_swap_neither_clicks_nor_loses_the_held_note() {
    let mut old = built_in(Device::AdLib);
    let before = play(&mut old, &[[0xC0, 78, 0], [0x90, 57, 127]], SECOND / 2 + 37);
    let mut new = built_in(Device::AdLib);
    new.take_over(&mut old, false);
    let after = render(&mut new, SECOND);
    let steepest = |samples: &[f32]| {
        samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
    };
    assert!(
        steepest(&[&before[before.len() - 1..], &after[..2000]].concat()) < 1.5 * steepest(&before)
    );
    assert!(cents(peak_hz(&after, RATE_HZ), 220.0).abs() < 10.0);
    assert_eq!(peak(&play(&mut new, &[[0x80, 57, 0]], 3 * SECOND)[2 * SECOND..]), 0.0);
}

#[test]
fn an_upload_is_paced_for_the_cable_and_not_repeated_after_a_swap() {
    let bank =
        Bank::parse("", "", BankKind::Mt32Dump, &[&[b' '; 60][..], &[0; 432]].concat(), None)
            .unwrap();
    let rack = Rack { banks: vec![bank], ..Rack::default() };
    let settings = Settings::new(Device::Mt32);
    let mut old = engine(&rack, &settings);
    render(&mut old, 3 * SECOND);
    let frames: Vec<usize> = old.midi_out().map(|event| event.0).collect();
    // A text is 30 bytes and a patch 18, at 3125 a second, with 40 ms after each.
    assert_eq!((frames.len(), &frames[..3]), (51, &[0, 2381, 2381 + 2197][..]));
    let mut new = engine(&rack, &settings);
    new.take_over(&mut old, false);
    render(&mut new, SECOND);
    assert_eq!(new.midi_out().count(), 0);
    new.upload_again();
    render(&mut new, 3 * SECOND);
    assert_eq!(new.midi_out().count(), 51);
}

#[test]
fn an_engine_that_stood_by_plays_and_says_the_same_whatever_it_was_prepared_for() {
    let rack = demo(0);
    for &device in Device::ALL {
        let settings = Settings::new(device);
        let mut other = Settings { bend_range_semitones: 7, ..settings };
        other.expression.vibrato = 1.0;
        other.parts[0].gain = 0.5;
        let after_swap = |prepared_for: &Settings| {
            let mut old = Engine::new(&rack, &settings, RATE_HZ, false).unwrap();
            let mut new = Engine::standing_by(&rack, prepared_for, RATE_HZ, false).unwrap();
            assert_eq!(new.midi_out().count(), 0);
            old.start_clip(SECOND as u64);
            play(&mut old, &[[0xE0, 0, 80], [0x90, 60, 100]], 1000);
            new.take_over(&mut old, false);
            (render(&mut new, 4800), Vec::from_iter(new.midi_out()))
        };
        let unprepared = after_swap(&Settings::new(if device == Device::Cms {
            Device::Gm
        } else {
            Device::Cms
        }));
        for prepared_for in [settings, other, Settings { rules: Some(Rules::Period), ..settings }] {
            assert!(after_swap(&prepared_for) == unprepared, "{device}");
        }
    }
}

fn sent(engine: &mut Engine) -> Vec<(usize, [u8; 3])> {
    let message = |(frame, event)| match event {
        MidiEvent::Message(bytes) => Some((frame, bytes)),
        MidiEvent::SysEx(_) => None,
    };
    engine.midi_out().filter_map(message).collect()
}

#[test]
fn after_a_swap_the_clip_waits_for_the_fade_unless_it_has_jumped() {
    const FADE_FRAMES: usize = 72;
    let rack = demo(0);
    let settings = Settings::new(Device::AdLib);
    let notes_from = |jump_frames: u64, has_swapped: bool| {
        let mut new = engine(&rack, &settings);
        if has_swapped {
            let mut old = engine(&rack, &settings);
            old.start_clip(SECOND as u64);
            render(&mut old, 2 * SECOND - 30);
            sent(&mut old);
            new.take_over(&mut old, true);
        }
        new.start_clip(3 * SECOND as u64 - 30 + jump_frames);
        render(&mut new, SECOND);
        let mut messages = sent(&mut new);
        messages.retain(|message| matches!(message.1, [0x90..0xA0, _, 1..128]));
        messages
    };
    let undisturbed = notes_from(0, false);
    assert_eq!(undisturbed[0].0, 0);
    let waited = undisturbed.iter().map(|&(frame, note)| (frame.max(FADE_FRAMES), note));
    assert_eq!(notes_from(0, true), Vec::from_iter(waited));
    assert_eq!(notes_from(5, true), notes_from(5, false));
}

#[test]
fn a_module_is_told_of_restored_programs_in_turn_and_before_any_note() {
    let mut programs = [0; PARTS];
    programs[1..5].copy_from_slice(&[11, 12, 13, 14]);
    let mut engine = built_in(Device::Gm);
    engine.restore_programs(programs);
    assert_eq!(engine.programs(), programs);
    play(&mut engine, &[[0x93, 60, 100]], 1000);
    let mut messages = sent(&mut engine);
    messages.retain(|(_, [status, ..])| matches!(status >> 4, 0x9 | 0xC));
    assert_eq!(
        messages,
        [
            (0, [0xC3, 13, 0]),
            (0, [0x93, 60, 100]),
            (96, [0xC1, 11, 0]),
            (192, [0xC2, 12, 0]),
            (288, [0xC4, 14, 0])
        ]
    );
}
