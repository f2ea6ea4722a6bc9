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
fn the_metre_is_set_the_tempo_tapped_and_the_roll_zoomed() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "trail");
    session.click("Trailhead");
    session.wait_for("Original tempo");
    session.click("Metre");
    session.click("3/4");
    let before = session.state().fit.grid().unwrap();
    assert_eq!(before.metre, halfdome_core::Metre::Three);
    let [first, second] = [(); 2].map(|()| {
        session.click("Tap the tempo");
        session.window.ctx.input(|input| input.time)
    });
    let tempo =
        session.state().fit.beat().unwrap().beats_per_minute * session.state().fit.speed.load();
    assert!((tempo - (60.0 / (second - first)).min(480.0)).abs() < 0.01, "{tempo}");

    let dragged_seconds = |session: &mut Session| {
        let middle = session.window.get_by_label("Piano roll").rect().center();
        session.press(middle, true);
        session.window.hover_at(middle + vec2(50.0, 0.0));
        session.step();
        session.press(middle + vec2(300.0, 0.0), false);
        let region = session.state().fit.region().unwrap();
        region.end - region.start
    };
    let whole = dragged_seconds(&mut session);
    session.click("Zoom in");
    session.wait_for("Scroll the roll");
    let zoomed = dragged_seconds(&mut session);
    assert!((zoomed / whole - 0.5).abs() < 0.1, "{zoomed} of {whole}");
}

#[test]
fn matched_machines_are_equally_loud() {
    use halfdome_core::{Device, Job, Loudness};
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::open(home.path());
    session.type_into("Search", "trail");
    session.click("Trailhead");
    session.wait_for("Match loudness");
    session.click("Match loudness");
    session.wait_for("about as loud on every machine");
    let lufs = ["AdLib", "Apple IIgs", "Game Blaster"].map(|label| {
        session.click("Clip's machine");
        session.click(label);
        let settings = session.processor.parameters.settings();
        assert_eq!(settings.device.label(), label);
        let mut job = Job::new(session.state().session.current().rack.clone(), settings);
        job.max_seconds = Some(30.0);
        Loudness::lufs([&job.loudness().unwrap()]).unwrap()
    });
    assert!(lufs.iter().all(|own| (own - lufs[0]).abs() < 0.5), "{lufs:?}");
    assert!(session.state().fit.matched_gain(Device::Iigs).is_some_and(|gain| gain != 1.0));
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
