//! A tune on a DAW's bars.

use halfdome_core::{Device, Game, Job, Metre, OpenOptions, Settings};
use halfdome_tests::command::Scratch;
use halfdome_tests::smf::{self, Item};

use crate::build::Song;
use crate::rig::Rig;

const BEAT_SECONDS: f64 = 60.0 / 132.0;
const BASS_KEY: u8 = 45;

/// Sixteen bars of a waltz after an upbeat, as a game's sound.
fn waltz(scratch: &Scratch, name: &str) -> Job {
    let mut song = Song::default();
    for beat in 0..49 {
        let note =
            |beats: f64| f64::from(beat) * BEAT_SECONDS..(f64::from(beat) + beats) * BEAT_SECONDS;
        song = if beat % 3 == 1 {
            song.note(1, BASS_KEY, note(3.0))
        } else {
            song.note(2, 64 + beat as u8 % 5, note(0.5))
        };
    }
    scratch.write("song.mid", song.file());
    scratch.expect(0, "export", "song.mid", &format!("-o {name}"));
    let game = Game::open(scratch.path(name), &OpenOptions::default()).unwrap().remove(0);
    let mut job = Job::new(game.rack(), Settings::new(Device::AdLib));
    job.rack.clip = Some(game.sound(&game.sounds()[0], None).unwrap());
    job.overwrite = true;
    job
}

fn bass_beats(scratch: &Scratch, job: &Job) -> Vec<f64> {
    job.export(&scratch.path("out.mid")).unwrap();
    let items = smf::read(&scratch.read("out.mid"));
    let tempos: Vec<_> =
        items.iter().filter(|timed| matches!(timed.item, Item::Tempo(_))).collect();
    assert!(
        matches!(tempos[..], [only] if only.item == Item::Tempo(454_545)),
        "one tempo, and the true one"
    );
    let is_bass =
        |timed: &&smf::Timed| matches!(&timed.item, Item::Midi(bytes) if bytes[1] == BASS_KEY);
    smf::note_ons(&items).filter(is_bass).map(|timed| (10.0 * timed.beats).round() / 10.0).collect()
}

#[test]
fn a_waltz_is_exported_in_three_with_its_upbeat_before_the_bar_line() {
    let scratch = Scratch::default();
    let job = waltz(&scratch, "sound.001");
    assert_eq!(
        bass_beats(&scratch, &job),
        (1..=16).map(|bar| f64::from(3 * bar)).collect::<Vec<_>>()
    );
    assert!(scratch.read("out.mid").windows(5).any(|bytes| bytes == [0xFF, 0x58, 4, 3, 2]));
    assert!(
        scratch
            .expect(0, "export", "sound.001", "--force -o out.mid")
            .contains("in 3/4 at 132.0 bpm")
    );
}

#[test]
fn a_region_is_exported_alone_with_its_voices_and_its_notes_ended() {
    let scratch = Scratch::default();
    let mut job = waltz(&scratch, "1.snd");
    let grid = job.rack.summary(&job.settings).unwrap().estimate_grid().unwrap();
    assert_eq!(grid.metre, Metre::Three);
    job.region = Some(grid.seconds_at(12.0)..grid.seconds_at(24.0));
    job.is_for_a_track = true;
    assert_eq!(bass_beats(&scratch, &job), [0.0, 3.0, 6.0, 9.0]);
    let items = smf::read(&scratch.read("out.mid"));
    let is_note_off =
        |timed: &&smf::Timed| matches!(&timed.item, Item::Midi(bytes) if bytes[0] >> 4 == 8);
    assert_eq!(items.iter().filter(is_note_off).count(), smf::note_ons(&items).count());

    let seconds = job.render(&scratch.path("region.wav"), |_| true).unwrap().seconds;
    assert!((0.0..1.5).contains(&(seconds - 12.0 * BEAT_SECONDS)), "{seconds}");
    let played_back = scratch.audio("render", "out.mid", "");
    assert!(
        (played_back.seconds() - seconds).abs() < 0.2
            && played_back.between(0.0, 0.2).peak() > 0.02
    );
}

#[test]
fn an_export_says_so_where_there_is_no_beat() {
    let scratch = Scratch::default();
    scratch.write("sound.001", crate::build::two_notes());
    assert!(
        scratch.expect(0, "export", "sound.001", "-o out.mid").contains("no steady beat was found")
    );
}

/// The ticks of the bass's notes, with the clip looping for so long from a frame.
fn bass_ticks(
    job: &Job,
    beats_per_minute: Option<f64>,
    from_seconds: f64,
    seconds: usize,
) -> Vec<f64> {
    let mut rig = Rig::on(&job.rack, job.settings);
    let beat = beats_per_minute
        .map(|beats_per_minute| halfdome_core::Beat { beats_per_minute, downbeat_seconds: 0.0 });
    rig.engine.keep_clip_to_grid(beat.map(halfdome_core::Grid::steady));
    rig.engine.set_clip_passes(u32::MAX);
    rig.engine.start_clip((from_seconds * 48_000.0) as u64);
    let mut ticks = Vec::new();
    for tick in 0..60 * seconds {
        rig.engine.render(&mut [0.0; 800], &mut [0.0; 800]);
        for (frame, event) in rig.engine.midi_out() {
            if matches!(event, halfdome_core::MidiEvent::Message([0x90..=0x9F, BASS_KEY, 1..=127]))
            {
                ticks.push(tick as f64 + frame as f64 / 800.0);
            }
        }
    }
    ticks
}

#[test]
fn a_written_loop_has_the_songs_length_and_a_followed_one_stays_on_the_beat() {
    let scratch = Scratch::default();
    scratch.write("song.mid", Song::default().note(1, BASS_KEY, 0.0..2.0).file());
    for name in ["sound.001", "1.snd"] {
        scratch.expect(0, "export", "song.mid", &format!("-o {name}"));
        let game = Game::open(scratch.path(name), &OpenOptions::default()).unwrap().remove(0);
        let mut job = Job::new(game.rack(), Settings::new(Device::AdLib));
        job.rack.clip = Some(game.sound(&game.sounds()[0], None).unwrap());
        assert_eq!(bass_ticks(&job, None, 0.0, 7), [0.0, 120.0, 240.0, 360.0], "{name}");

        // Four of these beats are 121 ticks, and a thousand passes are no further out than one.
        let tempo = 4.0 * 3600.0 / 121.0;
        assert_eq!(bass_ticks(&job, Some(tempo), 0.0, 7), [0.0, 121.0, 242.0, 363.0], "{name}");
        let later = bass_ticks(&job, Some(tempo), 1000.0 * 121.0 / 60.0 + 1.0, 2);
        assert!((later[1] - 61.0).abs() < 0.01, "{name}: {later:?}");
    }
}
