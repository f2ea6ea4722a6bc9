use proptest::prelude::*;

use super::recording::{self, Decoding, DeltaTable, Era, infocom};
use super::sci::audio_map::{self, Clip};
use super::sci::map::{Entry, Layout};
use super::*;
use crate::internals::{self, Target};
use crate::model::score::Score;
use crate::model::{Bank, BankKind, Generation, Sound, SoundFormat};

fn sol(header_bytes: u8, flags: u8, data: &[u8]) -> Vec<u8> {
    let header = [
        &[0x8D, header_bytes][..],
        b"SOL\0",
        &[0x11, 0x2B, flags],
        &(data.len() as u32).to_le_bytes(),
        &[0],
    ]
    .concat();
    [&header[..2 + usize::from(header_bytes)], data].concat()
}

fn decoded(file: &[u8], era: Era, decoding: Decoding) -> Vec<i16> {
    recording::decode(file, era, &decoding).unwrap().data.to_vec()
}

fn bytes(levels: Vec<i16>) -> Vec<i16> {
    levels.into_iter().map(|level| (level >> 8) + 128).collect()
}

#[test]
fn sol_has_three_header_lengths() {
    for length in [7, 11, 12] {
        let sample = recording::decode(
            &sol(length, 0x14, &[1, 0, 0xFF, 0xFF]),
            Era::Unknown,
            &Decoding::default(),
        )
        .unwrap();
        assert_eq!(
            (sample.rate_hz, sample.channels, sample.bits, &*sample.data),
            (11_025, 2, 16, &[1, -1][..])
        );
    }
}

#[test]
fn the_sol_table_goes_by_the_game_or_the_data_or_the_user() {
    let plain = Decoding { smooth: Some(false), ..Decoding::default() };
    let file = sol(11, 1, &[0x79, 0x79, 0x79, 0x79]);
    assert_eq!(bytes(decoded(&file, Era::Sci11, plain))[..2], [149, 134]);
    assert_eq!(bytes(decoded(&file, Era::Sci21, plain))[..2], [149, 148]);
    assert_eq!(
        bytes(decoded(&file, Era::Sci11, Decoding { table: Some(DeltaTable::New), ..plain }))[..2],
        [149, 148]
    );
    for steady in [0x78, 0x7F] {
        assert_eq!(
            bytes(decoded(&sol(11, 1, &[steady; 9]), Era::Unknown, plain)),
            [149, 128].repeat(9)
        );
    }
    assert_eq!(
        bytes(decoded(&sol(11, 0x11, &[0x7F; 2]), Era::Sci11, plain)),
        [149, 107, 170, 86],
        "stereo is always new"
    );
}

#[test]
fn late_interpreters_wrap_smooth_and_round_the_size() {
    let file = sol(11, 1, &[0x77; 5]);
    let own = Decoding::default();
    assert_eq!(bytes(decoded(&file, Era::Sci11, own))[5..], [254, 255, 255, 255, 255]);
    assert_eq!(
        bytes(decoded(&file, Era::Sci21, Decoding { smooth: Some(false), ..own }))[5..],
        [254, 19, 40]
    );
    assert_eq!(decoded(&file, Era::Sci21, own)[..2], [21 * 128, 63 * 128]);
    let words = sol(11, 5, &[0x7F, 0x7F, 0x22, 0xE2]);
    assert_eq!(decoded(&words, Era::Sci11, own), [16384, 32767, 32767, 32767 - 0x440]);
    assert_eq!(decoded(&words, Era::Sci21, own)[1..3], [-32768, -32768 + 0x208]);
}

#[test]
fn each_audio_map_layout_is_recognised_by_its_ending() {
    let clips = |number, entries: &[u8], closing| {
        let found = audio_map::parse(number, &[entries, &vec![0xFF; closing]].concat(), Era::Sci11);
        found
            .into_iter()
            .map(|Clip { name, offset, size }| format!("{name}@{offset}+{}", size.unwrap_or(0)))
            .collect::<Vec<_>>()
    };
    assert_eq!(clips(65535, &[7, 0, 0, 1, 0, 0], 6), ["7@256+0"]);
    assert_eq!(clips(65535, &[7, 0, 9, 0, 0, 8, 0, 5, 0, 0], 5), ["7@9+0", "8@14+0"]);
    assert_eq!(clips(0, &[7, 0, 0xFF, 0xFF, 9, 0, 0, 0], 8), ["7@9+0"]);
    assert_eq!(clips(0, &[0, 7, 9, 0, 0, 0, 4, 0, 0, 0], 10), ["7@9+4"]);
    assert_eq!(clips(20, &[1, 2, 3, 4, 100, 0, 0, 0, 6, 0], 10), ["20.1.2.3.4@106+0"]);
    assert_eq!(
        clips(20, &[100, 0, 0, 0, 1, 2, 3, 0xC4, 5, 0, 0, 6, 0, 7, 0, 1, 2, 3, 5, 50, 0, 0], 11),
        ["20.1.2.3.4@118+0", "20.1.2.3.5@155+0"]
    );
    let cd = audio_map::parse_cd(&[5, 13 << 3, 9, 0, 0, 4, 3, 0, 0, 0, 0xFF, 0xFF]);
    assert_eq!(cd, [(2, Clip { name: "5".into(), offset: 9, size: Some(3) })]);
}

#[test]
fn each_map_layout_splits_its_entries() {
    let entry = |layout: Layout, map: &[u8]| layout.entries(map).unwrap();
    let sound_7 = |volume, offset| [Entry { id: (4, 7), volume, offset }];
    assert_eq!(
        entry(Layout::F6, &[7, 0x20, 9, 0, 0, 0x10, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF]),
        sound_7(4, 9)
    );
    assert_eq!(entry(Layout::F4, &[7, 0x20, 9, 0, 0, 0x10]), sound_7(1, 9));
    assert_eq!(entry(Layout::F7, &[0x84, 7, 0, 9, 0, 0, 0x10]), sound_7(1, 9));
    assert_eq!(entry(Layout::D6, &[0x84, 6, 0, 0xFF, 12, 0, 7, 0, 9, 0, 0, 0x10]), sound_7(1, 9));
    assert_eq!(entry(Layout::D5, &[0x84, 6, 0, 0xFF, 11, 0, 7, 0, 9, 0, 0]), sound_7(0, 18));
    assert_eq!(
        entry(Layout::D32, &[0x04, 6, 0, 0xFF, 12, 0, 7, 0, 9, 0, 0, 0x10]),
        sound_7(0, 0x1000_0009)
    );
}

#[test]
fn an_event_stream_skips_sysex_and_keeps_running_status_across_waits() {
    let events = [
        0, 0xF0, 1, 2, 0xF7, 0xE9, 0x90, 60, 64, 0xF8, 1, 61, 64, 0, 0xC0, 204, 0, 0xB0, 0xD1, 0,
        2, 0xFC, 0xFC,
    ];
    let appended =
        [&[0; 14][..], &[0x40, 0x1F], &[0; 16], &[2, 0], &[0; 10], &[0x80, 0xFF, 9]].concat();
    let sound = Sound::parse(
        String::new(),
        SoundFormat::Sci,
        &[&[2][..], &[0; 32], &events, &appended].concat(),
        Generation::Sci1,
    )
    .unwrap();
    let Some(Score::Stream(stream)) = sound.score.as_deref() else { panic!() };
    let read: Vec<_> =
        stream.timeline.events.iter().map(|event| (event.tick, event.message.to_bytes())).collect();
    let long_wait = (233, [0xBF, 108, 1]);
    assert_eq!(
        read,
        [(233, [0x90, 60, 64]), long_wait, (475, [0x90, 61, 64]), (475, [0xC0, 0, 0])]
    );
    assert_eq!(
        (
            stream.timeline.end_tick,
            sound.sample.map(|sample| (sample.rate_hz, sample.data.to_vec()))
        ),
        (477, Some((8000, vec![0, 0x7F00])))
    );
}

#[test]
fn a_sample_track_is_signed_on_the_amiga() {
    let data = [
        0xF0, 1, 0, 0, 0, 0, 0, 0xFF, 6, 0, 0, 17, 0, 13, 0, 0xFF, 0xFF, 0xFE, 0, 0x40, 0x1F, 3, 0,
        1, 0, 0, 0, 9, 0x10, 0xF0,
    ];
    let sample = |format| {
        Sound::parse(String::new(), format, &data, Generation::Sci1)
            .unwrap()
            .sample
            .unwrap()
            .data
            .to_vec()
    };
    assert_eq!(
        [sample(SoundFormat::Sci), sample(SoundFormat::SciAmiga)],
        [[-0x7000, 0x7000], [0x1000, -0x1000]]
    );
}

#[test]
fn early_drivers_give_up_their_banks() {
    let mut adlib = vec![0; 5720];
    adlib[0x45A + 3] = 15;
    assert_eq!(
        bank::in_driver(Some("adl.drv"), &adlib).map(|(kind, data)| (kind, data.len(), data[3])),
        Some((BankKind::Adlib, 1344, 15))
    );
    let imf = [&[0; 9][..], b"SIERRA ", &[0; 25], &[7; 3072]].concat();
    assert_eq!(bank::in_driver(Some("imf.drv"), &imf), Some((BankKind::Fb01, &[7; 3072][..])));

    let mut mt32 = vec![0; 1759];
    mt32[0x29] = 88;
    mt32[0x5B] = b'W';
    mt32[0x5B + 60] = 127;
    mt32[0x5B + 70] = 2;
    let bank = Bank::parse("", "", BankKind::Mt32Driver, &mt32, None).unwrap();
    let system = bank.midi().unwrap().system.as_ref().unwrap();
    assert_eq!(
        (&bank.programs()[0].1[..], &bank.display_texts()[0][..], system.volume, system.reverbs[0]),
        ("Trumpet 1", "W", 100, [2, 0, 0])
    );
}

#[test]
fn a_casio_bank_is_not_general_midi_and_a_stray_patch_7_is_not_a_macintosh() {
    assert_eq!(
        [4, 7].map(|number| bank::kind_of_patch(number, &[1; 233]).unwrap()),
        [BankKind::Casio, BankKind::CasioCsm1]
    );
    assert!(bank::kind_of_patch(1, &[1; 600]).is_err());
}

#[test]
fn an_infocom_sample_finds_its_own_sign_and_the_period_is_clamped() {
    let file = |data: [u8; 4]| [&[0, 12, 0, 50, 0x48, 0, 0, 0, 0, 4][..], &data].concat();
    for data in [[0x7E, 0x81, 0x7F, 0x82], [0xFE, 0x01, 0xFF, 0x02]] {
        assert_eq!(
            *infocom::decode(&file(data), None, None).unwrap().data,
            [-0x200, 0x100, -0x100, 0x200]
        );
    }
    assert_eq!(
        infocom::decode(&file([0; 4]), Some(crate::model::Coding::Signed), Some(76))
            .unwrap()
            .rate_hz,
        31_677,
        "period 113"
    );
}

macro_rules! made {
    ($path:literal) => {
        &include_bytes!(concat!("../../../tests/fixtures/made/", $path))[..]
    };
}

/// A valid input for each parser, to be damaged.
fn seeds() -> Vec<(Target, Vec<u8>)> {
    let piece = crate::factory::demo::PIECES[1].sound().unwrap();
    let iigs = [
        &[1, 0, 51, 0, 127, 0, 44, 0, 0, 1, 127, 0, 127][..],
        &[0; 27],
        &[1, 1],
        &[127, 0, 0, 0, 0, 0].repeat(2),
        &[99; 256],
    ]
    .concat();
    let banks = [
        made!("sci0-amiga/bank.001"),
        made!("sci0-mac/patch.200"),
        made!("sci1-amiga/9.pat"),
        made!("sci1-mac/7.pat"),
        made!("sci1-amiga-ega/patch.005"),
        made!("sci0-early-pc/patch.003"),
    ];
    let others = [
        (Target::SciSound, made!("sci0-amiga/sound.002")[2..].to_vec()),
        (Target::SciSound, made!("sci0-early-pc/sound.001")[2..].to_vec()),
        (Target::SciSound, made!("sci1-amiga/sound.002")[2..].to_vec()),
        (Target::AgiSound, made!("agi/sound.001").to_vec()),
        (Target::AgiSound, iigs),
        (
            Target::AgiSound,
            vec![2, 0, 0, 0xC0, 3, 0, 0x90, 60, 64, 9, 0xB0, 7, 90, 0xF8, 9, 0x80, 60, 0, 0, 0xFC],
        ),
        (Target::Midi, piece.source.to_vec()),
        (Target::Recording, sol(11, 1, &[0x78; 60])),
        (Target::Recording, [&[0, 12, 0, 50, 0x48, 0, 0, 0, 0, 4][..], &[9; 4]].concat()),
        (Target::Compression, b"\x0D\x00\x00\x04\x82\x24\x25\x8F\x80\x7F".to_vec()),
        (
            Target::Containers,
            [&[6, 7, 0x20, 0, 0, 0, 0, 7, 0x20, 39, 0, 35, 0, 0, 0][..], &[0; 34], &[0xFC]]
                .concat(),
        ),
        (Target::Bank, [&[b' '; 60][..], &[0; 432]].concat()),
        (
            Target::Mt32,
            [2, 1]
                .into_iter()
                .chain((0..=255u8).map(|index| index.wrapping_mul(index) ^ index >> 1))
                .collect(),
        ),
        (Target::Bank, vec![0; 1155]),
        (Target::Bank, [&b"CT"[..], &[1; 796]].concat()),
        (Target::Bank, [&[0, 1].repeat(128)[..], &[15, 1, 10, 0xFE, 5, 0, 0xFF]].concat()),
    ];
    banks
        .map(|bank| (Target::Bank, bank.strip_prefix(&[0x89, 0]).unwrap_or(bank).to_vec()))
        .into_iter()
        .chain(others)
        .chain(interchange_seeds().map(|data| (Target::Interchange, data)))
        .collect()
}

/// SBI, IBK, WOPL, OPLI, OP2, BNK, Miles and WAV.
fn interchange_seeds() -> [Vec<u8>; 8] {
    use super::fm::{sbi, wopl};
    let entry = || wopl::Entry {
        name: "A".into(),
        patch: Default::default(),
        drum_note: 60,
        durations: Default::default(),
    };
    let wave_format = [16, 0, 0, 0, 1, 0, 1, 0, 0x40, 0x1F, 0, 0, 0x40, 0x1F, 0, 0, 1, 0, 8, 0];
    [
        sbi::write_instrument(&Default::default(), "A"),
        sbi::write_bank(&std::array::from_fn(|_| Default::default())),
        wopl::write_bank((0..256).map(|_| Some(entry())), 0),
        [&b"WOPL3-INST\0\x02\0\0"[..], &[1; 62]].concat(),
        [&b"#OPL_II#"[..], &[4; 11_900]].concat(),
        [&b"\x01\0ADLIB-\x01\0\x01\0\x14\0\0\0\x20\0\0\0\0\0\x01PIANO\0\0\0\0"[..], &[0; 30]]
            .concat(),
        [&[0, 0, 8, 0, 0, 0, 0xFF, 0xFF, 14, 0][..], &[1; 12]].concat(),
        [&b"RIFF\x64\0\0\0WAVEfmt "[..], &wave_format, b"data\x40\0\0\0", &[200, 50].repeat(32)]
            .concat(),
    ]
}

#[test]
fn the_seeds_are_valid() {
    for (index, (target, data)) in seeds().into_iter().enumerate() {
        assert!(internals::exercise(target, &data) > 0, "seed {index}");
    }
}

proptest! {
    #![proptest_config(internals::seeded(1500))]

    /// `exercise` asserts that whatever parses also plays, with finite and bounded output.
    #[test]
    fn damaged_files_never_panic(
        (target, mut data) in prop::sample::select(seeds()),
        changes in prop::collection::vec((any::<prop::sample::Index>(), 3..14u32, prop_oneof![any::<u8>(), Just(0), Just(0xFF), Just(0x80)]), 0..8),
        cut in prop::option::weighted(0.3, any::<prop::sample::Index>()),
    ) {
        // Headers are near the start, so most of the damage is done there.
        for (at, reach, byte) in changes {
            let at = at.index(data.len().min(1 << reach));
            data[at] = byte;
        }
        data.truncate(cut.map_or(usize::MAX, |cut| cut.index(data.len())));
        internals::exercise(target, &data);
    }
}
