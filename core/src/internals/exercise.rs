//! Gives any bytes to a family of parsers, and plays whatever they accept.

use crate::engine::{Blueprint, Engine};
use crate::format::compression::{Lzw, Method, unpack_mac};
use crate::format::recording::{self, Decoding, Era, infocom};
use crate::format::sci::audio_map;
use crate::format::{agi, bank, identify};
use crate::library;
use crate::model::{Bank, BankKind, Device, Generation, Rules, Settings, Sound, SoundFormat};
use crate::rack::{Rack, SoundFont};

/// Period rules have no limiter, but nothing that a chip or a tamed SoundFont does comes near this.
const LOUDEST: f32 = 16.0;

#[derive(Clone, Copy, Debug)]
pub enum Target {
    SciSound,
    AgiSound,
    Midi,
    Bank,
    Recording,
    Compression,
    /// Other people's FM banks, and WAV and FLAC files as instruments.
    Interchange,
    /// Maps, directories and volumes.
    Containers,
    /// Zips, disk images and resource forks.
    Archives,
    SoundFont,
    /// Damage to a control image, and timbres for the MT-32.
    Mt32,
}

/// Returns how many readings succeeded. It panics if an output is not finite and bounded.
pub fn exercise(target: Target, data: &[u8]) -> usize {
    let sounds = |formats: &[SoundFormat]| {
        formats
            .iter()
            .filter_map(|&format| Sound::parse(String::new(), format, data, Generation::Sci1).ok())
            .map(play_sound)
            .count()
    };
    match target {
        Target::SciSound => sounds(&[SoundFormat::Sci]),
        Target::AgiSound => sounds(&[SoundFormat::Agi, SoundFormat::AgiRows]),
        Target::Midi => sounds(&[SoundFormat::Midi]),
        Target::Bank => banks(data),
        Target::Interchange => {
            interchange(data)
                + ["a.syx", "a.opm"]
                    .map(|name| library::exercise(&[(name, data)]))
                    .iter()
                    .sum::<usize>()
        }
        Target::Mt32 => mt32(data).into(),
        Target::SoundFont => {
            library::soundfont_of(data).map(|font| play_font(font, data.len())).iter().count()
        }
        Target::Recording => recordings(data) + sounds(&[SoundFormat::Recording]),
        Target::Compression => {
            let Some((&size, packed)) = data.split_first_chunk() else { return 0 };
            let methods = [
                Method::Lzw(Lzw::Sci0),
                Method::Lzw(Lzw::Sci1),
                Method::Lzw(Lzw::Agi),
                Method::Huffman,
                Method::Dcl,
                Method::Lzs,
            ];
            methods
                .iter()
                .filter(|method| method.unpack(packed, u16::from_le_bytes(size).into()).is_ok())
                .count()
                + usize::from(unpack_mac(data).is_ok())
        }
        Target::Containers => {
            // The first byte says how much of the rest is the index.
            let Some((index, volume)) =
                data.split_first().and_then(|(&length, rest)| rest.split_at_checked(length.into()))
            else {
                return 0;
            };
            let era = if volume.len() % 2 == 0 { Era::Sci21 } else { Era::Sci11 };
            for number in [0, 20, audio_map::EFFECTS] {
                audio_map::parse(number, index, era);
            }
            let pairs = [
                ("resource.map", "resource.000"),
                ("snddir", "vol.0"),
                ("dirs", "vol.0"),
                ("65535.map", "resource.aud"),
                ("audio001.map", "audio001.000"),
                ("s3.nam", "s"),
            ];
            pairs
                .into_iter()
                .map(|(first, second)| library::exercise(&[(first, index), (second, volume)]))
                .sum()
        }
        Target::Archives => {
            agi::booter::sounds(data, Some(data));
            ["a.zip", "a.adf", "a.2mg", "data1", "s3.bin"]
                .into_iter()
                .map(|name| library::exercise(&[(name, data)]))
                .sum()
        }
    }
}

fn run(engine: &mut Engine) {
    let [mut left, mut right] = [[0.0; 400]; 2];
    engine.render(&mut left, &mut right);
    assert!(
        left.iter().chain(&right).all(|sample| sample.abs() <= LOUDEST),
        "the output is out of bounds"
    );
}

/// Each input is played on a few devices, chosen by its length, so that a run covers many inputs.
fn play_sound(sound: Sound) {
    let seconds = sound.seconds();
    let turn = sound.source.len();
    let rack = Rack {
        clip: Some(sound),
        hold_point: turn.is_multiple_of(3).then_some(1),
        ..Rack::default()
    };
    for &device in Device::ALL.iter().skip(turn % 5).step_by(5) {
        let settings = Settings::new(device);
        let (Ok(_), Ok(mut engine)) =
            (rack.summary(&settings), Engine::build(&Blueprint::single(&rack, &settings, 8000)))
        else {
            continue;
        };
        engine.set_clip_passes(3);
        for share in [0.0, 0.4, 1.0] {
            engine.start_clip((share * seconds * 8000.0) as u64);
            for _ in 0..3 {
                run(&mut engine);
            }
        }
    }
}

fn banks(data: &[u8]) -> usize {
    use BankKind::*;
    identify::identify(data, None).ok();
    bank::iigs::find_set(data).ok();
    // Some kinds have a fixed size, which random bytes would never hit.
    let sized = |size: usize| data.iter().copied().cycle().take(size).collect::<Vec<u8>>();
    let fixed = [
        (Iigs, [data, &[0x81; 0x10000]].concat()),
        (Mt32Driver, sized(1747)),
        (Mt32Driver, sized(2771)),
        (Adlib, sized(5382)),
    ];
    let kinds = [
        Adlib,
        AmigaSci0,
        AmigaSci1,
        AmigaSci1Ega,
        MacSci0,
        MacSci1,
        IigsSample,
        Envelopes,
        CmsSci0,
        Mt32Dump,
        Mt32SysEx,
        Mt32Map,
        GmMap,
        Fb01,
        Recordings,
        PaulaRecording,
        DocRecording,
    ];
    let parse = |kind, data: &[u8]| Bank::parse("", "", kind, data, None).ok().inspect(play_bank);
    let (kind, bytes) = &fixed[data.len() % fixed.len()];
    parse(*kind, bytes);
    kinds.into_iter().filter_map(|kind| parse(kind, data)).count()
}

/// The input is a version, changes of three bytes each to its control image, and a bank's timbres.
fn mt32(data: &[u8]) -> bool {
    let Some((&[version, change_count], rest)) = data.split_first_chunk() else { return false };
    let Some((_, mut control, pcm)) = super::made_up_roms().nth(usize::from(version % 12)) else {
        return false;
    };
    for &[high, low, byte] in rest.as_chunks().0.iter().take(change_count.into()) {
        control[usize::from(u16::from_be_bytes([high, low]))] = byte;
    }
    // Eight patches name eight timbres, and the rhythm keys and the reserves follow.
    let noise = |length: usize| rest.iter().map(|byte| byte & 127).chain([0]).cycle().take(length);
    let mut dump: Vec<u8> = noise(107).collect();
    dump.extend((0..48).flat_map(|patch| [2, patch % 8, 24, 50, 12, patch % 4, 1, 0]));
    dump.extend([8].into_iter().chain(noise(8 * 246)).chain([0xDC, 0xBA]).chain(noise(265)));
    let banks = Bank::parse("", "", BankKind::Mt32Dump, &dump, None)
        .into_iter()
        .filter(|_| version < 192)
        .collect();
    let rack = Rack { roms: super::roms_of(control, pcm), banks, ..Rack::default() };

    let rules = if version % 2 == 0 { Rules::Live } else { Rules::Period };
    let settings = Settings { rules: Some(rules), ..Settings::new(Device::Mt32) };
    let Ok(mut engine) = Engine::build(&Blueprint::single(&rack, &settings, 32_000)) else {
        return false;
    };
    for (step, byte) in (0..60).zip(noise(60)) {
        let channel = 1 + step % 9;
        for message in [
            [0xC0, step % 12, 0],
            [0xB0, 0x50, step / 6],
            [0xE0, 0, byte],
            [0x90, byte, 127],
            [0x90, 127 - step, 1 + byte / 2],
        ] {
            engine.send([message[0] | channel, message[1], message[2]]);
        }
        run(&mut engine);
    }
    rack.roms.is_some()
}

fn interchange(data: &[u8]) -> usize {
    let mut count = 0;
    let collections = crate::format::fm::parse(data, "").and_then(Result::ok).unwrap_or_default();
    let kit = crate::model::bank::fm::FmBank::default();
    for collection in collections.iter().take(2) {
        collection.notices();
        count += collection
            .bank("", "", &collections[0], &kit, Vec::new())
            .ok()
            .iter()
            .map(play_bank)
            .count();
    }
    let device = [Device::Amiga, Device::Mac, Device::Iigs][data.len() % 3];
    if let Some((waveform, bank)) = crate::Waveform::parse(data).ok().zip(Bank::built_in(device)) {
        let edit = crate::Edit::Sample(crate::EditCommand::LoadSample, waveform);
        let edited = bank.edited(crate::Subject { program: Some(0), key: 60 }, &edit);
        count += edited.iter().map(|edited| play_bank(&edited.bank)).count();
    }
    count
}

/// Sets every field of an instrument to one end of its range, and writes the bank for a game.
fn edit_bank(bank: &Bank) {
    let turn = bank.source.len();
    let subject =
        crate::Subject { program: bank.programs.first().map(|&(program, _)| program), key: 60 };
    let sheet = bank.sheet(subject).unwrap_or_default();
    let mut values = Vec::new();
    for (index, group) in sheet.groups.iter().enumerate() {
        let end = |field: &crate::Field| {
            if turn.is_multiple_of(2) { *field.range.start() } else { *field.range.end() }
        };
        values.extend(
            group.fields.iter().enumerate().map(|(number, field)| ((index, number), end(field))),
        );
    }
    bank.edited(subject, &crate::Edit::Values(values)).ok();
    bank.edited(subject, &crate::Edit::Paste(bank.clone(), subject)).ok();
    bank.zones(subject.program);
}

fn play_bank(bank: &Bank) {
    edit_bank(bank);
    let rack = Rack { banks: vec![bank.clone()], ..Rack::default() };
    bank.audition(None).ok();
    for (&device, rules) in
        bank.devices().iter().flat_map(|device| [(device, Rules::Live), (device, Rules::Period)])
    {
        let settings = Settings { rules: Some(rules), ..Settings::new(device) };
        let Ok(mut engine) = Engine::build(&Blueprint::single(&rack, &settings, 8000)) else {
            continue;
        };
        engine.send([0xB0, 0x4B, 1]);
        for (program, key) in (0..8).zip([0, 60, 127, 36, 60, 90, 60, 12]) {
            for message in [
                [0xC0, program, 0],
                [0x90, key, 127],
                [0xE0, 0, 127 * (program % 2)],
                [0x80, key, 0],
            ] {
                engine.send(message);
                if message[0] < 0xA0 {
                    run(&mut engine);
                }
            }
        }
        if rules == Rules::Live && bank.kind != BankKind::Adlib {
            rack.portrait(&settings, 1);
        }
    }
}

/// Every part of the keyboard, bent both ways, at a rate that the input's length chooses.
fn play_font(font: SoundFont, turn: usize) {
    let rack = Rack { soundfont: Some(font), ..Rack::default() };
    let settings = Settings { bend_range_semitones: 48, ..Settings::new(Device::Gm) };
    let rate_hz = [16_000, 44_100, 8000][turn % 3];
    let Ok(mut engine) = Engine::build(&Blueprint::single(&rack, &settings, rate_hz)) else {
        return;
    };
    for (channel, key) in [0, 9, 1].into_iter().cycle().zip([0, 127, 60, 121, 30, 100, 90]) {
        for message in [
            [0x90, key, 127],
            [0xE0, 127, 127],
            [0xB0, 1, 127],
            [0xE0, 0, 0],
            [0x80, key, 0],
            [0xE0, 0, 64],
        ] {
            engine.send([message[0] | channel, message[1], message[2]]);
            run(&mut engine);
        }
    }
}

fn recordings(data: &[u8]) -> usize {
    infocom::note(data).ok();
    infocom::names(data).ok();
    let era = [Era::Unknown, Era::Sci11, Era::Sci21][data.len() % 3];
    let samples = [
        recording::decode(data, era, &Decoding::default()),
        recording::mac::decode(data),
        infocom::decode(data, None, Some(data.len() as i32 % 128)),
    ];
    samples
        .into_iter()
        .filter_map(|sample| Sound::from_sample(String::new(), sample.ok()?).ok())
        .map(play_sound)
        .count()
}
