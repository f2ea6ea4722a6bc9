//! The MT-32, on made-up ROM images.

use crate::engine::Blueprint;
use crate::format::bank::mt32_translation::{RHYTHM_KEYS, TIMBRES};
use crate::format::rom::pairing::{Image, find};
use crate::internals::{made_up_roms, roms_of};
use crate::model::BankKind;
use crate::model::bank::midi::mt32_write;
use crate::{Bank, Device, Engine, Rack, Rules, Settings};

fn rack() -> Rack {
    let (_, control, pcm) = made_up_roms().next().unwrap();
    Rack { roms: roms_of(control, pcm), ..Rack::default() }
}

fn engine(rack: &Rack, rules: Rules, rate_hz: u32) -> Engine {
    let settings = Settings { rules: Some(rules), ..Settings::new(Device::Mt32) };
    Engine::build(&Blueprint::single(rack, &settings, rate_hz)).unwrap()
}

fn play(engine: &mut Engine, messages: &[[u8; 3]], frames: usize) -> [Vec<f32>; 2] {
    for &message in messages {
        engine.send(message);
    }
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames]);
    engine.render(&mut left, &mut right);
    [left, right]
}

fn rises(samples: &[f32]) -> usize {
    let clear: Vec<f32> = samples.iter().copied().filter(|level| level.abs() > 0.005).collect();
    clear.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] > 0.0).count()
}

fn peak(samples: &[f32]) -> f32 {
    crate::dsp::peak(samples)
}

/// A map whose start-up data is these writes.
fn with_upload(writes: &[(u32, &[u8])]) -> Rack {
    let start_up: Vec<u8> =
        writes.iter().flat_map(|&(address, data)| mt32_write(address, data)).collect();
    let data = crate::format::bank::patch_map::write_identity(&start_up);
    Rack { banks: vec![Bank::parse("", "", BankKind::Mt32Map, &data, None).unwrap()], ..rack() }
}

#[test]
fn any_channel_is_in_tune_at_any_rate_and_bends() {
    for (channel, rate_hz) in [(0, 48_000), (4, 22_050), (15, 96_000)] {
        let mut engine = engine(&rack(), Rules::Live, rate_hz);
        let second = rate_hz as usize;
        let [start, _] =
            play(&mut engine, &[[0xC0 | channel, 2, 0], [0x90 | channel, 69, 100]], second);
        assert!(rises(&start).abs_diff(440) <= 2, "{}", rises(&start));
        assert!(peak(&start[..second / 250]) > 0.01, "it starts within 4 ms");
        play(&mut engine, &[[0xE0 | channel, 127, 127]], second);
        assert!(rises(&play(&mut engine, &[], second)[0]).abs_diff(494) <= 2);
    }
}

#[test]
fn the_level_is_moonts_own_and_leaves_no_image() {
    use moont::Synth;
    let roms = rack().roms.unwrap();
    let mut bare = Box::new(moont::cm32l::Device::new(
        moont::cm32l::Rom::new(&roms.control, &roms.pcm).unwrap(),
    ));
    let mut frames = vec![moont::Frame::default(); 32_000];
    bare.play_msg(0x02C1);
    bare.play_msg(0x64_6091);
    bare.render(&mut frames);
    let expected = frames[16_000..]
        .iter()
        .map(|frame| f32::from(frame.0).abs() / 32_768.0)
        .fold(0.0, f32::max);

    let settings = Settings {
        rules: Some(Rules::Period),
        driver_volume: Some(15),
        ..Settings::new(Device::Mt32)
    };
    let mut engine = Engine::build(&Blueprint::single(&rack(), &settings, 96_000)).unwrap();
    let [left, _] = play(&mut engine, &[[0xC1, 2, 0], [0x91, 96, 100]], 96_000);
    assert!(
        (peak(&left[48_000..]) / expected - 1.0).abs() < 0.03,
        "{} for {expected}",
        peak(&left)
    );
    // A staircase would have an image 23 dB down, and steps many times a smooth wave's bend.
    let bend = left[48_000..]
        .windows(3)
        .map(|three| (three[0] - 2.0 * three[1] + three[2]).abs())
        .fold(0.0, f32::max);
    let smooth = expected * (std::f32::consts::TAU * 2093.0 / 96_000.0).powi(2);
    assert!(bend < 2.0 * smooth, "{bend} for {smooth}");
}

#[test]
fn every_version_plays_alike_whole_or_in_halves() {
    let tune = |roms| {
        let mut engine =
            engine(&Rack { roms: Some(roms), ..Rack::default() }, Rules::Period, 32_000);
        assert_eq!(peak(&play(&mut engine, &[[0x99, 30, 100]], 500)[0]), 0.0, "a key that is off");
        let notes = (0..4).flat_map(|program| {
            [[0xC1 + program, 64 * (program % 2) + program, 0], [0x91 + program, 60, 90]]
        });
        play(&mut engine, &notes.chain([[0x99, 38, 100]]).collect::<Vec<_>>(), 4000)
    };
    let expected = tune(rack().roms.unwrap());
    assert!(peak(&expected[0]) > 0.1);
    for (name, control, pcm) in made_up_roms() {
        let mut files = vec![
            ("pcm-high", pcm[pcm.len() / 2..].to_vec()),
            ("pcm-low", pcm[..pcm.len() / 2].to_vec()),
        ];
        if name.starts_with("MT-32 1") {
            files.extend(
                [1, 0].map(|first| {
                    ("half", control.iter().skip(first).step_by(2).copied().collect())
                }),
            );
        } else {
            files.push(("whole", control.clone()));
        }
        let halves: Vec<_> =
            files.into_iter().map(|(name, data)| Image::new(name.into(), data)).collect();
        for roms in [find(&halves, None).unwrap(), roms_of(control, pcm).unwrap()] {
            assert_eq!(roms.identity.version, format!("{name} (unverified)"));
            assert!(tune(roms) == expected, "{name}");
        }
    }
}

#[test]
fn a_rhythm_key_plays_a_timbre_that_the_game_uploads() {
    let roms = rack().roms.unwrap();
    let sine = crate::format::rom::timbre::Timbre::unpack(&roms.control, 0x8700 + 2 * 72).unwrap();
    let rack = with_upload(&[
        (TIMBRES + 5 * 256, zerocopy::IntoBytes::as_bytes(&sine)),
        (RHYTHM_KEYS + 4 * (69 - 24), &[5, 100, 7, 0]),
    ]);
    let [left, _] = play(&mut engine(&rack, Rules::Period, 48_000), &[[0x99, 69, 100]], 48_000);
    assert!(rises(&left).abs_diff(440) <= 2, "{}", rises(&left));
}

#[test]
fn live_pan_is_general_midis_and_period_pan_the_modules() {
    for (rules, louder) in [(Rules::Live, 0), (Rules::Period, 1)] {
        let sides =
            play(&mut engine(&rack(), rules, 48_000), &[[0xB1, 10, 0], [0x91, 60, 100]], 900);
        assert!(peak(&sides[louder]) > 20.0 * peak(&sides[1 - louder]));
    }
}

#[test]
fn it_sleeps_after_its_reverb_and_a_panic_leaves_no_tail_for_later() {
    for mode in 0..4 {
        let rack = with_upload(&[(crate::driver::module::roland::REVERB, &[mode, 7, 7])]);
        let mut engine = engine(&rack, Rules::Live, 32_000);
        play(&mut engine, &[[0x90, 60, 127]], 9600);
        let [tail, _] = play(&mut engine, &[[0x80, 60, 0]], 25 * 32_000);
        assert!(peak(&tail[9600..19_200]) > 0.002, "the reverb of mode {mode}");
        assert_eq!(peak(&tail[24 * 32_000..]), 0.0, "mode {mode}");
    }

    let mut engine = engine(&rack(), Rules::Live, 48_000);

    play(&mut engine, &[[0x90, 60, 127]], 9600);
    engine.panic();
    assert_eq!(peak(&play(&mut engine, &[], 9600)[0][200..]), 0.0);
    assert!(peak(&play(&mut engine, &[[0x99, 30, 100]], 9600)[0]) < 1e-3);
}

#[test]
fn blocks_of_any_size_give_the_same_samples() {
    let chord = [[0x90, 60, 127], [0xC3, 3, 0], [0x93, 67, 90], [0x99, 40, 100]];
    let [whole, _] = play(&mut engine(&rack(), Rules::Live, 44_100), &chord, 7000);
    let mut engine = engine(&rack(), Rules::Live, 44_100);
    let pieces = (0..1000).flat_map(|index| {
        play(&mut engine, &chord[..if index == 0 { 4 } else { 0 }], 7)[0].clone()
    });
    assert!(pieces.eq(whole));
}

#[test]
fn a_message_is_never_timed_in_the_future_or_across_the_clocks_wrap() {
    for now in [8192, 100_000, u32::MAX - 40_000, u32::MAX - 100, u32::MAX, 0, 100] {
        let time = super::unit::timestamp(now);
        assert!(time <= now && (now < u32::MAX - 32_000 || time == 0));
    }
}
