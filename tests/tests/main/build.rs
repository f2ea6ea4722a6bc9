//! Game files, built from the formats' descriptions.

use halfdome_tests::fixture;

pub type Files = Vec<(String, Vec<u8>)>;

pub fn files<const N: usize>(list: [(&str, Vec<u8>); N]) -> Files {
    list.map(|(name, bytes)| (name.to_owned(), bytes)).into()
}

pub fn le16(value: usize) -> [u8; 2] {
    (value as u16).to_le_bytes()
}

pub fn le32(value: usize) -> [u8; 4] {
    (value as u32).to_le_bytes()
}

pub fn be16(value: usize) -> [u8; 2] {
    (value as u16).to_be_bytes()
}

pub fn be32(value: usize) -> [u8; 4] {
    (value as u32).to_be_bytes()
}

/// A fixture's resource, without its two-byte header.
pub fn made(path: &str) -> Vec<u8> {
    std::fs::read(fixture("made").join(path)).unwrap()[2..].to_vec()
}

/// 48 plain sines.
pub fn sine_bank() -> Vec<u8> {
    made("sci0-early-pc/patch.003")
}

/// An SCI0 sound for every device on channels 1 and 2, with one voice each.
pub fn sci0_sound(events: &[u8]) -> Vec<u8> {
    [&[0, 0, 0, 1, 0x7F, 1, 0x5F][..], &[0; 26], events].concat()
}

/// A4 for half a second; then the loop point, a cue, and A5 on channel 2 for half a second.
pub fn two_notes() -> Vec<u8> {
    sci0_sound(&[
        0, 0xC1, 0, 0, 0xC2, 1, 0, 0x91, 69, 127, 30, 69, 0, 0, 0xCF, 127, 0, 0xCF, 5, 0, 0x92, 81,
        127, 30, 81, 0, 0, 0xFC,
    ])
}

/// An SCI0 map and volumes, from a volume number, a type, a number and the data.
pub fn sci0_game(resources: &[(usize, usize, usize, Vec<u8>)]) -> Files {
    let mut map = Vec::new();
    let mut volumes = std::collections::BTreeMap::<usize, Vec<u8>>::new();
    for (number, kind, resource, data) in resources {
        let volume = volumes.entry(*number).or_default();
        let id = le16(kind << 11 | resource);
        map.extend(id.into_iter().chain(le32(number << 26 | volume.len())));
        volume.extend(
            [id, le16(data.len() + 4), le16(data.len()), [0; 2]].concat().iter().chain(data),
        );
    }
    let volumes =
        volumes.into_iter().map(|(number, bytes)| (format!("resource.{number:03}"), bytes));
    [("resource.map".into(), [map, vec![0xFF; 6]].concat())].into_iter().chain(volumes).collect()
}

/// Two disks: the bank and sound 1 on the first, and sound 2 on the second.
pub fn small_game() -> Files {
    sci0_game(&[
        (1, 9, 3, sine_bank()),
        (1, 4, 1, two_notes()),
        (2, 4, 2, made("sci0-amiga/sound.002")),
    ])
}

/// One tone on the first voice.
pub fn agi_sound(divisor: usize, ticks: usize) -> Vec<u8> {
    let voice =
        [&le16(ticks)[..], &[(divisor >> 4) as u8, 0x80 | divisor as u8 & 15, 0x90, 0xFF, 0xFF]]
            .concat();
    [&[8, 0, 15, 0, 17, 0, 19, 0][..], &voice, &[0xFF; 6]].concat()
}

pub fn agi_record(data: &[u8], version_3: bool) -> Vec<u8> {
    [&[0x12, 0x34, 0][..], &le16(data.len()).repeat(1 + usize::from(version_3)), data].concat()
}

/// The directory entries and the one volume of sounds 0, 1…
pub fn agi_volume(sounds: &[Vec<u8>], version_3: bool) -> (Vec<u8>, Vec<u8>) {
    let mut directory = Vec::new();
    let mut volume = Vec::new();
    for sound in sounds {
        directory.extend(&be32(volume.len())[1..]);
        volume.extend(agi_record(sound, version_3));
    }
    (directory, volume)
}

/// Unsigned bytes of a sine, none of them 0.
pub fn sine(cycle: usize, length: usize) -> Vec<u8> {
    (0..length)
        .map(|i| (128.5 + 100.0 * (i as f64 * std::f64::consts::TAU / cycle as f64).sin()) as u8)
        .collect()
}

pub fn sol(magic: [u8; 2], flags: u8, data: &[u8]) -> Vec<u8> {
    let header = [&magic[..], b"SOL\0", &le16(11_025), &[flags], &le32(data.len()), &[0]].concat();
    [&header[..2 + usize::from(magic[1])], data].concat()
}

/// A patch 4 in which program 1 becomes 40, two octaves up; the rest is unchanged.
pub fn gm_map() -> Vec<u8> {
    let identity: Vec<u8> = (0..128).collect();
    let mut map =
        [&identity[..], &[0; 256], &identity, &[0; 129], &identity.repeat(4), &[0; 2]].concat();
    map[1] = 40;
    map[129] = 24;
    [&[0x89, 0], &map[..]].concat()
}

/// A patch 1 whose program 0 is the built-in Trumpet 1, an octave down, with one timbre of its own.
pub fn mt32_dump() -> Vec<u8> {
    let head = [
        format!("{:20}{:20}{:20}", "Hello", "Loading", "Goodbye").as_bytes(),
        &[100, 0, 0],
        &[1; 44],
    ]
    .concat();
    [
        &[0x89, 0],
        &head[..],
        &[1, 24, 12, 50, 12, 0, 1, 0].repeat(48),
        &[1],
        b"Big Flute ",
        &[0; 236],
    ]
    .concat()
}

/// An IIgs instrument that sustains at full level, with both oscillators on one table.
pub fn iigs_instrument(page: u8, size: u8, control: u8) -> Vec<u8> {
    let envelope = [&[127, 0, 127, 127, 0, 0, 0, 0, 20][..], &[0; 15]].concat();
    [&envelope[..], &[2, 32, 2, 0, 0, 0, 1, 1], &[127, page, size, control, 0, 0].repeat(2)]
        .concat()
}

/// Sound 0 is a sequence and sound 1 a sample. Instrument 21, program 0's, is an octave up.
pub fn iigs_game() -> Files {
    let set: Vec<u8> =
        (0..28).flat_map(|index| iigs_instrument(u8::from(index == 21), 0, 0)).collect();
    let executable = [&[0x55; 3000][..], &[0xF2], &le32(set.len()), &set, &[0xAA; 500]].concat();
    let sequence =
        vec![2, 0, 0, 0x90, 57, 1, 30, 0x80, 57, 0, 0, 0xC0, 0, 30, 0x90, 57, 1, 0xF8, 15, 0xFC];
    let sample = [
        &[1, 0, 51, 0, 127, 0, 44, 0][..],
        &le16(8001),
        &iigs_instrument(0xC0, 0x36, 0),
        &sine(20, 8000),
        &[0],
    ]
    .concat();
    let (directory, volume) = agi_volume(&[sequence, sample], false);
    let waves = [sine(128, 256), sine(64, 65_280)].concat();
    files([
        ("KQ.SYS16", executable),
        ("DATA/SIERRASTANDARD", waves),
        ("DATA/SNDDIR", directory),
        ("DATA/VOL.0", volume),
    ])
}

pub fn midi_file(tracks: &[Vec<u8>]) -> Vec<u8> {
    let header = [&b"MThd\0\0\0\x06\0\x01"[..], &be16(tracks.len()), &be16(100)].concat();
    let chunks = tracks.iter().flat_map(|track| [&b"MTrk"[..], &be32(track.len()), track].concat());
    header.into_iter().chain(chunks).collect()
}

/// Events by their times in seconds, for a file of 200 ticks a second.
#[derive(Clone, Default)]
pub struct Song(Vec<(usize, Vec<u8>)>);

impl Song {
    pub fn at(mut self, seconds: f64, bytes: &[u8]) -> Self {
        self.0.push(((200.0 * seconds).round() as usize, bytes.into()));
        self
    }

    pub fn note(self, channel: u8, key: u8, seconds: std::ops::Range<f64>) -> Self {
        self.at(seconds.start, &[0x90 | channel, key, 100])
            .at(seconds.end, &[0x80 | channel, key, 0])
    }

    pub fn track(mut self) -> Vec<u8> {
        self.0.sort_by_key(|(tick, bytes)| (*tick, bytes[0] >> 4 == 9));
        let mut track = Vec::new();
        let mut last_tick = 0;
        for (tick, bytes) in self.0 {
            let delta = tick - std::mem::replace(&mut last_tick, tick);
            track.extend([0x80 | (delta >> 7) as u8, delta as u8 & 127]);
            track.extend(bytes);
        }
        [&track[..], &[0, 0xFF, 0x2F, 0]].concat()
    }

    pub fn file(self) -> Vec<u8> {
        midi_file(&[self.track()])
    }
}

pub fn marker(text: &str) -> Vec<u8> {
    [&[0xFF, 6, text.len() as u8], text.as_bytes()].concat()
}

fn chunk(tag: &[u8], body: &[u8]) -> Vec<u8> {
    [tag, &le32(body.len()), body].concat()
}

/// A looped sine at 44.1 kHz, whose root is key 69. `other_loop` is that of a sample on key 0 alone.
pub fn soundfont(cycle: usize, other_loop: [usize; 2]) -> Vec<u8> {
    let frames = 2 * cycle + 16;
    let wave: Vec<u8> = sine(cycle, frames)
        .into_iter()
        .flat_map(|level| [0, level ^ 0x80])
        .chain([0; 92])
        .collect();
    let words = |words: &[usize]| words.iter().flat_map(|&word| le16(word)).collect::<Vec<u8>>();
    let named = |rest: &[u8]| [&[b'a'; 20][..], rest].concat();
    let sample = |[from, to]: [usize; 2]| {
        named(
            &[&[0, frames, from, to, 44_100].map(le32).concat()[..], &[69, 0, 0, 0, 1, 0]].concat(),
        )
    };
    let tables = [
        chunk(b"phdr", &[0, 1].map(|zone| named(&words(&[0, 0, zone, 0, 0, 0, 0, 0, 0]))).concat()),
        chunk(b"pbag", &words(&[0, 0, 1, 0])),
        chunk(b"pmod", &[0; 10]),
        chunk(b"pgen", &words(&[41, 0, 0, 0])),
        chunk(b"inst", &[0, 2].map(|zone| named(&le16(zone))).concat()),
        chunk(b"ibag", &words(&[0, 0, 5, 0, 8, 0])),
        chunk(b"imod", &[0; 10]),
        // Keys, scale tuning, loop start offset, looping and the sample; then keys, looping and the sample.
        chunk(
            b"igen",
            &words(&[43, 0x7F01, 56, 100, 2, 0, 54, 1, 53, 0, 43, 0, 54, 1, 53, 1, 0, 0]),
        ),
        chunk(b"shdr", &[sample([8, 8 + cycle]), sample(other_loop), vec![0; 46]].concat()),
    ];
    let lists = [
        [&b"INFO"[..], &chunk(b"ifil", &[2, 0, 1, 0])].concat(),
        [&b"sdta"[..], &chunk(b"smpl", &wave)].concat(),
        [&b"pdta"[..], &tables.concat()].concat(),
    ];
    chunk(b"RIFF", &[&b"sfbk"[..], &lists.map(|list| chunk(b"LIST", &list)).concat()].concat())
}

/// A fifth of a second at 440 Hz, looped whole, in whole numbers or with 32 bits in floats.
pub fn looped_wave(bits: usize, root_key: usize) -> Vec<u8> {
    let sample = |frame: i32| {
        let level = 0.6 * (std::f32::consts::TAU * (frame % 50) as f32 / 50.0).sin();
        match bits {
            32 => level.to_le_bytes().to_vec(),
            _ => ((level * 2f32.powi(31)) as i32).to_le_bytes()[4 - bits / 8..].to_vec(),
        }
    };
    let encoding = le16(if bits == 32 { 3 } else { 1 });
    let rates = [le32(22_000), le32(22_000 * bits / 8)].concat();
    let format = [&encoding[..], &le16(1), &rates, &le16(bits / 8), &le16(bits)].concat();
    let sampler = [0, 0, 0, root_key, 0, 0, 0, 1, 0, 0, 0, 0, 4399, 0, 0].map(le32).concat();
    let data: Vec<u8> = (0..4400).flat_map(sample).collect();
    let chunks = [chunk(b"fmt ", &format), chunk(b"data", &data), chunk(b"smpl", &sampler)];
    chunk(b"RIFF", &[&b"WAVE"[..], &chunks.concat()].concat())
}
