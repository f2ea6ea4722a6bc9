use super::*;

fn voices(count: u8) -> Action {
    Control(cc::VOICES, count)
}

fn adlib(generation: Generation) -> Rig {
    Rig::new(None, period(Device::AdLib, generation))
}

#[test]
fn sci0_takes_the_lowest_free_voice_and_steals_in_turn() {
    let mut rig = adlib(Sci0);
    rig.send(1, &[voices(2)]);
    rig.send(0, &[voices(3), on(60), on(61), on(62), NoteOff(61), on(63), on(64)]);
    assert_eq!(rig.keys(), [0, 0, 60, 63, 64, 0, 0, 0, 0]);
    rig.send(0, &[voices(2)]);
    assert_eq!(rig.keys(), [0, 0, 0, 63, 64, 0, 0, 0, 0], "the lowest is given up");
}

#[test]
fn an_sci0_doubled_note_hangs_only_under_period_rules() {
    for (setup, hanging) in [(period(Device::AdLib, Sci0), 60), (live(Device::AdLib, Sci0), 0)] {
        let mut rig = Rig::with_voices(None, setup, 2);
        rig.send(0, &[on(60), on(60), NoteOff(60), NoteOff(60)]);
        assert_eq!(rig.keys()[..2], [0, hanging]);
    }
}

#[test]
fn the_early_driver_has_eight_voices() {
    let mut rig = Rig::with_voices(None, period(Device::AdLib, Early), 9);
    rig.send(0, &(60..69).map(on).collect::<Vec<_>>());
    assert_eq!(rig.keys(), [68, 61, 62, 63, 64, 65, 66, 67, 0]);
}

#[test]
fn the_pool_goes_round_drops_on_the_same_tick_and_then_steals_the_oldest() {
    let mut rig = adlib(Sci1);
    rig.send(0, &[voices(3), on(60), on(61), on(62), on(63)]);
    assert_eq!((&rig.keys()[..3], rig.0.status().dropped_notes), (&[62, 60, 61][..], 1));
    rig.tick();
    rig.send(0, &[on(62), on(64)]);
    assert_eq!(
        rig.keys()[..3],
        [62, 60, 64],
        "a repeat keeps its voice; among equals the last met goes"
    );
}

#[test]
fn owed_voices_are_donated_to_the_lowest_channel_first() {
    let mut rig = adlib(Sci1);
    for (channel, count) in [(0, 9), (5, 2), (3, 2), (0, 6)] {
        drop(rig.send(channel, &[voices(count)]));
    }
    rig.send(5, &[on(50), on(51)]);
    rig.send(3, &[on(30), on(31)]);
    assert_eq!(rig.keys()[..4], [31, 30, 50, 0]);
}

#[test]
fn the_sci11_adlib_takes_the_first_idle_voice_and_keys_off_one_that_is_given_up() {
    let mut rig = adlib(Sci11);
    rig.send(0, &[voices(2), Program(5), on(60), NoteOff(60), on(61)]);
    assert_eq!(rig.keys()[..2], [0, 61]);
    rig.send(0, &[voices(0)]);
    assert_eq!(rig.keys()[..2], [0, 0]);
}

#[test]
fn the_sound_blaster_pro_prefers_a_voice_with_the_program_and_robs_whoever_is_over_quota() {
    let mut rig = Rig::new(None, period(Device::SbPro, Sci11));
    rig.send(0, &[voices(2), Program(5), on(60), NoteOff(60), on(61)]);
    assert_eq!(rig.keys()[..2], [61, 0]);
    rig.send(1, &[voices(7), Program(6)]);
    rig.send(1, &(70..78).map(on).collect::<Vec<_>>());
    rig.send(0, &[on(62)]);
    assert_eq!(rig.keys(), [61, 62, 71, 72, 73, 74, 75, 76, 77]);
}

#[test]
fn sampled_voices_stay_busy_and_the_longest_releasing_is_stolen() {
    let mut rig = Rig::with_voices(None, period(Device::Amiga, Sci1), 3);
    for action in [on(60), on(61), on(62), NoteOff(62), NoteOff(61), on(63)] {
        rig.send(0, &[action]);
        rig.tick();
    }
    assert_eq!(rig.keys(), [63, 60, 0, 0]);
}

#[test]
fn a_release_that_began_on_this_tick_is_not_seen_and_of_equals_the_last_is_stolen() {
    let mut rig = Rig::with_voices(None, period(Device::Tandy, Sci1), 3);
    rig.send(0, &[on(60), on(61)]);
    rig.tick();
    rig.send(0, &[on(62)]);
    rig.tick();
    assert_eq!(rig.keys()[..3], [62, 60, 61]);
    rig.send(0, &[NoteOff(62), on(63)]);
    assert_eq!(rig.keys()[..3], [0, 60, 63]);
}

#[test]
fn any_pedal_value_holds_and_lifting_it_spares_keys_still_down() {
    let mut rig = Rig::with_voices(None, period(Device::AdLib, Sci1), 2);
    rig.send(0, &[Control(cc::PEDAL, 1), on(60), on(61), NoteOff(60)]);
    assert_eq!(rig.keys()[..2], [61, 60]);
    rig.send(0, &[Control(cc::PEDAL, 0)]);
    assert_eq!(rig.keys()[..2], [61, 0]);
    rig.send(0, &[Control(cc::PEDAL, 127), Control(cc::ALL_NOTES_OFF, 0)]);
    assert_eq!(rig.keys()[..2], [0, 0]);
}

#[test]
fn live_channels_share_what_is_not_reserved_across_all_the_chips() {
    let mut rig = Rig::with_voices(None, Setup { chips: 2, ..live(Device::Amiga, Sci1) }, 2);
    rig.send(3, &(60..67).map(on).collect::<Vec<_>>());
    assert_eq!(rig.keys(), [0, 0, 66, 61, 62, 63, 64, 65]);
}

#[test]
fn the_iigs_steals_released_notes_before_old_ones() {
    let mut rig = Rig::new(None, period(Device::Iigs, Agi2));
    rig.send(0, &(60..74).map(on).collect::<Vec<_>>());
    rig.send(0, &[NoteOff(70), on(80), on(81)]);
    assert_eq!(rig.keys(), [81, 61, 62, 63, 64, 65, 66, 67, 68, 69, 80, 71, 72, 73, 0, 0]);
}
