//! A game's music as an album.

use halfdome_tests::audio::Audio;
use halfdome_tests::command::{Scratch, column};

use crate::build;

fn tune(notes: u8) -> Vec<u8> {
    let note = |index: u8| [0, 0x91, 60 + index % 8, 100, 20, 0x91, 60 + index % 8, 0];
    build::sci0_sound(&(0..notes).flat_map(note).chain([0, 0xFC]).collect::<Vec<_>>())
}

/// Sounds 1 and 3 are tunes, 2 is an effect, and 4 is a tune below the AdLib's keys.
pub fn with_game() -> Scratch {
    let scratch = Scratch::default();
    let low = (0..12).flat_map(|key| [0, 0x91, key, 100, 20, 0x91, key, 0]).chain([0, 0xFC]);
    let sounds =
        [tune(12), build::two_notes(), tune(16), build::sci0_sound(&low.collect::<Vec<_>>())];
    let mut resources = vec![(1, 9, 3, build::sine_bank())];
    resources.extend((1..).zip(sounds).map(|(number, sound)| (1, 4, number, sound)));
    scratch.write_all("game", &build::sci0_game(&resources));
    scratch
}

fn names(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = scratch.path(folder).read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8_lossy(&scratch.read(name)).into()
}

#[test]
fn list_tells_music_from_effects_and_what_is_silent() {
    let scratch = with_game();
    let sounds = &scratch.list("game")["sounds"];
    assert_eq!(column(sounds, "music"), ["true", "false", "true", "true"]);
    let is_silent =
        |index: usize| sounds[index]["silent_on"].as_array().unwrap().contains(&"adlib".into());
    assert_eq!([0, 1, 2, 3].map(is_silent), [false, false, false, true]);

    let said = scratch.expect(0, "render", "game", "--all --music -o out");
    assert!(said.contains("sound 4 is silent on adlib"), "{said}");
    assert_eq!(names(&scratch, "out"), ["1.wav", "3.wav", "playlist.m3u8"]);
}

#[test]
fn titles_are_read_as_people_save_them() {
    let scratch = with_game();
    let utf_16: Vec<u8> = "\u{FEFF}Sound\tTitle\r\n3\tCafé’s\r\n1\tB\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms: [&[u8]; 5] = [
        "sound,title\n3,Café’s\n1,B\n".as_bytes(),
        b"My album;;\r\n;;\r\n ID ;TITLE;Track #\r\n001; B ;2\r\n\r\n3,0;Caf\xE9\x92s;1\r\n",
        "3,\"Café’s\"\r1.0,B".as_bytes(),
        "sep=;\ntitle;sound\nCafé’s;3\nB;1\nNone;9\n".as_bytes(),
        &utf_16,
    ];
    for (index, form) in forms.into_iter().enumerate() {
        scratch.write("titles.csv", form);
        scratch.expect(
            0,
            "render",
            "game",
            &format!("--all --music --titles titles.csv --max-seconds 0.1 -o {index}"),
        );
        assert_eq!(
            names(&scratch, &index.to_string()),
            ["01 Café’s.wav", "02 B.wav", "playlist.m3u8"],
            "{index}"
        );
    }
    scratch.write("titles.csv", "a,b\nc,d\n");
    let said = scratch.expect(1, "render", "game", "--all --titles titles.csv -o none");
    assert!(said.contains("titles.csv: no line names a sound of game"), "{said}");
}

#[test]
fn a_title_stays_text_in_names_tags_and_the_playlist() {
    let scratch = with_game();
    scratch.expect(0, "list", "game", "--titles titles.csv");
    assert!(
        text(&scratch, "titles.csv")
            .starts_with("\u{FEFF}sound,title,composer,length\n1,,,0:04.0\n3,")
    );
    scratch.expect(1, "list", "game", "--titles titles.csv");

    scratch.write("titles.csv", "sound,title,composer\n1,\"../a: b?\n#EXTINF\",\"Doe, J.\"\n");
    scratch.expect(0, "render", "game", "--all --music --titles titles.csv --type flac -o out");
    assert_eq!(
        names(&scratch, "out"),
        ["01 .._a - b_ #EXTINF.flac", "02 game 3.flac", "playlist.m3u8"]
    );
    let playlist = text(&scratch, "out/playlist.m3u8");
    assert_eq!(playlist.lines().nth(2), Some("#EXTINF:4,Doe, J. - ../a: b? #EXTINF"));
    let tags = text(&scratch, "out/01 .._a - b_ #EXTINF.flac");
    for tag in ["TITLE=../a: b? #EXTINF", "COMPOSER=Doe, J.", "TRACKNUMBER=1"] {
        assert!(tags.contains(tag), "{tag}");
    }
}

#[test]
fn one_gain_brings_the_album_to_a_loudness_and_flac_has_replay_gain() {
    let scratch = with_game();
    for (folder, options) in
        [("plain", ""), ("even", "--loudness -27"), ("flac", "--loudness -27 --type flac")]
    {
        scratch.expect(0, "render", "game", &format!("--all --music {options} -o {folder}"));
    }
    let read =
        |folder: &str| [1, 3].map(|id| Audio::read(scratch.path(&format!("{folder}/{id}.wav"))));
    let ([plain_1, plain_3], [mut album, even_3]) = (read("plain"), read("even"));
    assert!(
        (album.level_db() - plain_1.level_db() - (even_3.level_db() - plain_3.level_db())).abs()
            < 0.02
    );
    album.frames.extend(even_3.frames);
    assert!((album.loudness_lufs() + 27.0).abs() < 0.2, "{}", album.loudness_lufs());
    let tags = text(&scratch, "flac/1.flac");
    assert!(
        tags.contains("REPLAYGAIN_ALBUM_GAIN=+9.00 dB")
            && tags.contains("REPLAYGAIN_TRACK_PEAK=0.")
    );
}
