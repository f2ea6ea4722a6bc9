//! Finding a sound, and fitting clips and pads to a song.

use super::*;

#[test]
fn an_instrument_is_found_heard_and_kept_as_a_favourite() {
    const ROW: &str = "79  Ocarina";
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "pipe ocar adlib");
    session.click(ROW);
    session.wait_for_sound();
    assert_eq!(session.layers(0), ["Ocarina"]);
    assert!(session.layers(1).is_empty() && session.processor.parameters.program(0) == 0);
    session.click(&format!("Favourite: {ROW}"));
    session.wait_until(|session, _| !session.state().library.lock().favourites.is_empty());

    let mut other = Session::open(home.path());
    other.click("Favourites");
    other.wait_for(ROW);
    assert_eq!(other.window.query_all_by_label_contains("Favourite: ").count(), 1);
}

#[test]
fn the_tempo_is_corrected_and_a_region_is_dragged_out_on_its_beats() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "trail");
    session.click("Trailhead");
    session.wait_for("Original tempo");
    let estimate = session.state().fit.beat().unwrap();
    session.click("Halve the tempo");
    let beat = session.state().fit.beat().unwrap();
    assert_eq!(2.0 * beat.beats_per_minute, estimate.beats_per_minute);

    let middle = session.window.get_by_label("Piano roll").rect().center();
    session.press(middle, true);
    session.window.hover_at(middle + vec2(50.0, 0.0));
    session.step();
    session.press(middle + vec2(120.0, 0.0), false);
    let region = session.state().fit.region().unwrap();
    let beats = (region.end - region.start) / beat.seconds();
    assert!(beats > 0.5 && (beats - beats.round()).abs() < 1e-3, "{beats}");
    session.click("Clear the region");
    assert_eq!(session.state().fit.region(), None);
}

#[test]
fn a_games_sounds_are_laid_on_pads() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::with_game(home.path());
    session.type_into("Search", "all pads");
    session.click("All, on pads");
    session.wait_for("Remove C2");
    session.state().audio.command(Command::Midi([0x90, 36, 100]));
    session.wait_for_sound();
    session.click("Remove all");
    session.wait_for("Keys can launch");
}

#[test]
fn the_host_hears_of_edits_that_move_no_other_parameter() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.state().restore(session.state().save());
    session.type_into("Search", "trail");
    session.window.run_steps(5);
    assert_eq!(*session.host.0.lock(), "", "neither restoring nor looking is an edit");

    for control in ["Trailhead", "Halve the tempo", "Unload"] {
        let before = session.processor.parameters.edit_count.value();
        session.click(control);
        session.wait_until(|session, _| session.processor.parameters.edit_count.value() > before);
        session.window.run_steps(5);
    }
}
