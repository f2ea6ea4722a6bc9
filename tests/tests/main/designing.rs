//! Sequences, routings, macros, copies and kits, by their sound.

use halfdome_core::modulation::{FmField, Operator, Target};
use halfdome_core::{Bank, Device, Edit, EditCommand, Game, Layer, Preset, Rack, Settings};
use halfdome_core::{Subject, Waveform};
use halfdome_tests::Random;
use halfdome_tests::audio::{Audio, key_hz};
use halfdome_tests::command::Scratch;
use halfdome_tests::host::Plugin;
use halfdome_tests::vst3::Vst3;
use serde_json::{Value, json};

use crate::rig::{RATE_HZ, Rig};

const CHIPS: [&str; 9] =
    ["adlib", "sbpro", "pcjr", "tandy", "speaker", "cms", "amiga", "mac", "iigs"];

/// An ocarina, which is steady and as near a sine as the machine has.
fn text(device: &str, lines: &str) -> String {
    format!("name = 'Test'\n[[layer]]\ndevice = '{device}'\ninstrument.program = 79\n{lines}\n")
}

fn rig_of(preset: Preset) -> Rig {
    let mut rack = Rack::default();
    rack.presets[0] = Some(preset);
    Rig::on(&rack, Settings::new(Device::AdLib))
}

fn rig(device: &str, lines: &str) -> Rig {
    rig_of(Preset::parse(text(device, lines).as_bytes()).unwrap())
}

/// Its steps are 0.4 s long.
fn sequence(target: &str, steps: &str) -> String {
    format!("[[layer.sequence]]\ntarget = '{target}'\nsteps = '{steps}'\nticks = 24\n")
}

fn route(source: &str, target: &str, range: [i32; 2]) -> String {
    format!(
        "[[layer.route]]\nsource = '{source}'\ntarget = '{target}'\nrange = {range:?}\nsets = true\n"
    )
}

/// The settled part of each of so many steps.
fn steps<const N: usize>(rig: &mut Rig) -> [Audio; N] {
    [(); N].map(|()| rig.hear(0.4).between(0.12, 0.38))
}

/// Of one held note.
fn stepping<const N: usize>(device: &str, target: &str, values: &str) -> [Audio; N] {
    steps(rig(device, &sequence(target, values)).press(69))
}

#[track_caller]
fn assert_key(audio: &Audio, key: f64, what: &str) {
    assert!((audio.key() - key).abs() < 0.15, "{what}: key {} for {key}", audio.key());
}

/// How far a harmonic of key 69 is above the fundamental.
fn harmonic_db(audio: &Audio, number: f64) -> f64 {
    audio.key_db(69.0 + 12.0 * number.log2()) - audio.key_db(69.0)
}

/// How far what lies between two harmonics is above the whole. Only noise has much there.
fn noisiness_db(audio: &Audio) -> f64 {
    audio.band_db(500.0..820.0) - audio.band_db(100.0..20_000.0)
}

#[test]
fn pitch_level_and_pan_move_on_every_machine() {
    for device in CHIPS {
        for (target, values, keys) in [
            ("pitch", "0 7 -5", [69.0, 76.0, 64.0]),
            ("fine", "0 50 -50", [69.0, 69.5, 68.5]),
            ("fixed_key", "60 72 65", [60.0, 72.0, 65.0]),
        ] {
            for (audio, key) in stepping::<3>(device, target, values).iter().zip(keys) {
                assert_key(audio, key, &format!("{device} {target}"));
            }
        }
        let [full, half, none] =
            stepping(device, "level", "100 50 0").map(|audio| audio.level_db());
        assert!(half < full - 3.0 && half > full - 20.0, "{device}: {full} {half}");
        assert!(none < full - 40.0, "{device}: {full} {none}");

        let lean_db = |audio: Audio| audio.side(0).level_db() - audio.side(1).level_db();
        let [left, right] = stepping(device, "pan", "-100 100").map(lean_db);
        assert!(left > 20.0 && right < -20.0, "{device}: {left} {right}");
    }
}

#[test]
fn a_sequence_loops_and_then_plays_its_release() {
    for device in CHIPS {
        let mut rig = rig(device, &sequence("pitch", "12 | 0 4 / 7"));
        for (audio, key) in steps::<4>(rig.press(60)).iter().zip([72.0, 60.0, 64.0, 60.0]) {
            assert_key(audio, key, device);
        }
        assert_key(&steps::<1>(rig.lift(60))[0], 67.0, device);
        assert!(rig.wait(2.0).hear(0.1).level_db() < -70.0, "{device}");
    }
}

#[test]
fn steps_can_be_the_hosts_beats_and_can_strike_again() {
    let mut in_beats = rig("tandy", &(sequence("pitch", "| 0 12") + "beats = 0.5"));
    in_beats.engine.set_tempo(75.0, None);
    for (audio, key) in steps::<3>(in_beats.press(60)).iter().zip([60.0, 72.0, 60.0]) {
        assert_key(audio, key, "in beats");
    }
    let marimba = |values| {
        let text = text("adlib", &sequence("pitch", values)).replace("79", "12");
        let [first, .., last] =
            steps::<3>(rig_of(Preset::parse(text.as_bytes()).unwrap()).press(60));
        last.level_db() - first.level_db()
    };
    assert!(marimba("0 0 0") < -10.0 && marimba("0 0 0!").abs() < 1.0);
}

#[test]
fn fm_fields_reach_a_note_that_is_sounding() {
    for device in ["adlib", "sbpro"] {
        let pure = sequence("modulator.attenuation", "63") + &sequence("feedback", "0");
        let moving = |target, values| {
            steps::<2>(rig(device, &(pure.clone() + &sequence(target, values))).press(69))
        };
        let [once, thrice] = moving("carrier.multiplier", "1 3");
        assert!((thrice.pitch_hz() / once.pitch_hz() - 3.0).abs() < 0.02, "{device}");
        // Half a sine has a second harmonic of 4 / 3π of its first.
        let [sine, half] = moving("carrier.wave", "0 1").map(|audio| harmonic_db(&audio, 2.0));
        assert!(sine < -25.0 && (half + 7.4).abs() < 1.0, "{device}: {sine} {half}");
        let [loud, soft] = moving("carrier.attenuation", "0 16").map(|audio| audio.level_db());
        assert!((loud - soft - 12.0).abs() < 2.0, "{device}: {loud} {soft}");
    }
}

#[test]
fn the_square_chips_have_noise_and_the_tandys_periodic_noise_is_a_bass() {
    for (device, target) in [("pcjr", "waveform"), ("tandy", "waveform"), ("cms", "noise")] {
        let [tone, noise] = stepping(device, target, "0 1").map(|audio| noisiness_db(&audio));
        assert!(noise > tone + 20.0, "{device}: {tone} {noise}");
    }
    for device in ["pcjr", "tandy"] {
        let [bass] = steps(rig(device, &sequence("waveform", "2")).press(33));
        let between_harmonics = bass.band_db(70.0..95.0);
        assert!(bass.key_db(33.0) > between_harmonics + 30.0, "{device}");
        assert!(bass.key_db(45.0) > between_harmonics + 30.0, "{device}");
    }
}

#[test]
fn the_game_blasters_envelope_is_a_saw_or_a_triangle() {
    let heard = steps(rig("cms", &sequence("envelope_wave", "0 1 2")).press(45));
    let against_first =
        |audio: &Audio, number: f64| audio.key_db(45.0 + 12.0 * number.log2()) - audio.key_db(45.0);
    let [square, saw, triangle] =
        heard.map(|audio| [2.0, 3.0].map(|number| against_first(&audio, number)));
    assert!(square[0] < -30.0 && (square[1] + 9.5).abs() < 1.0, "{square:?}");
    assert!((saw[0] + 6.0).abs() < 1.0 && (saw[1] + 9.5).abs() < 1.0, "{saw:?}");
    assert!(triangle[0] < -30.0 && (triangle[1] + 19.1).abs() < 1.5, "{triangle:?}");
}

#[test]
fn the_speakers_pulse_has_the_harmonics_of_its_width() {
    let [half, quarter] = stepping("speaker", "pulse_width", "50 25");
    assert_key(&quarter, 69.0, "a pulse");
    assert!(harmonic_db(&half, 2.0) < -40.0);
    // Harmonic n of a pulse of width w goes as sin(πnw) / n.
    assert!((harmonic_db(&quarter, 2.0) + 3.0).abs() < 0.5 && harmonic_db(&quarter, 4.0) < -40.0);
}

#[test]
fn a_layer_steps_through_its_instruments_and_tables() {
    let sawtooth = "instrument.other_programs = [81]\n";
    let both_tables = sequence("table_a", "0 1") + &sequence("table_b", "0 1");
    let by_instrument =
        ["amiga", "mac", "adlib"].map(|device| (device, sequence("instrument", "0 1")));
    for (device, lines) in by_instrument.into_iter().chain([("iigs", both_tables)]) {
        let heard = steps(rig(device, &(sawtooth.to_owned() + &lines)).press(69));
        let [plain, bright] = heard.each_ref().map(|audio| harmonic_db(audio, 4.0));
        assert!(bright > plain + 6.0, "{device}: {plain} {bright}");
    }
}

#[test]
fn a_samples_start_and_loop_move() {
    let scratch = Scratch::default();
    // Half a second of key 69, and then as much of key 81.
    let frame = |index: u32| {
        let hz = key_hz(if index < 4000 { 69.0 } else { 81.0 });
        [0.5 * (std::f64::consts::TAU * hz * f64::from(index) / 8000.0).sin() as f32; 2]
    };
    Audio { rate_hz: 8000, frames: (0..8000).map(frame).collect() }.write(scratch.path("two.wav"));
    let waveform = Waveform::parse(&scratch.read("two.wav")).unwrap();
    let load = Edit::Sample(EditCommand::LoadSample, waveform);
    let recordings = Game::open(scratch.path("two.wav"), &Default::default()).unwrap().remove(0);
    for device in [Device::Amiga, Device::Mac, Device::Dac] {
        let subject = Subject { program: Some(0), key: 60 };
        let loaded = |bank: Bank| bank.edited(subject, &load).unwrap().bank;
        let bank = match device {
            Device::Dac => recordings.recordings(None, device).ok(),
            _ => Bank::built_in(device).map(loaded),
        };
        let keys = |lines: &str| {
            let mut preset = Preset::parse(text("adlib", lines).as_bytes()).unwrap();
            let modulation = preset.layers[0].modulation.clone();
            let own = Layer::new(device, bank.as_ref(), Some(0)).unwrap();
            preset.layers[0] = Layer { modulation, ..own };
            let audio = rig_of(preset).press(60).hear(2.4);
            move |seconds: f64| audio.between(seconds, seconds + 0.2).key()
        };
        let low = keys("")(0.1);
        let is_near = |key: f64, above: f64| (key - low - above).abs() < 0.3;
        assert!(is_near(keys(&sequence("start", "55"))(0.1), 12.0), "{device}");
        let moving =
            keys(&(sequence("loop_start", "10 10 10 70") + &sequence("loop_length", "10")));
        assert!(is_near(moving(0.9), 0.0) && is_near(moving(2.1), 12.0), "{device}");
    }
}

#[test]
fn the_amigas_filter_closes_on_a_held_note() {
    let treble_db = |audio: Audio| audio.band_db(8000.0..16_000.0);
    let [open, closed] = stepping("amiga", "filter", "0 1").map(treble_db);
    assert!(closed < open - 12.0, "{open} {closed}");
}

#[test]
fn the_iigs_oscillators_part_and_work_on_each_other() {
    let fifth = sequence("detune", "700");
    let [a, b] = steps(rig("iigs", &(fifth.clone() + &sequence("balance", "-100 100"))).press(69));
    assert_key(&a, 69.0, "A alone");
    assert_key(&b, 76.0, "B alone");

    let [free, sync, am] = steps(rig("iigs", &(fifth + &sequence("mode", "0 1 2"))).press(69));
    assert!(sync.key_db(76.0) < free.key_db(76.0) - 20.0, "in sync, B has A's period");
    // A fifth apart, the two differ by an octave below A.
    assert!(am.key_db(57.0) > free.key_db(57.0) + 20.0, "AM makes their difference");
}

#[test]
fn each_source_moves_a_target_over_its_range() {
    let key_with = |source, gesture: &dyn Fn(&mut Rig)| {
        let lines =
            "play.expression.vibrato_cents = 0\n".to_owned() + &route(source, "pitch", [0, 12]);
        let mut rig = rig("adlib", &lines);
        gesture(rig.press(60).wait(0.1));
        steps::<1>(&mut rig)[0].key() - 60.0
    };
    type Gesture<'a> = &'a dyn Fn(&mut Rig);
    let cases: [(_, Gesture, f64); 6] = [
        ("velocity", &|_| {}, 100.0),
        ("key", &|_| {}, 60.0),
        ("wheel", &|rig| _ = rig.control(1, 127), 127.0),
        ("pressure", &|rig| _ = rig.send([0xD0, 64, 0]), 64.0),
        ("cc20", &|rig| _ = rig.control(20, 32), 32.0),
        ("macro3", &|rig| rig.engine.set_macros(0, [1.0; 8]), 127.0),
    ];
    for (source, gesture, byte) in cases {
        let semitones = key_with(source, gesture);
        assert!((semitones - 12.0 * byte / 127.0).abs() < 0.15, "{source}: {semitones}");
    }

    let square =
        "lfo2 = { shape = 'square', hz = 1.25 }\n".to_owned() + &route("lfo2", "pitch", [0, 5]);
    for (audio, key) in steps::<3>(rig("tandy", &square).press(60)).iter().zip([65.0, 60.0, 65.0]) {
        assert_key(audio, key, "LFO");
    }
    let falling = "envelope = { decay_seconds = 0.1, sustain = 0.5 }\n".to_owned()
        + &route("envelope", "pitch", [0, 12]);
    assert_key(&steps::<1>(rig("tandy", &falling).press(60))[0], 66.0, "envelope");
}

#[test]
fn unison_and_echo_are_more_voices() {
    for device in ["adlib", "tandy", "cms", "amiga", "mac", "iigs"] {
        let mut wide = rig(device, "unison = { voices = 2, detune_cents = 50, spread = 1 }");
        let [audio] = steps(wide.press(69));
        let mut keys = [0, 1].map(|side| audio.side(side).key());
        keys.sort_by(f64::total_cmp);
        assert!(
            (keys[0] - 68.5).abs() < 0.15 && (keys[1] - 69.5).abs() < 0.15,
            "{device}: {keys:?}"
        );

        let mut echoing =
            rig(device, "echo = { repeats = 2, seconds = 0.8, fall = 0.3, sides = 1 }");
        let first = echoing.press(69).hear(0.2).between(0.1, 0.2).level_db();
        let audio = echoing.lift(69).hear(3.0);
        let [second, third, fourth] = [0.7, 1.5, 2.3].map(|from| audio.between(from, from + 0.1));
        let lean_db = |audio: &Audio| audio.side(0).level_db() - audio.side(1).level_db();
        assert!(lean_db(&second) * lean_db(&third) < -100.0, "{device} changes sides");
        let levels = [first, second.level_db(), third.level_db(), fourth.level_db()];
        assert!(levels[2] < levels[1] - 1.0 && levels[2] > first - 30.0, "{device}: {levels:?}");
        assert!(levels[3] < first - 45.0, "{device}: {levels:?}");
    }
}

#[test]
fn the_arpeggiator_has_octaves_an_order_as_played_a_latch_and_a_gate() {
    let arpeggio = |fields: &str| {
        let mut rig =
            rig("tandy", &format!("play.expression = {{ arpeggio_ticks = 24, {fields} }}"));
        rig.press(67).press(60);
        rig
    };
    let mut latched =
        arpeggio("arpeggio = 'as-played', arpeggio_octaves = 2, arpeggio_latch = true");
    let heard = steps::<5>(latched.lift(67).lift(60));
    for (audio, key) in heard.iter().zip([67.0, 60.0, 79.0, 72.0, 67.0]) {
        assert_key(audio, key, "latched");
    }
    let gated = arpeggio("arpeggio = 'up', arpeggio_gate = 0.25").hear(0.8);
    assert!(gated.between(0.3, 0.39).level_db() < gated.between(0.42, 0.5).level_db() - 30.0);
    assert_key(&gated.between(0.42, 0.5), 67.0, "gated");
}

#[test]
fn the_factory_arpeggios_last_under_a_held_chord() {
    let all = halfdome_core::FactoryPreset::all().iter().map(|preset| preset.load());
    for preset in all.filter(|preset| preset.category() == "arpeggio") {
        let name = preset.name().to_owned();
        let audio = rig_of(preset).press(60).press(64).press(67).hear(7.0);
        let fall_db = audio.between(1.0, 2.0).level_db() - audio.between(6.0, 7.0).level_db();
        assert!(fall_db < 3.0, "{name} falls by {fall_db} dB");
    }
}

#[test]
fn a_kits_keys_have_their_own_pitches_lengths_and_chokes() {
    let kit = "drum = [
        { key = 36, pitch = 57, ticks = 24, sequence = [{ target = 'pitch', steps = '3' }] },
        { key = 42, pitch = 81, ticks = 120, choke = 1 },
        { key = 46, pitch = 76, ticks = 120, choke = 1 },
    ]";
    for device in CHIPS {
        let mut rig = rig(device, kit);
        assert_key(&steps::<1>(rig.press(36).lift(36))[0], 60.0, device);
        assert!(rig.wait(1.5).hear(0.1).level_db() < -70.0, "{device}");
        let [open] = steps(rig.press(46));
        let [closed] = steps(rig.press(42));
        assert_key(&closed, 81.0, device);
        assert!(closed.key_db(76.0) < open.key_db(76.0) - 30.0, "{device}");
    }
}

#[test]
fn a_bounce_is_the_same_every_time_and_for_any_block_size() {
    let lines =
        "play.expression = { arpeggio = 'random', arpeggio_strikes = true, arpeggio_ticks = 5 }
        lfo1 = { shape = 'random', hz = 13 }
        echo = { repeats = 1, seconds = 0.07 }\n"
            .to_owned()
            + &route("lfo1", "fine", [-90, 90])
            + &route("random", "pan", [-100, 100])
            + &sequence("level", "100 | 60 90!").replace("24", "2");
    for device in CHIPS {
        let bounce = |frames: usize| {
            let mut rig = rig(device, &lines);
            rig.press(60).press(64).press(67);
            let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 30_000]);
            for (left, right) in left.chunks_mut(frames).zip(right.chunks_mut(frames)) {
                rig.engine.render(left, right);
            }
            [left, right]
        };
        let whole = bounce(30_000);
        assert!(whole[0].iter().any(|sample| sample.abs() > 0.01), "{device}");
        assert!([1, 37, 512].into_iter().all(|frames| bounce(frames) == whole), "{device}");
    }
}

#[test]
fn what_a_machine_lacks_is_kept_and_is_idle() {
    let lines = sequence("feedback", "1 7") + &route("lfo1", "pulse_width", [10, 90]);
    let preset = Preset::parse(text("tandy", &lines).as_bytes()).unwrap();
    assert_eq!(Preset::parse(preset.to_text().as_bytes()).unwrap(), preset);
    assert!(rig_of(preset).press(60).hear(0.5) == rig("tandy", "").press(60).hear(0.5));
}

#[test]
fn a_wrong_sequence_or_routing_is_pointed_at() {
    for (lines, said) in [
        (sequence("pitch", "0 4 x"), "x at character 5"),
        (sequence("level", "0 101"), "sequence 1: step 2 is 101"),
        (sequence("colour", "0"), "no target called colour"),
        (route("lfo3", "pitch", [0, 1]), "no source called lfo3"),
    ] {
        let cause = Preset::parse(text("adlib", &lines).as_bytes()).unwrap_err().to_string();
        assert!(cause.contains(said), "{cause}");
    }
}

/// Part 1 has a pure sine, whose multiplier is its first macro.
fn automated_session(scratch: &Scratch) -> Value {
    let lines = sequence("modulator.attenuation", "63");
    let mut preset = Preset::parse(text("adlib", &lines).as_bytes()).unwrap();
    preset.automate(0, Target::Fm(Operator::Carrier, FmField::Multiplier), 1).unwrap();
    json!({"open": {"preset": scratch.write("own.hdpreset", preset.to_text()), "part": 1}})
}

#[test]
fn a_clap_host_reads_and_moves_a_macro_in_its_targets_units() {
    let scratch = Scratch::default();
    let mut plugin = Plugin::playing("AdLib", RATE_HZ);
    assert_eq!(plugin.text("Part 1 Macro 1"), "50%");
    plugin.change_session(automated_session(&scratch));
    assert_eq!(plugin.text("Part 1 Macro 1"), "Carrier multiplier 1");
    let before = plugin.play(0.4, &[[0x90, 57, 100]]).between(0.1, 0.4);
    plugin.set("Part 1 Macro 1", "Carrier multiplier 5");
    plugin.play(0.4, &[]).between(0.1, 0.4).assert_pitch(5.0 * before.pitch_hz(), 10.0);
    assert_eq!(plugin.text("Part 1 Macro 1"), "Carrier multiplier 5");
}

#[test]
fn a_vst3_host_automates_a_macro() {
    let scratch = Scratch::default();
    let mut author = Plugin::playing("AdLib", RATE_HZ);
    author.change_session(automated_session(&scratch));
    let plugin = Vst3::default();
    let mut state: Value = serde_json::from_slice(&plugin.save()).unwrap();
    state["fields"]["session"] = author.session().to_string().into();
    plugin.load(state.to_string().into());

    let before = plugin.play(0.4, &[(0, 57)]).between(0.1, 0.4);
    plugin.automate("Part 1 Macro 1", 1.0);
    plugin.play(0.4, &[]).between(0.1, 0.4).assert_pitch(15.0 * before.pitch_hz(), 10.0);
}

/// The host's guard aborts if the audio thread touches the heap.
#[test]
fn a_design_that_changes_under_random_playing_leaves_no_note_behind() {
    let scratch = Scratch::default();
    let of_every_target: Vec<String> = Target::all()
        .map(|target| {
            let (lowest, highest) = target.about().range.into_inner();
            // An FM note with no release is meant to last.
            let lowest = if target.id().ends_with("release") { 6 } else { lowest };
            route("lfo1", &target.id(), [lowest.into(), highest.into()])
        })
        .collect();
    let manners = [
        "unison.voices = 3\necho = { repeats = 2, seconds = 0.05 }\n",
        "play.expression = { arpeggio = 'random', arpeggio_gate = 0.5, arpeggio_octaves = 4 }\n",
        "drum = [{ key = 36, ticks = 0 }, { key = 60, choke = 1 }, { key = 61, choke = 1 }]\n",
        "",
    ];
    for (seed, device) in (1..).zip(CHIPS.into_iter().chain(["dac"])) {
        let mut random = Random(seed);
        let mut plugin = Plugin::playing("AdLib", RATE_HZ);
        for (routes, manner) in of_every_target.chunks(6).zip(manners.iter().cycle()) {
            let lines = format!("lfo1.hz = 17\n{manner}{}", routes.concat())
                + &sequence("pitch", "0 | 3! 7 / 0!").replace("24", "1");
            let file = scratch.write("own.hdpreset", text(device, &lines).replace("= 79", "= 0"));
            plugin.change_session(json!({"open": {"preset": file, "part": 1}}));
            for _ in 0..20 {
                let [status, first, second] = random.midi();
                let key = [36, 60, 61, 127, 0][random.below(5)];
                let note = [0x90, key, 100 * random.below(2) as u8];
                plugin.play(0.01, &[[status & 0xF0, first, second], note]);
            }
        }
        // Pedals up, controllers reset, and all notes off.
        plugin.play(8.0, &[[0xB0, 121, 0], [0xB0, 123, 0]]);
        let level_db = plugin.play(0.2, &[]).level_db();
        assert!(level_db < -70.0, "{device}: {level_db}");
    }
}
