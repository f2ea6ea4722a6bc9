use super::*;
use crate::model::Action::{self, *};
use crate::model::message::cc;
use crate::model::{Device, Generation, Rules, Settings, Sound, SoundFormat};
use crate::rack::Rack;

fn sound(format: SoundFormat, data: &[u8]) -> Sound {
    Sound::parse("test".into(), format, data, Generation::Sci1).unwrap()
}

/// `channels` are a number, its voices and its play mask.
fn sci0(channels: &[(usize, u8, u8)], events: &[u8]) -> Sound {
    let mut header = [0; 33];
    for &(channel, voices, mask) in channels.iter() {
        [header[1 + 2 * channel], header[2 + 2 * channel]] = [voices, mask];
    }
    sound(SoundFormat::Sci, &[&header, events].concat())
}

/// One hardware list, whose tracks are their two header bytes and their events. Each that is not
/// direct is given Sierra's opening, with program 7 and volume 100.
fn multi_track(list: u8, tracks: &[&[u8]]) -> Sound {
    let opened = |track: &&[u8]| {
        let opening: &[u8] =
            if track[0] & 0x10 == 0 { &[0, 0xC0, 7, 0, 0xB0, 7, 100, 0, 10, 64] } else { &[] };
        [&track[..2], opening, &track[2..]].concat()
    };
    raw_multi_track(list, &tracks.iter().map(opened).collect::<Vec<_>>())
}

fn raw_multi_track(list: u8, tracks: &[Vec<u8>]) -> Sound {
    let mut data = vec![list];
    let mut offset = 3 + 6 * tracks.len() as u8;
    for track in tracks {
        data.extend([0, 0, offset, 0, track.len() as u8, 0]);
        offset += track.len() as u8;
    }
    sound(SoundFormat::Sci, &[data, vec![0xFF; 2], tracks.concat()].concat())
}

fn arranged(sound: &Sound, device: Device) -> Arrangement {
    arrange(sound, device, None, &Rack::default()).unwrap()
}

/// The tick, channel and key of each note.
fn notes(arrangement: &Arrangement, passes: u32) -> Vec<(u64, u8, u8)> {
    arrangement
        .unrolled(passes)
        .filter_map(|(tick, message)| {
            if let NoteOn(key, _) = message.action {
                Some((tick, message.channel, key))
            } else {
                None
            }
        })
        .collect()
}

fn actions(arrangement: &Arrangement, channel: u8) -> Vec<Action> {
    arrangement
        .unrolled(1)
        .filter(|(_, message)| message.channel == channel)
        .map(|(_, message)| message.action)
        .collect()
}

const FIVE_NOTES: &[u8] = &[
    0, 0xC0, 0, 30, 0x90, 60, 64, 0, 0x91, 61, 64, 0, 0x92, 62, 64, 0, 0x93, 63, 64, 0, 0x99, 69,
    64, 10, 0xFC,
];

#[test]
fn play_masks_choose_each_devices_channels() {
    let sound = sci0(
        &[(0, 1, 0x75), (1, 1, 0x71), (2, 1, 0x54), (3, 1, 0x50), (9, 0x80, 0x40)],
        FIVE_NOTES,
    );
    let parts = |device| arranged(&sound, device).parts();
    assert_eq!(parts(Device::AdLib), [0, 2]);
    assert_eq!(parts(Device::Tandy), [0, 1, 2]);
    assert_eq!(parts(Device::Amiga), [0, 1, 2, 3]);
    assert_eq!(
        parts(Device::Mt32),
        [1, 9],
        "parts are on channels 1 to 8, and bit 7 brings the rhythm"
    );
    assert_eq!(
        notes(&arranged(&sound, Device::Speaker), 1),
        [(0, 1, 61)],
        "the last flagged, with the silence skipped"
    );
    assert_eq!(
        actions(&arranged(&sound, Device::AdLib), 0)[..2],
        [Program(13), Control(cc::VOICES, 1)]
    );
}

#[test]
fn an_early_header_is_told_apart_and_read() {
    let header = [0, 0x21, 0xF1, 0x02, 0x04, 0, 0, 0, 0, 0, 0x09, 0, 0, 0, 0, 0, 0x08];
    let sound = sound(SoundFormat::Sci, &[&header, FIVE_NOTES].concat());
    assert_eq!(sound.generation(), Generation::Early);
    let parts = [Device::AdLib, Device::Pcjr, Device::Speaker, Device::Mt32]
        .map(|device| arranged(&sound, device).parts());
    assert_eq!(parts, [vec![0], vec![2], vec![3], vec![0, 1, 9]]);
}

#[test]
fn a_sound_that_asks_for_no_voices_shares_them_and_says_so() {
    let arrangement = arranged(&sci0(&[(0, 0, 0xFF), (1, 0, 0xFF)], FIVE_NOTES), Device::AdLib);
    assert_eq!(actions(&arrangement, 0)[0], Control(cc::SHARE_VOICES, 127));
    assert!(arrangement.notices[0].contains("no voices"));
}

#[test]
fn a_foreign_device_plays_by_live_rules_and_names_the_right_ones() {
    let arrangement = arranged(&sci0(&[(9, 1, 0x04)], FIVE_NOTES), Device::Iigs);
    assert_eq!(
        (arrangement.rules, arrangement.parts()),
        (Rules::Live, vec![15]),
        "a melodic channel 10 is moved off the drums"
    );
    assert!(arrangement.notices[0].contains("AdLib, SB Pro, CMS"), "{:?}", arrangement.notices);
    assert!(
        arrange(&sci0(&[(9, 1, 0x04)], FIVE_NOTES), Device::Dac, None, &Rack::default()).is_err()
    );
}

#[test]
fn loops_return_to_the_loop_point_and_release_notes() {
    let events = [
        0, 0x90, 60, 64, 0xF8, 5, 0xCF, 127, 0, 0x90, 62, 64, 5, 0xCF, 3, 0, 0xBF, 0x60, 2, 5, 0xFC,
    ];
    let arrangement = arranged(&sci0(&[(0, 2, 4)], &events), Device::AdLib);
    assert_eq!(notes(&arrangement, 3), [(0, 0, 60), (246, 0, 62), (256, 0, 62), (266, 0, 62)]);
    assert!(
        arrangement.unrolled(2).any(|event| event == (256, Control(cc::ALL_NOTES_OFF, 0).on(0)))
    );
    assert_eq!(arrangement.cues, [(251, "cue 3".into()), (251, "cue 129".into())]);
    let empty =
        arranged(&sci0(&[(0, 1, 4)], &[0, 0x90, 60, 64, 9, 0xCF, 127, 0, 0xFC]), Device::AdLib);
    assert_eq!(
        (notes(&empty, u32::MAX).len(), empty.total_ticks(u32::MAX)),
        (1, 9),
        "a loop of no length is refused"
    );
}

#[test]
fn the_channel_map_keeps_to_the_budget() {
    let track = |flags: u8, priority_and_voices: u8| {
        [flags, priority_and_voices, 0, 0x90, 60 + (flags & 15), 64, 9, 0xFC]
    };
    let tracks =
        [track(0, 0x21), track(1, 0x11), track(2, 0x32), track(0x23, 0x02), track(0x14, 0x09)];
    let arrangement =
        arranged(&multi_track(0x13, &tracks.each_ref().map(|track| &track[..])), Device::Tandy);
    // Channel 2 does not fit; 3 is essential and fixed, and evicts 1; 4 is direct.
    assert_eq!(notes(&arrangement, 1), [(0, 15, 60), (0, 3, 63), (0, 4, 64)]);
    let control = Control;
    let opening = [
        control(cc::ALL_NOTES_OFF, 0),
        control(cc::VOICES, 1),
        Program(7),
        control(7, 99),
        control(10, 64),
        control(1, 0),
        control(64, 0),
        Wheel(8192),
    ];
    assert_eq!(actions(&arrangement, 15)[..8], opening);
}

#[test]
fn the_last_track_gets_the_highest_channel() {
    let tracks = [0, 1, 2].map(|channel| [channel, 1, 0, 0x90, 60 + channel, 64, 9, 0xFC]);
    let sound = multi_track(0, &tracks.each_ref().map(|track| &track[..]));
    assert_eq!(notes(&arranged(&sound, Device::AdLib), 1), [(0, 13, 60), (0, 14, 61), (0, 15, 62)]);
}

#[test]
fn dos_reads_a_tracks_opening_by_position_and_the_amiga_as_it_was_meant() {
    let track =
        [vec![1, 1, 0, 0x91, 60, 64, 5, 0x91, 61, 90, 5, 0x91, 62, 64, 9, 0x91, 63, 64, 9, 0xFC]];
    let dos = arranged(
        &raw_multi_track(0, &[[&track[0][..12], &track[0][14..]].concat()]),
        Device::AdLib,
    );
    assert_eq!(notes(&dos, 1), [(9, 15, 63)]);
    assert_eq!(actions(&dos, 15)[2..4], [Program(60), Control(7, 61)]);
    assert!(dos.notices[0].contains("misread"), "{:?}", dos.notices);
    assert_eq!(notes(&arranged(&raw_multi_track(6, &track), Device::Amiga), 1).len(), 4);
}

#[test]
fn a_mute_frees_voices_for_a_channel_that_had_none() {
    let first = [0, 0x03, 0, 0x90, 60, 64, 5, 0xB0, 0x4E, 1, 0, 0x90, 61, 64, 5, 0xFC];
    let second = [1, 0x11, 0, 0xC1, 7, 0, 0x91, 70, 64, 6, 71, 64, 1, 0xFC];
    let arrangement = arranged(&multi_track(0x13, &[&first, &second]), Device::Tandy);
    assert_eq!(
        notes(&arrangement, 1),
        [(0, 15, 60), (5, 15, 61), (6, 15, 71)],
        "it acts on the next tick"
    );
    assert!(
        actions(&arrangement, 15)
            .windows(3)
            .any(|run| run == [Control(cc::ALL_NOTES_OFF, 0), Control(cc::VOICES, 1), Program(7)])
    );
}

#[test]
fn a_hold_point_loops_without_stopping_notes_and_then_goes_on() {
    let music = [0, 1, 0, 0x90, 60, 64, 12, 61, 64, 10, 62, 64, 8, 0xFC];
    let control = [15, 0, 10, 0xCF, 127, 10, 0xBF, 0x52, 1, 0, 0xFC];
    let sound = multi_track(0, &[&control, &music]);
    let held =
        arrange(&sound, Device::AdLib, None, &Rack { hold_point: Some(1), ..Rack::default() })
            .unwrap();
    assert_eq!(notes(&held, 2), [(0, 15, 60), (12, 15, 61), (23, 15, 61), (33, 15, 62)]);
    let ends_notes = |action| matches!(action, NoteOff(_) | Control(cc::ALL_NOTES_OFF, _));
    let first_end = held.unrolled(2).find(|event| event.0 > 0 && ends_notes(event.1.action));
    assert_eq!(first_end.unwrap().0, 42, "on the tick after the end");
    assert_eq!(
        notes(&arranged(&sound, Device::AdLib), 2)[3..],
        [(33, 15, 61), (43, 15, 62)],
        "ignored unless asked for"
    );
}

#[test]
fn a_cursor_lands_where_playing_through_would() {
    let events = [0, 0xC0, 5, 0, 0x90, 60, 64, 4, 0xCF, 127, 2, 0xC0, 6, 0, 0x90, 62, 64, 3, 0xFC];
    let indexed = Indexed::new(
        arranged(&sci0(&[(0, 1, 4)], &events), Device::AdLib),
        Seeking::Often,
        std::iter::empty(),
    );
    let arrangement = &indexed.arrangement;
    let all = indexed.arrangement.unrolled(3).collect::<Vec<_>>();
    for tick in 0..25 {
        let mut cursor = Cursor::at(arrangement, tick, 3);
        let mut program = None;
        indexed.snapshot(&cursor, 0).chase.replay(
            crate::set::ChannelSet::from_bits(1),
            |message| {
                if let Action::Program(number) = message.action {
                    program = Some(number);
                }
            },
        );
        let rest = std::iter::from_fn(|| {
            cursor.peek(arrangement).inspect(|_| cursor.advance(arrangement, 3))
        });
        let rest: Vec<_> = rest.filter_map(|(tick, message)| Some((tick, message?))).collect();
        assert_eq!(rest, all[all.partition_point(|event| event.0 < tick)..], "from {tick}");
        assert_eq!(
            program,
            [None, Some(5), Some(6)][usize::from(tick > 0) + usize::from(tick > 6)]
        );
    }
}

#[test]
fn an_agi_fade_is_one_note_and_a_repeat_is_another() {
    let note = |ticks: u8, attenuation: u8| [ticks, 0, 0x0F, 0x8E, 0x90 | attenuation];
    let voice =
        [note(10, 2), note(5, 4), note(0, 0), note(5, 6), note(10, 2), note(10, 2), note(3, 15)]
            .concat();
    let sound =
        sound(SoundFormat::Agi, &[&[8, 0, 0, 0, 0, 0, 0, 0], &voice[..], &[0xFF; 2]].concat());
    assert_eq!(sound.warnings.len(), 1, "the note of no length");
    let volume = |value| Control(cc::VOLUME, value);
    // 440.4 Hz is 1.56 cents sharp, which is 64 steps of the wheel.
    let expected = [
        Wheel(8256),
        volume(127),
        NoteOn(69, 111),
        volume(110),
        volume(94),
        NoteOff(69),
        volume(127),
        NoteOn(69, 111),
        NoteOff(69),
        NoteOn(69, 111),
        NoteOff(69),
    ];
    assert_eq!(actions(&arranged(&sound, Device::Pcjr), 0), expected);

    let rack = Rack { clip: Some(sound), ..Rack::default() };
    let mut pal = Settings::new(Device::Amiga);
    pal.hardware.pal = true;
    assert_eq!(rack.summary(&pal).unwrap().seconds, 43.0 / 50.0);
}
