use super::*;

/// A beat's number and length, with its key.
type Score = Vec<(f64, f64, u8)>;

/// A bass note on each bar line, chords on the other beats, and a tune that divides some beats.
fn dance(felt_beats: i32, divisions: i32, upbeats: i32, bars: i32) -> Score {
    let mut score = Score::new();
    for index in -upbeats..bars * felt_beats {
        let at = f64::from(index + upbeats);
        if index.rem_euclid(felt_beats) == 0 {
            score.push((at, 0.9 * f64::from(felt_beats), 40));
        } else if index > 0 {
            score.extend([(at, 0.4, 55), (at, 0.4, 60)]);
        }
        let notes = if (index * index).rem_euclid(7) < 2 { 1 } else { divisions };
        score.extend((0..notes).map(|note| (at + f64::from(note) / f64::from(divisions), 0.3, 72)));
    }
    score
}

fn on_ticks(score: &Score, seconds_at: impl Fn(f64) -> f64) -> Vec<ClipNote> {
    let time = |beats| (60.0 * seconds_at(beats)).round() / 60.0;
    let mut notes: Vec<_> = score
        .iter()
        .map(|&(at, length, key)| ClipNote { part: 0, key, seconds: time(at)..time(at + length) })
        .collect();
    notes.sort_by(|one, other| one.seconds.start.total_cmp(&other.seconds.start));
    notes
}

#[track_caller]
fn assert_bass_on_bar_lines(notes: &[ClipNote], grid: &Grid, within_seconds: f64) {
    let bar_beats = grid.metre.bar_beats();
    for note in notes.iter().filter(|note| note.key == 40) {
        let line =
            grid.seconds_at((grid.beats_at(note.seconds.start) / bar_beats).round() * bar_beats);
        assert!((line - note.seconds.start).abs() < within_seconds, "{note:?} is not at {line}");
    }
}

#[test]
fn the_tempo_the_metre_and_the_upbeat_are_found_from_50_to_240() {
    for tempo in [51.0, 72.0, 97.0, 132.0, 175.0, 238.0] {
        for (felt_beats, metre) in [(2, Metre::Two), (3, Metre::Three), (4, Metre::Four)] {
            for upbeats in [0, 1] {
                let notes =
                    on_ticks(&dance(felt_beats, 2, upbeats, 24), |beats| beats * 60.0 / tempo);
                let grid = find(&notes, 0.0).unwrap().grid;
                let found = (grid.beat.beats_per_minute.round(), grid.metre, grid.changes().len());
                assert_eq!(found, (tempo, metre, 0), "with {upbeats} upbeats");
                assert_bass_on_bar_lines(&notes, &grid, 0.02);
            }
        }
    }
}

#[test]
fn late_grace_notes_do_not_move_the_bar_lines() {
    let mut score = dance(3, 2, 1, 24);
    for (at, ..) in score.iter_mut().filter(|note| note.0.fract() != 0.0).step_by(4) {
        *at += 1.0 / 24.0;
    }
    let notes = on_ticks(&score, |beats| beats * 60.0 / 150.0);
    assert_bass_on_bar_lines(&notes, &find(&notes, 0.0).unwrap().grid, 1e-6);
}

#[test]
fn a_jig_is_in_six_eight_and_its_beat_is_a_quarter_note() {
    let notes = on_ticks(&dance(2, 3, 0, 24), |beats| beats * 60.0 / 100.0);
    let grid = find(&notes, 0.0).unwrap().grid;
    assert_eq!((grid.beat.beats_per_minute.round(), grid.metre), (150.0, Metre::SixEight));
}

#[test]
fn a_change_of_tempo_is_followed() {
    let seconds_at =
        |beats: f64| beats.min(48.0) * 60.0 / 100.0 + (beats - 48.0).max(0.0) * 60.0 / 137.0;
    let notes = on_ticks(&dance(4, 2, 0, 32), seconds_at);
    let Found { grid, main_beat } = find(&notes, 0.0).unwrap();
    let tempos = [grid.tempo_at(10.0), grid.tempo_at(45.0), main_beat.beats_per_minute];
    assert_eq!(tempos.map(f64::round), [100.0, 137.0, 137.0]);
    assert_bass_on_bar_lines(&notes, &grid, 0.02);
    assert!((grid.beats_at(seconds_at(120.0)) - 120.0).abs() < 0.05);
}

#[test]
fn a_player_who_drifts_is_followed() {
    let notes = on_ticks(&dance(4, 2, 0, 24), |beats| beats / 2.0 + 0.03 * (beats / 2.0).sin());
    assert_bass_on_bar_lines(&notes, &find(&notes, 0.0).unwrap().grid, 0.02);
}

#[test]
fn scattered_notes_have_no_beat() {
    let mut state = 1u32;
    let mut at = 0.0;
    let score = (0..300).map(|_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        at += 0.05 + f64::from(state >> 22) / 2000.0;
        (at, 0.1, 60)
    });
    assert!(find(&on_ticks(&score.collect(), |seconds| seconds), 0.0).is_none());
    assert!(find(&[], 0.0).is_none());
}
