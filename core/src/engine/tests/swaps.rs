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
