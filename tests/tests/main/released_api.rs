//! A program written against the releases of the library. It must go on compiling and working.

#![allow(clippy::type_complexity, reason = "the types are what is tested")]

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use halfdome_core::{
    Arpeggio, Beat, Expression, LaunchGrid, LaunchMode, Launching, NoteAction, NoteAddress, Pad,
    PressureTarget, Report, RomIdentity, Roms, VoiceMode, exit_leaving_nothing,
};
use halfdome_core::{
    Bank, ClipNote, ClipSummary, Decoding, DeltaTable, Device, Diagram, Engine, Entry, Error,
    ErrorKind, Game, Generation, Hardware, Job, MidiEvent, Monitor, OpenOptions, PARTS, Part,
    Portrait, Rack, Rendered, Rules, Sample, SampleInfo, Settings, Sound, SoundFont, SysEx,
    VoiceView, write_whole,
};

type Result<T> = std::result::Result<T, Error>;
type Stereo<'a> = [&'a mut [f32]; 2];

#[test]
fn functions_keep_their_signatures() {
    let _: fn(&Rack, &Settings, u32, bool) -> Result<Engine> = Engine::new;
    let _: fn(&Engine) -> u32 = Engine::rate_hz;
    let _: fn(&mut Engine, &Settings) = Engine::configure;
    let _: fn(&mut Engine, [u8; 3]) = Engine::send;
    let _: fn(&Engine) -> [u8; PARTS] = Engine::programs;
    let _: [fn(&mut Engine); 4] =
        [Engine::panic, Engine::reset, Engine::stop_clip, Engine::upload_again];
    let _: fn(&mut Engine, u64) = Engine::start_clip;
    let _: fn(&mut Engine, u32) = Engine::set_clip_passes;
    let _: fn(&Engine) -> Option<u64> = Engine::clip_frame;
    let _: fn(&Engine) -> bool = Engine::clip_is_over;
    let _: fn(&mut Engine, &mut Engine, bool) = Engine::take_over;
    let _: fn(&mut Engine, Arc<Monitor>) = Engine::set_monitor;
    let _: fn(&mut Engine, &mut [f32], &mut [f32]) = Engine::render;
    let _: fn(&mut Engine, Stereo, &mut [Stereo]) = Engine::render_parts;

    let _: fn(&Monitor, bool) = Monitor::set_watched;
    let _: [fn(&Monitor) -> Vec<VoiceView>; 2] = [Monitor::live_voices, Monitor::clip_voices];
    let _: fn(&Monitor) -> u32 = Monitor::dropped_notes;
    let _: fn(&Monitor) -> [f32; 2] = Monitor::take_peaks;
    let _: fn(&Monitor) -> Option<f64> = Monitor::clip_seconds;
    let _: fn(&Monitor) -> Option<f32> = Monitor::upload_progress;
    let _: fn(&Monitor, u8) -> bool = Monitor::is_key_down;
    let _: fn(&SysEx) -> &[u8] = SysEx::bytes;
    let _: fn(&mut SysEx) -> &mut [u8] = SysEx::bytes_mut;

    let _: fn(&mut Rack, Bank) = Rack::insert;
    let _: fn(&Rack, Device) -> Option<Bank> = Rack::bank;
    let _: fn(&Rack) -> usize = Rack::stored_bytes;
    let _: fn(&Rack, &Settings) -> Result<ClipSummary> = Rack::summary;
    let _: fn(&Rack, &Settings, u8) -> Portrait = Rack::portrait;
    let _: fn(PathBuf) -> Result<SoundFont> = SoundFont::open;

    let _: fn(PathBuf, &OpenOptions) -> Result<Vec<Game>> = Game::open;
    let _: fn(PathBuf, &OpenOptions, fn(usize, usize) -> bool) -> Result<Vec<Game>> = Game::scan;
    let _: [fn(&Game) -> &str; 2] = [Game::name, Game::location];
    let _: fn(&Game) -> &[Entry] = Game::sounds;
    let _: fn(&Game) -> &[Bank] = Game::banks;
    let _: fn(&Game) -> &[String] = Game::warnings;
    let _: fn(&Game) -> Rack = Game::rack;
    let _: for<'a> fn(&'a Game, &str) -> Result<&'a Entry> = Game::entry;
    let _: fn(&Game, &Entry, Option<Device>) -> Result<Sound> = Game::sound;
    let _: fn(&Game, Option<&Entry>, Device) -> Result<Bank> = Game::recordings;
    let _: fn(&Game, &Entry) -> Device = Game::best_device;
    let _: fn(&Entry) -> bool = Entry::suits_any_device;

    let _: [fn(&Bank) -> &str; 2] = [Bank::id, Bank::origin];
    let _: fn(&Bank) -> &'static str = Bank::description;
    let _: fn(&Bank) -> &'static [Device] = Bank::devices;
    let _: fn(&Bank) -> Generation = Bank::generation;
    let _: fn(&Bank) -> &[(u8, String)] = Bank::programs;
    let _: [fn(&Bank) -> &[String]; 2] = [Bank::display_texts, Bank::timbres];
    let _: [fn(&Bank) -> bool; 3] = [Bank::is_map, Bank::has_drums, Bank::is_built_in];
    let _: fn(&Bank, Option<u8>) -> Result<Sound> = Bank::audition;
    let _: fn(&Bank, u8) -> u8 = Bank::audition_key;
    let _: fn(Device) -> Option<Bank> = Bank::built_in;

    let _: fn(&Sound) -> &str = Sound::name;
    let _: fn(&Sound) -> Generation = Sound::generation;
    let _: fn(&Sound) -> Option<&Sample> = Sound::sample;
    let _: fn(&Sound) -> bool = Sound::has_music;
    let _: fn(&Sound) -> Vec<Device> = Sound::devices;
    let _: fn(&Sound) -> f64 = Sound::seconds;
    let _: fn(&Sample) -> u32 = Sample::rate_hz;
    let _: [fn(&Sample) -> u8; 2] = [Sample::channels, Sample::bits];
    let _: fn(&Sample) -> &[i16] = Sample::data;
    let _: fn(&Sample) -> f64 = Sample::seconds;

    let _: [fn(Device) -> &'static str; 2] = [Device::id, Device::label];
    let _: [fn(Device) -> bool; 2] = [Device::sends_midi, Device::makes_audio];
    let _: [fn(Generation) -> &'static str; 2] = [Generation::id, Generation::label];
    let _: fn(&Settings, usize) -> bool = Settings::is_heard;
    let _: fn(&Job, &Path, fn(f64) -> bool) -> Result<Rendered> = Job::render;
    let _: fn(&Job, &Path, &str, fn(f64) -> bool) -> Result<Vec<PathBuf>> = Job::render_stems;
    let _: fn(&Job, &Path) -> Result<()> = Job::export;
    let _: fn(&Path, &[u8], bool) -> Result<()> = write_whole;

    assert_eq!("nothing".parse::<Device>().unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!("sci1.1".parse::<Generation>().unwrap(), Generation::Sci11);
    assert!(OpenOptions::formats().any(|name| name == "adlib"));
}

#[test]
fn fields_keep_their_names_and_types() {
    let _ = |x: Entry| -> (String, String, f64, Vec<Device>, Option<f64>, bool) {
        (x.id, x.name, x.seconds, x.devices, x.loop_seconds, x.is_sequence)
    };
    let _ = |x: Entry| -> Option<SampleInfo> { x.sample };
    let _ = |x: SampleInfo| -> (u32, u8, u8, usize, u8) {
        (x.rate_hz, x.bits, x.channels, x.frames, x.repeats)
    };
    let _ = |x: OpenOptions| -> (Option<String>, Decoding) { (x.format, x.decoding) };
    let _ =
        |x: Decoding| -> (Option<DeltaTable>, [Option<bool>; 2]) { (x.table, [x.wrap, x.smooth]) };
    let _ = |x: Rack| -> (Vec<Bank>, Option<Bank>, Option<SoundFont>, Option<Sound>, Option<u8>) {
        (x.banks, x.map, x.soundfont, x.clip, x.hold_point)
    };
    let _ = |x: ClipNote| -> (u8, u8, Range<f64>) { (x.part, x.key, x.seconds) };
    let _ = |x: ClipSummary| -> (f64, Option<f64>, Vec<(f64, String)>, Vec<ClipNote>) {
        (x.seconds, x.loop_seconds, x.cues, x.notes)
    };
    let _ = |x: ClipSummary| -> ([Option<u8>; PARTS], Rules, Generation, Vec<String>) {
        (x.programs, x.rules, x.generation, x.notices)
    };
    let _ = |x: Portrait| -> (Vec<Diagram>, String, Vec<RangeInclusive<u8>>) {
        (x.diagrams, x.summary, x.key_ranges)
    };
    let _ = |x: Diagram| -> (String, String, Vec<f32>, bool, Option<Range<f32>>) {
        (x.title, x.caption, x.points, x.bipolar, x.marked)
    };
    let _ =
        |x: VoiceView| -> (Option<u8>, u8, bool, Vec<f32>) { (x.part, x.key, x.keyed, x.scope) };
    let _ = |x: Job| -> (Rack, Settings, u32, u8, u32, f64) {
        (x.rack, x.settings, x.rate_hz, x.bits, x.passes, x.fade_seconds)
    };
    let _ =
        |x: Job| -> ([Option<f64>; 2], bool) { ([x.max_seconds, x.beats_per_minute], x.overwrite) };
    let _ = |x: Part| -> (f32, f32, u8, bool, bool) { (x.gain, x.pan, x.voices, x.mute, x.solo) };
    let _ = |x: MidiEvent| match x {
        MidiEvent::Message(bytes) => bytes.to_vec(),
        MidiEvent::SysEx(message) => message.bytes().to_vec(),
    };

    let settings = Settings::new(Device::Amiga);
    let Settings { device, rules, generation, chips, bend_range_semitones, .. } = settings;
    assert_eq!((device, rules, generation), (Device::Amiga, None, None));
    assert_eq!((chips, bend_range_semitones, settings.driver_volume), (1u8, 2u8, None::<u8>));
    assert_eq!((settings.drums, settings.gain), (true, 1f32));
    assert_eq!(settings.parts, [Part::default(); PARTS]);
    let x: Hardware = settings.hardware;
    let switches = [x.pal, x.a1200, x.swap_sides, x.iigs_stereo, x.output_filter, x.mac_in_tune];
    assert_eq!((switches, x.stepped, x.fast_upload), ([false; 6], true, false));
    assert_eq!((x.led_filter, x.stereo_width), (None::<bool>, 1f32));
}

#[test]
fn the_second_releases_functions_keep_their_signatures() {
    let _: fn(&mut Engine, &[u8]) = Engine::send_sysex;
    let _: fn(&mut Engine, NoteAddress, NoteAction) = Engine::send_note;
    let _: fn(&mut Engine, f64, Option<f64>) = Engine::set_tempo;
    let _: fn(&mut Engine, Option<(f64, f64)>) = Engine::set_bars;
    let _: fn(&mut Engine, &mut Engine) = Engine::end_notes_of;
    let _: fn(&mut Engine, Option<Range<f64>>) = Engine::set_clip_region;
    let _: fn(&mut Engine, f64) = Engine::set_clip_speed;
    let _: fn(&mut Engine, u64) = Engine::nudge_clip;
    let _: fn(&Engine, f64, f64, Beat) -> f64 = Engine::clip_frame_at_beat;
    let _: fn(&Monitor) -> bool = Monitor::is_busy;
    let _: fn(&Rack, Device) -> Option<Bank> = Rack::built_in;
    let _: fn(PathBuf) -> Result<Roms> = Roms::open;
    let _: fn(&Roms) -> &RomIdentity = Roms::identity;
    let _: fn(&SoundFont) -> Option<String> = SoundFont::warning;
    let _: fn(Beat) -> Beat = Beat::within_reason;
    let _: fn(Beat) -> f64 = Beat::seconds;
    let _: fn(Sound) -> Pad = Pad::new;
    let _: fn(&ClipSummary, f64) -> Option<Beat> = ClipSummary::estimate_beat;
    let _: fn(&Job, &Path) -> Result<Report> = Job::report;
    let _: fn(i32) -> ! = exit_leaving_nothing;

    assert_eq!(Pad::FIRST_KEY, 36);
    assert_eq!((Device::ALL[0], Generation::ALL[0]), (Device::AdLib, Generation::Early));
}

#[test]
fn the_second_releases_fields_and_values_keep_their_names() {
    let _ = |x: Rack| -> (Option<Roms>, Vec<Bank>, Vec<Pad>) { (x.roms, x.built_ins, x.pads) };
    let _ = |x: RomIdentity| -> [String; 3] { [x.version, x.control, x.pcm] };
    let _ = |x: Beat| -> [f64; 2] { [x.beats_per_minute, x.downbeat_seconds] };
    let _ = |x: Pad| -> (Sound, LaunchMode, Option<Beat>) { (x.sound, x.mode, x.beat) };
    let _ = |x: Launching| -> (u8, LaunchGrid, bool) { (x.part, x.grid, x.follows_tempo) };
    let _ = |x: Settings| -> (Expression, i8, Launching) {
        (x.expression, x.transpose_semitones, x.launching)
    };
    let _ = |x: Job| -> (f64, String, Vec<(Device, Vec<u8>)>, bool) {
        (x.speed, x.game, x.parts, x.is_for_a_track)
    };
    let _ = |x: Rendered| -> f32 { x.peak };
    let _ = |x: ClipSummary| -> f64 { x.skipped_seconds };
    let _ = |x: Report| -> ([Vec<String>; 2], Option<Bank>) { ([x.losses, x.devices], x.bank) };
    let _ = |x: Expression| -> [f32; 4] {
        [x.vibrato, x.vibrato_hz, x.vibrato_cents, x.vibrato_delay_seconds]
    };
    let _ = |x: Expression| -> [f32; 4] { [x.glide_seconds, x.brightness, x.attack, x.release] };
    let _ = |x: Expression| -> (PressureTarget, VoiceMode, Arpeggio, u8, Option<f32>) {
        (x.pressure, x.mode, x.arpeggio, x.arpeggio_ticks, x.arpeggio_beats)
    };
    let _ = NoteAddress { channel: Some(0u8), key: Some(60u8), id: Some(1i32) };
    let _ = [NoteAction::On(1u8), NoteAction::Off, NoteAction::Choke];
    let _: [fn(f32) -> NoteAction; 6] = {
        use NoteAction::*;
        [Tuning, Volume, Pan, Pressure, Vibrato, Brightness]
    };
    let _ = [VoiceMode::Poly, VoiceMode::Mono, VoiceMode::Legato];
    let _ = [Arpeggio::Off, Arpeggio::Up, Arpeggio::Down, Arpeggio::UpAndDown];
    let _ = [LaunchMode::Once, LaunchMode::Held, LaunchMode::Looped];
    let _ = [LaunchGrid::Now, LaunchGrid::Beat, LaunchGrid::Bar];
    let _ = [DeltaTable::Old, DeltaTable::New];
    {
        use {ErrorKind::*, Generation::*, PressureTarget::*};
        let _ = [Vibrato, Level, Brightness, Off];
        let _ = [Malformed, Unsupported, TooLarge, Missing, Io];
        let _ = [Early, Sci0, Sci0Of1989, Sci01, Sci1, Sci11];
        let _ = [Agi2089, Agi2411, Agi2, Agi3, AgiAmiga2082, AgiAmiga2176];
    }

    let x = Expression::default();
    assert_eq!([x.follows_controllers, x.glide, x.mpe], [true, false, false]);
}

#[test]
fn a_demo_piece_renders_and_exports() {
    let demo = Game::demo();
    let entry = demo.entry("1").unwrap();
    let mut rack = demo.rack();
    rack.clip = Some(demo.sound(entry, None).unwrap());
    let mut job = Job::new(rack, Settings::new(demo.best_device(entry)));
    job.max_seconds = Some(1.0);

    let folder = tempfile::tempdir().unwrap();
    let rendered = job.render(&folder.path().join("a.wav"), |_| true).unwrap();
    assert_eq!((rendered.seconds, rendered.is_silent), (1.0, false));
    job.export(&folder.path().join("a.mid")).unwrap();
    assert!(std::fs::read(folder.path().join("a.mid")).unwrap().starts_with(b"MThd"));

    let mut engine = Engine::new(&job.rack, &job.settings, 48_000, false).unwrap();
    engine.start_clip(0);
    engine.render(&mut [0.0; 64], &mut [0.0; 64]);
    assert!(engine.midi_out().count() > 0);
}
