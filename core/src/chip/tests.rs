use std::f64::consts::PI;
use std::sync::Arc;

use super::doc::{self, Doc};
use super::opl2::Card;
use super::paula::{self, Paula};
use super::saa1099::Saa1099;
use super::sn76496::{Sn76496, Variant};
use super::speaker::Speaker;
use super::*;
use crate::dsp::testing::*;
use crate::dsp::{Analogue, BLOCK_FRAMES};
use crate::model::Hardware;

const RATES_HZ: [u32; 5] = [22_050, 44_100, 48_000, 96_000, 192_000];

/// Half a second of left and right, once the high-pass has settled.
pub(super) fn play<C: Chip>(
    mut chip: C,
    writes: &[(u16, u32)],
    analogue: Analogue,
    rate_hz: u32,
) -> [Vec<f32>; 2] {
    let mut mixer = Mixer::new(rate_hz, 0);
    mixer.set_analogue(analogue);
    for voice in 0..C::VOICES {
        mixer.route(voice, 0, [1.0; 2], analogue.width);
    }
    for &(register, value) in writes.iter() {
        chip.write(register, value);
    }
    let [mut left, mut right] = [(); 2].map(|_| vec![0.0; rate_hz as usize]);
    for (left, right) in left.chunks_mut(BLOCK_FRAMES).zip(right.chunks_mut(BLOCK_FRAMES)) {
        chip.render(left.len(), 0, &mut mixer);
        mixer.add_mix_to([left, right]);
    }
    [left, right].map(|mut side| side.split_off(rate_hz as usize / 2))
}

/// The strongest component that is not one of `partials_hz`, against the strongest of all.
fn stray_db(samples: &[f32], rate_hz: u32, partials_hz: &[f64]) -> f64 {
    let bins = spectrum(samples);
    let hz = |bin: usize| bin as f64 * f64::from(rate_hz) / samples.len() as f64;
    let stray = (8..bins.len())
        .filter(|&bin| partials_hz.iter().all(|partial| (hz(bin) - partial).abs() > 14.0));
    decibels(
        stray.map(|bin| bins[bin]).fold(0.0, f64::max) / bins.iter().copied().fold(0.0, f64::max),
    )
}

fn harmonics(hz: f64) -> Vec<f64> {
    (1..=(96_000.0 / hz) as u32).map(|n| hz * f64::from(n)).collect()
}

fn tone(divisor: u32, attenuation: u32, rate_hz: u32) -> Vec<f32> {
    let writes = [(0, 0x80 | divisor & 15), (0, divisor >> 4), (0, 0x90 | attenuation)];
    let [left, _] = play(
        Sn76496::new(Variant::Sn76496, rate_hz),
        &writes,
        Analogue::plain(1.0 / 32767.0),
        rate_hz,
    );
    left
}

#[test]
fn squares_are_in_tune_without_dc_and_with_aliases_80_db_down() {
    for rate_hz in RATES_HZ {
        for divisor in [13, 29, 61] {
            let samples = tone(divisor, 0, rate_hz);
            let hz = 111_860.78 / f64::from(divisor);
            assert!(cents(peak_hz(&samples, rate_hz), hz).abs() < 0.1);
            assert!((samples.iter().sum::<f32>() / samples.len() as f32).abs() < 1e-3);
            let stray = stray_db(&samples, rate_hz, &harmonics(hz));
            assert!(stray < -80.0, "{stray} dB at {rate_hz} Hz, divisor {divisor}");
        }
    }
}

#[test]
fn the_pass_band_is_flat_to_17_khz() {
    let level = amplitude_at(&tone(7, 0, 44_100), 111_860.78 / 7.0, 44_100);
    assert!(decibels(level * PI / 2.0).abs() < 0.05, "{level}");
}

#[test]
fn sn76496_attenuates_by_two_decibels_and_divisor_0_is_1024() {
    assert!(
        (decibels(rms(&tone(254, 5, 48_000)) / rms(&tone(254, 0, 48_000))) + 10.0).abs() < 0.01
    );
    assert_eq!(peak(&tone(254, 15, 48_000)), 0.0);
    assert!(cents(peak_hz(&tone(0, 0, 48_000), 48_000), 109.239).abs() < 1.0);
}

#[test]
fn the_two_noise_generators_begin_as_documented() {
    let bits = |variant: Variant, white| {
        let mut ring = variant.noise_seed();
        (0..64).fold(0u64, |bits, _| {
            ring = variant.shift_noise(ring, white, 1);
            bits << 1 | u64::from(ring & 1)
        })
    };
    assert_eq!(bits(Variant::Sn76496, true), 0x0001_0006_0014_0078);
    assert_eq!(bits(Variant::Sn76496, false), 0x0001_0002_0004_0008);
    assert_eq!(bits(Variant::Ncr8496, true), 0x0003_FF87_F00E_1E20);
    assert_eq!(bits(Variant::Ncr8496, false), 0x0002_0004_0008_0010);
}

#[test]
fn rendered_noise_is_the_documented_sequence_even_after_a_muted_start() {
    let frames_per_shift = 48_000.0 * 512.0 / super::NTSC_CLOCK_HZ;
    for (variant, bits) in
        [(Variant::Sn76496, 0x0006_0014_0078), (Variant::Ncr8496, 0xFF87_F00E_1E20)]
    {
        for first_attenuation in [0xF0, 0xFF] {
            let mut chip = Sn76496::new(variant, 48_000);
            let mut mixer = Mixer::new(48_000, 0);
            mixer.set_analogue(Analogue::plain(0.1 / 32767.0));
            mixer.route(3, 0, [1.0; 2], 1.0);
            mixer.set_watched(true);
            chip.write(0, 0xE4);
            let mut scope = Vec::new();
            for (attenuation, frames) in [(first_attenuation, 100), (0xF0, 173), (0xF0, 200)] {
                chip.write(0, attenuation);
                chip.render(frames, 0, &mut mixer);
                scope.extend_from_slice(mixer.read_scope(3, frames));
            }
            let is_high =
                |shift: u8| scope[((f64::from(shift) + 0.5) * frames_per_shift) as usize] != 0;
            assert_eq!(
                (16..64).fold(0u64, |heard, shift| heard << 1 | u64::from(is_high(shift))),
                bits
            );
        }
    }
}

#[test]
fn unheard_noise_shifts_many_bits_at_once_to_the_same_place() {
    for (variant, white) in
        [Variant::Sn76496, Variant::Ncr8496].into_iter().flat_map(|v| [(v, false), (v, true)])
    {
        let mut ring = variant.noise_seed();
        for shifts in (1..=super::sn76496::MOST_SHIFTS).cycle().take(1000) {
            let at_once = variant.shift_noise(ring, white, shifts);
            for _ in 0..shifts {
                ring = variant.shift_noise(ring, white, 1);
            }
            assert_eq!(at_once, ring);
        }
    }
}

#[test]
fn periodic_noise_is_one_pulse_in_15_and_can_follow_a_silent_third_tone() {
    for (control, hz) in [(0xE0, 466.09), (0xE2, 116.52), (0xE3, 111_860.78 / 32.0 / 15.0)] {
        let writes = [(0, 0xC0), (0, 0x02), (0, control), (0, 0xF0)];
        let [left, _] =
            play(Sn76496::new(Variant::Ncr8496, 48_000), &writes, Analogue::plain(1e-5), 48_000);
        // The fundamental of a pulse that is high for a fifteenth of its cycle.
        let fundamental = 0.32767 * 2.0 / PI * (PI / 15.0).sin();
        assert!((amplitude_at(&left, hz, 48_000) / fundamental - 1.0).abs() < 0.01);
    }
}

#[test]
fn the_speaker_divides_its_timer() {
    let writes = [(0x43, 0xB6), (0x42, 2712), (0x61, 3)];
    let [left, _] = play(Speaker::new(44_100), &writes, Analogue::plain(0.5), 44_100);
    assert!(cents(peak_hz(&left, 44_100), 1_193_182.0 / 2712.0).abs() < 0.2);
}

#[test]
fn opl2_leaves_no_alias_of_a_tone_above_the_hosts_range() {
    // F-number 1023 in block 7, doubled: 12.4 kHz.
    let writes = [(0x23, 0x22), (0x63, 0xF0), (0xA0, 0xFF), (0xB0, 0x3F)];
    let level = |rate_hz| {
        let [left, _] =
            play(Card::new(false, rate_hz), &writes, Analogue::plain(1.0 / 4084.0), rate_hz);
        let hz = 2.0 * 1023.0 * 128.0 * 49_715.9 / 1_048_576.0;
        amplitude_at(&left, if rate_hz == 22_050 { 22_050.0 - hz } else { hz }, rate_hz)
    };
    assert!(decibels(level(22_050) / level(96_000)) < -80.0);
}

#[test]
fn opl2_retriggers_when_a_key_goes_up_and_down_at_once() {
    let mut card = Card::new(false, 48_000);
    let mut mixer = Mixer::new(48_000, 0);
    mixer.set_analogue(Analogue::plain(1.0 / 4084.0));
    mixer.route(0, 0, [1.0; 2], 1.0);
    let mut level_after = |writes: &[(u16, u32)], blocks| {
        for &(register, value) in writes.iter() {
            card.write(register, value);
        }
        let block = |_| {
            let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
            card.render(BLOCK_FRAMES, 0, &mut mixer);
            mixer.add_mix_to([&mut left, &mut right]);
            peak(&left)
        };
        (0..blocks).map(block).fold(0.0, |_, last| last)
    };
    assert!(
        level_after(&[(0x23, 1), (0x63, 0xF8), (0x83, 0xF8), (0xA0, 0x41), (0xB0, 0x32)], 60)
            < 0.001
    );
    assert!(level_after(&[(0xB0, 0x12), (0xB0, 0x32)], 1) > 0.8);
}

fn amiga_square(
    channel: u16,
    period: u32,
    pal: bool,
    analogue: Analogue,
    rate_hz: u32,
) -> [Vec<f32>; 2] {
    let at = 16 * channel;
    let writes = [
        (paula::LENGTH + at, 1),
        (paula::PERIOD + at, period),
        (paula::VOLUME + at, 64),
        (0x96, 0x8000 | 1 << channel),
    ];
    let clock_hz = Paula::clock_hz(&Hardware { pal, ..Hardware::default() });
    play(Paula::new(Arc::new([100, -100]), clock_hz, rate_hz), &writes, analogue, rate_hz)
}

#[test]
fn paula_follows_its_clock_and_its_wiring() {
    let plain = Analogue::plain(1e-4);
    for (channel, side) in [(0, 0), (1, 1), (2, 1), (3, 0)] {
        let sides = amiga_square(channel, 400, false, plain, 48_000);
        assert!(cents(peak_hz(&sides[side], 48_000), 3_579_545.0 / 800.0).abs() < 0.1);
        assert!(stray_db(&sides[side], 48_000, &harmonics(3_579_545.0 / 800.0)) < -80.0);
        assert_eq!(peak(&sides[1 - side]), 0.0);
    }
    let [pal, _] = amiga_square(0, 400, true, plain, 48_000);
    assert!(cents(peak_hz(&pal, 48_000), 3_546_895.0 / 800.0).abs() < 0.1);
    let [clamped, _] = amiga_square(0, 43, false, plain, 48_000);
    assert!(cents(peak_hz(&clamped, 48_000), 3_579_545.0 / 226.0).abs() < 0.1);
    let [left, right] = amiga_square(0, 400, false, Analogue { width: 0.5, ..plain }, 48_000);
    assert!((rms(&left) / rms(&right) - 3.0).abs() < 0.001);
}

#[test]
fn amiga_filters_match_their_circuits() {
    for rate_hz in [44_100, 192_000] {
        for period in [1800, 579, 405, 200, 130] {
            let hz = 3_579_545.0 / f64::from(2 * period);
            let level = |analogue| {
                amplitude_at(&amiga_square(0, period, false, analogue, rate_hz)[0], hz, rate_hz)
            };
            let rc_db = |corner: f64| -10.0 * (1.0 + (hz / corner).powi(2)).log10();
            let x = (hz / 3090.5).powi(2);
            let led_db = -10.0 * ((1.0 - x).powi(2) + x / 0.66 / 0.66).log10();
            for (a1200, led, wanted) in [
                (false, false, rc_db(4421.0)),
                (true, false, rc_db(34_400.0)),
                (false, true, rc_db(4421.0) + led_db),
            ] {
                let hardware = Hardware { a1200, led_filter: Some(led), ..Hardware::default() };
                let analogue = Paula::filters(&hardware, paula::Led::Off);
                let got = decibels(level(analogue) / level(Analogue::plain(analogue.gain)));
                assert!(
                    (got - wanted).abs() < 0.5,
                    "{got} for {wanted} dB at {hz} of {rate_hz} Hz"
                );
            }
        }
    }
}

/// Page 0 counts up from 129, page 1 is all 138, and page 2 has a zero at its third byte.
fn doc_with(oscillators: &[(u16, u32, u32, u32)]) -> Doc {
    let mut ram = [138; 0x20000];
    for (i, byte) in ram[..256].iter_mut().enumerate() {
        *byte = 129 + i as u8 / 64;
    }
    ram[514] = 0;
    let mut chip = Doc::new(Arc::new(ram), doc::Wiring::Mono, 48_000);
    for &(n, page, bytes_per_scan, control) in oscillators {
        chip.write(doc::PAGE + n, page);
        chip.write(doc::FREQUENCY_HIGH + n, 2 * bytes_per_scan);
        chip.write(doc::VOLUME + n, 1);
        chip.write(doc::CONTROL + n, control);
    }
    chip
}

fn scans(mut chip: Doc, pair: usize) -> Vec<i32> {
    chip.run(9);
    chip.output(pair)[..9].to_vec()
}

#[test]
fn doc_modes_do_what_the_chip_does() {
    assert_eq!(scans(doc_with(&[(0, 0, 64, 0)]), 0), [1, 2, 3, 4, 1, 2, 3, 4, 1], "free-run");
    assert_eq!(scans(doc_with(&[(0, 0, 64, 2)]), 0), [1, 2, 3, 4, 0, 0, 0, 0, 0], "one-shot");
    assert_eq!(scans(doc_with(&[(0, 2, 1, 0)]), 0), [10, 10, 0, 0, 0, 0, 0, 0, 0], "zero byte");
    assert_eq!(scans(doc_with(&[(0, 2, 3, 0)]), 0), [10; 9], "a skipped zero");
    assert_eq!(
        scans(doc_with(&[(0, 0, 64, 6), (1, 1, 64, 1)]), 0),
        [1, 2, 3, 4, 0, 10, 10, 10, 10],
        "swap"
    );
    assert_eq!(
        scans(doc_with(&[(0, 2, 1, 6), (1, 0, 64, 1)]), 0),
        [10, 10, 0, 1, 2, 3, 4, 1, 2],
        "swap on zero"
    );
    assert_eq!(
        scans(doc_with(&[(0, 1, 64, 4), (1, 0, 32, 0)]), 0),
        [11, 11, 12, 11, 11, 12, 12, 11, 11],
        "sync"
    );
    let modulated = doc_with(&[(1, 0, 64, 4), (2, 1, 1, 0)]);
    assert_eq!(scans(modulated, 1)[..5], [1290, 1300, 1310, 1320, 1290], "AM");
    assert_eq!(scans(doc_with(&[(31, 1, 1, 0)]), 15), [30; 9], "the last is three times as loud");
}

#[test]
fn doc_scans_at_26320_hz_and_keeps_its_images() {
    let writes = [(doc::FREQUENCY_HIGH, 64), (doc::VOLUME, 255), (doc::CONTROL, 0)];
    let ram = std::array::from_fn(|i| if i % 256 < 128 { 228 } else { 28 });
    let [left, _] = play(
        Doc::new(Arc::new(ram), doc::Wiring::Mono, 96_000),
        &writes,
        Analogue::plain(1e-5),
        96_000,
    );
    let hz = 26_320.18 / 8.0;
    assert!(cents(peak_hz(&left, 96_000), hz).abs() < 0.1);
    assert!(
        (amplitude_at(&left, hz, 96_000) / amplitude_at(&left, 7.0 * hz, 96_000) - 7.0).abs() < 0.1
    );
    assert!(stray_db(&left, 96_000, &harmonics(hz)) < -80.0);
}

#[test]
fn saa1099_tunes_pans_and_shapes_its_channels() {
    let base = [(0x02, 0x5F), (0x0A, 3), (0x11, 4), (0x14, 4), (0x1C, 1)];
    let play = |more: &[(u16, u32)]| {
        play(Saa1099::new(48_000), &[&base, more].concat(), Analogue::plain(0.01), 48_000)
    };
    let [left, right] = play(&[]);
    assert!(cents(peak_hz(&left, 48_000), 7_159_090.0 * 16.0 / 512.0 / 508.0).abs() < 0.2);
    assert!((rms(&left) / rms(&right) - 3.0).abs() < 0.001);
    assert!((rms(&play(&[(0x18, 0x82)])[0]) / rms(&left) - 15.0 / 16.0).abs() < 0.001);
    assert!(rms(&play(&[(0x18, 0x80)])[0]) < 1e-6);
    let noise = &play(&[(0x14, 0), (0x15, 4), (0x16, 2)])[0];
    assert!(rms(noise) > 0.06 && spectrum(noise).into_iter().fold(0.0, f64::max) < 0.02);
}
