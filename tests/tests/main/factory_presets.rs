//! What every factory preset must be, by measurement.
//!
//! With `HALFDOME_PHRASES` naming a folder, each preset's phrase is left there as a WAV file.

use std::path::Path;
use std::sync::LazyLock;

use halfdome_core::{Device, FactoryPreset, Preset, Rack, Settings};
use halfdome_tests::audio::{Audio, key_hz};

use crate::rig::{RATE_HZ, Rig};

const CATEGORIES: [&str; 8] = Preset::CATEGORIES;
/// By [`halfdome_tests::hearing::Spectrogram::distance_db`]. A change of level is heard from 1 dB.
const PLAINLY_HEARD_DB: f32 = 2.0;
const UNLIKE_DB: f32 = 3.0;
const EIGHTH_SECONDS: f64 = 0.25;

/// They are read from their files, so that one can be tried without building the core again.
static ALL: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../core/presets");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| Preset::open(path).unwrap()).collect()
});

/// Each one's typical phrase, as it opens.
static PHRASES: LazyLock<Vec<Audio>> =
    LazyLock::new(|| ALL.iter().map(|preset| phrase(preset, &mut rig(preset), 100)).collect());

fn rig(preset: &Preset) -> Rig {
    let mut rack = Rack::default();
    rack.presets[0] = Some(preset.clone());
    Rig::on(&rack, Settings::new(Device::AdLib))
}

/// A bar of chords, each with its length in eighths.
fn bar(category: &str) -> &'static [(&'static [u8], u8)] {
    match category {
        "bass" => &[(&[36], 2), (&[36], 1), (&[43], 1), (&[41], 2), (&[48], 2)],
        "lead" => &[(&[67], 1), (&[69], 1), (&[72], 2), (&[76], 4)],
        "keys" => &[(&[60, 64, 67], 4), (&[57, 60, 65], 4)],
        "pluck" => &[(&[60], 1), (&[64], 1), (&[67], 2), (&[72], 2), (&[64], 2)],
        "pad" | "arpeggio" => &[(&[57, 60, 64], 10)],
        "effect" => &[(&[60], 6)],
        _ => &[
            (&[36, 42], 1),
            (&[42], 1),
            (&[38, 42], 1),
            (&[42], 1),
            (&[36, 42], 1),
            (&[36, 45], 1),
            (&[38], 1),
            (&[46], 1),
        ],
    }
}

fn phrase(preset: &Preset, rig: &mut Rig, velocity: u8) -> Audio {
    let mut audio = Audio { rate_hz: RATE_HZ, frames: Vec::new() };
    for &(keys, eighths) in bar(preset.category()) {
        for &key in keys {
            rig.send([0x90, key, velocity]);
        }
        audio.frames.extend(rig.hear(EIGHTH_SECONDS * f64::from(eighths) - 0.02).frames);
        for &key in keys {
            rig.lift(key);
        }
        audio.frames.extend(rig.hear(0.02).frames);
    }
    audio.frames.extend(rig.hear(0.5).frames);
    audio
}

fn of_categories(wanted: &[&str]) -> impl Iterator<Item = &'static Preset> {
    ALL.iter().filter(|preset| wanted.contains(&preset.category()))
}

/// So that one run names every preset that is wrong.
#[derive(Default)]
struct Faults(Vec<String>);

impl Faults {
    fn unless(&mut self, holds: bool, preset: &Preset, fault: String) {
        if !holds {
            self.0.push(format!("{}: {fault}", preset.name()));
        }
    }

    #[track_caller]
    fn assert_none(self) {
        assert!(self.0.is_empty(), "\n{}", self.0.join("\n"));
    }
}

#[test]
fn every_category_and_every_chip_has_its_share() {
    let all = FactoryPreset::all();
    let count =
        |suits: &dyn Fn(&FactoryPreset) -> bool| all.iter().filter(|preset| suits(preset)).count();
    assert!(all.len() >= 160 && all.len() == ALL.len());
    assert!(all.iter().all(|preset| CATEGORIES.contains(&preset.category())));
    for category in CATEGORIES {
        assert!(count(&|preset| preset.category() == category) >= 10, "{category}");
    }
    use Device::*;
    for (devices, fewest) in [
        (&[AdLib, Tandy, Amiga, Iigs][..], 20),
        (&[Fb01], 15),
        (&[SbPro, Pcjr, Speaker, Cms, Mac, Dac], 3),
    ] {
        for &device in devices {
            assert!(count(&|preset| preset.devices() == [device]) >= fewest, "{device}");
        }
    }
    assert!(count(&|preset| preset.devices().len() > 1) >= 20);
}

#[test]
fn they_are_equally_loud_and_balanced_and_a_third_are_stereo() {
    if let Some(folder) = std::env::var_os("HALFDOME_PHRASES") {
        for (preset, audio) in ALL.iter().zip(&*PHRASES) {
            audio.write(Path::new(&folder).join(format!("{}.wav", preset.name())));
        }
    }
    let mut sorted: Vec<f64> = PHRASES.iter().map(Audio::loudness_lufs).collect();
    sorted.sort_by(f64::total_cmp);
    let median_lufs = sorted[sorted.len() / 2];

    let mut faults = Faults::default();
    for (preset, audio) in ALL.iter().zip(&*PHRASES) {
        let excess = audio.loudness_lufs() - median_lufs;
        faults.unless(excess.abs() <= 3.0, preset, format!("{excess:.1} LU from the median"));
        let lean_db = audio.lean_db();
        faults.unless(lean_db.abs() <= 4.0, preset, format!("{lean_db:.1} dB to the left"));
        let peak = phrase(preset, &mut rig(preset), 127).peak();
        faults.unless(peak < 1.0, preset, format!("it peaks at {peak:.2}"));
    }
    faults.assert_none();
    let stereo = PHRASES.iter().filter(|audio| audio.width_db() > -15.0).count();
    assert!(3 * stereo >= ALL.len(), "{stereo} are stereo");
}

#[test]
fn each_has_four_macros_that_are_heard_and_answers_velocity_or_the_wheel() {
    let mut faults = Faults::default();
    for (preset, usual) in ALL.iter().zip(&*PHRASES) {
        let named: Vec<usize> =
            (0..8).filter(|&index| !preset.macros[index].name.is_empty()).collect();
        faults.unless(named.len() >= 4, preset, "too few macros".into());
        for index in named {
            let [least, most] = [0.0, 1.0].map(|position| {
                let mut rig = rig(preset);
                let mut positions = [0.5; 8];
                positions[index] = position;
                rig.engine.set_macros(0, positions);
                phrase(preset, &mut rig, 100).spectrogram()
            });
            let gap_db = least.distance_db(&most);
            let name = &preset.macros[index].name;
            faults.unless(
                gap_db >= PLAINLY_HEARD_DB,
                preset,
                format!("{name} moves it {gap_db:.1} dB"),
            );
        }

        let usual = usual.spectrogram();
        let differs = |audio: Audio| audio.spectrogram().distance_db(&usual) >= PLAINLY_HEARD_DB;
        let answers = differs(phrase(preset, &mut rig(preset), 40))
            || differs(phrase(preset, rig(preset).control(1, 127), 100));
        faults.unless(answers, preset, "it ignores velocity and the wheel".into());
    }
    faults.assert_none();
}

#[test]
fn none_is_a_near_copy_of_another() {
    let pictures: Vec<_> = PHRASES.iter().map(Audio::spectrogram).collect();
    let mut faults = Faults::default();
    for (index, preset) in ALL.iter().enumerate() {
        for (other, picture) in ALL[..index].iter().zip(&pictures) {
            if other.category() == preset.category() {
                let gap_db = picture.distance_db(&pictures[index]);
                faults.unless(
                    gap_db >= UNLIKE_DB,
                    preset,
                    format!("{gap_db:.1} dB from {}", other.name()),
                );
            }
        }
    }
    faults.assert_none();
}

/// The centre of the power within a semitone of a key, so that vibrato and unison even out.
fn cents_from(audio: &Audio, key: f64) -> f64 {
    let width_hz = (0.06 * key_hz(key)).max(3.0 / audio.seconds());
    let mut near = audio.spectrum();
    near.retain(|(hz, _)| (hz - key_hz(key)).abs() <= width_hz);
    let power: f64 = near.iter().map(|(_, power)| power).sum();
    let centre_hz = near.iter().map(|(hz, power)| hz * power).sum::<f64>() / power;
    1200.0 * (centre_hz / key_hz(key)).log2()
}

#[test]
fn the_tuned_ones_are_in_tune_and_in_their_octave() {
    let mut faults = Faults::default();
    for preset in of_categories(&CATEGORIES[..6]) {
        let keys = if preset.category() == "bass" { [33, 40, 47] } else { [52, 60, 69] };
        let seconds = if matches!(preset.category(), "bass" | "pad") { 1.5 } else { 0.6 };
        for key in keys {
            let audio = rig(preset).press(key).hear(seconds);
            let key = f64::from(key);
            let whole_db = audio.band_db(20.0..20_000.0);
            let own_db = audio.key_db(key) - whole_db;
            let below_db = audio.key_db(key - 12.0) - whole_db;
            let is_in_octave = own_db > -18.0 && below_db < -17.0;
            faults.unless(
                is_in_octave,
                preset,
                format!("key {key} has {own_db:.0} dB, and {below_db:.0} dB below it"),
            );
            let cents = cents_from(&audio, key);
            faults.unless(cents.abs() < 12.0, preset, format!("key {key} is {cents:.0} cents out"));
        }
    }
    faults.assert_none();
}

#[test]
fn pads_leads_and_arpeggios_last_as_long_as_they_are_held() {
    let mut faults = Faults::default();
    for preset in of_categories(&["pad", "lead", "arpeggio"]) {
        let audio = rig(preset).press(57).press(64).hear(12.0);
        let fall_db = audio.between(0.0, 2.0).level_db() - audio.between(10.0, 12.0).level_db();
        faults.unless(fall_db < 8.0, preset, format!("it falls by {fall_db:.0} dB"));
    }
    faults.assert_none();
}

#[test]
fn everything_ends_after_its_release() {
    let mut faults = Faults::default();
    for preset in ALL.iter() {
        let mut rig = rig(preset);
        phrase(preset, &mut rig, 127);
        let left_db = rig.wait(5.0).hear(0.3).level_db();
        faults.unless(left_db < -80.0, preset, format!("{left_db:.0} dB is left"));
    }
    faults.assert_none();
}

/// The geometric mean of its frequencies, by their power.
fn centre_hz(audio: &Audio) -> f64 {
    let heard = &audio.spectrum()[8..];
    let power: f64 = heard.iter().map(|(_, power)| power).sum();
    (heard.iter().map(|(hz, power)| hz.ln() * power).sum::<f64>() / power).exp()
}

#[test]
fn kits_have_general_midis_layout() {
    let mut faults = Faults::default();
    for preset in of_categories(&["kit"]) {
        // The silence before it brings the attack to the middle of the spectrum's window.
        let hit = |key| {
            let mut rig = rig(preset);
            let mut audio = rig.hear(0.15);
            audio.frames.extend(rig.press(key).hear(0.02).frames);
            audio.frames.extend(rig.lift(key).hear(0.23).frames);
            audio
        };
        for key in 35..=81 {
            let audio = hit(key);
            faults.unless(audio.peak() > 0.01, preset, format!("key {key} is silent"));
        }
        for rising in [[36, 38, 42], [41, 45, 50]] {
            let centres = rising.map(|key| centre_hz(&hit(key)));
            faults.unless(
                centres.is_sorted(),
                preset,
                format!("keys {rising:?} are at {centres:.0?} Hz"),
            );
        }
        let [closed_db, open_db] = [42, 46].map(|key| hit(key).between(0.24, 0.4).level_db());
        faults.unless(open_db > closed_db + 6.0, preset, "its open hi-hat does not ring".into());
    }
    faults.assert_none();
}

#[test]
fn the_demo_songs_play_their_presets_unless_a_machine_is_named() {
    let scratch = halfdome_tests::command::Scratch::default();
    let demo = halfdome_core::Game::demo();
    let songs: Vec<_> = demo.sounds().iter().filter(|entry| entry.has_presets()).collect();
    assert_eq!(songs.len(), 2);
    for song in songs {
        assert_eq!(song.presets().unwrap().iter().flatten().count(), 6);
        let render =
            |options| scratch.audio("render", "demo", &format!("--sound {} {options}", song.id));
        let whole = render("");
        assert!(whole.peak() < 0.9 && whole.width_db() > -20.0, "{}", song.name);
        assert!(render("--device adlib").width_db() < -60.0, "{}", song.name);
    }
}
