//! The commands and their options.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use halfdome_core::{DeltaTable, Device, Generation, OpenOptions, Rules, Settings};

/// The music and instruments of Sierra's AGI and SCI games, on the hardware they were written for.
#[derive(Parser)]
#[command(
    name = "halfdome",
    version,
    after_help = "Try it without a game:\n  halfdome play demo\n  halfdome render demo -o demo.wav"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show the sounds and banks of a game
    List {
        #[command(flatten)]
        source: Source,
        /// Print JSON instead of tables
        #[arg(long)]
        json: bool,
        /// Write a CSV file of the music, to fill in for `render --titles`
        #[arg(long, value_name = "FILE")]
        titles: Option<PathBuf>,
        /// Replace that file if it exists
        #[arg(long, requires = "titles")]
        force: bool,
    },
    /// Show the factory presets
    Presets {
        /// Print JSON instead of a table
        #[arg(long)]
        json: bool,
    },
    /// Play a sound, a whole game, a bank's programs or a preset on the speakers
    ///
    /// SOURCE may also be a preset's name or file. Space pauses, N and P go to the next and the
    /// previous sound, M to the next machine, L matches the machines' loudness, and Q quits.
    Play(Play),
    /// Play a sound, a MIDI file or a whole game into .wav or .flac
    Render(Render),
    /// Convert without synthesis: to .mid, .vgm, .log, .syx or .wav, or to a game's sound or bank
    ///
    /// OUT's name chooses the format. For a game: sound.012 (SCI0), 12.snd (SCI1), 12.ags (AGI),
    /// patch.003, 3.pat, bank.001 and the other patches. For other programs: .sbi, .ibk, .wopl, .sfz.
    Export(Export),
    /// Play each program of a bank in turn into .wav or .flac
    Audition(Audition),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Source {
    /// A game's folder, an archive, a disk image, a bank, a sound, a MIDI file, or `demo`
    #[arg(value_name = "SOURCE")]
    pub path: PathBuf,
    /// Which game, where the source has several: its name or its number in `list`
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    pub game: Option<String>,
    /// What a single file is, where its content does not settle that
    #[arg(long, value_name = "KIND", help_heading = "Reading", value_parser = PossibleValuesParser::new(OpenOptions::formats()))]
    format: Option<String>,
    /// The step table of compressed 8-bit SOL audio [default: by the game, or by the data]
    #[arg(long, help_heading = "Reading")]
    sol_table: Option<SolTable>,
    /// What compressed SOL audio does on overflow [default: as the game does]
    #[arg(long, help_heading = "Reading")]
    sol_overflow: Option<Overflow>,
    /// Smooth compressed 8-bit SOL audio [default: as the game does]
    #[arg(long, help_heading = "Reading")]
    sol_smoothing: Option<Switch>,
}

#[derive(Args)]
pub struct Choice {
    #[command(flatten)]
    pub source: Source,
    /// The sound's id, as `list` shows it
    #[arg(long, value_name = "ID", conflicts_with = "all")]
    pub sound: Option<String>,
    /// Every sound, into the folder OUT
    #[arg(long)]
    pub all: bool,
    /// How many times to play it; later passes start at its loop point
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(..=100_000))]
    pub loops: u32,
    /// Loop at this hold point, as the sound does while the game waits
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..128))]
    pub hold: Option<u8>,
}

#[derive(Args)]
pub struct Output {
    /// The file to write; a folder with --all or --stems
    #[arg(short = 'o', long = "output", value_name = "OUT")]
    pub path_out: PathBuf,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Audio {
    /// Sample rate
    #[arg(long, value_name = "HZ", default_value_t = 44_100, value_parser = value_parser!(u32).range(1_000..=768_000))]
    pub rate: u32,
    /// Sample depth
    #[arg(long, default_value = "16", value_parser = PossibleValuesParser::new(["16", "24"]).try_map(|bits| bits.parse::<u8>()))]
    pub bits: u8,
    /// Stop after this long
    #[arg(long, value_name = "S", value_parser = within(0.001, 1e6))]
    pub max_seconds: Option<f64>,
}

/// What `render` and `play` have in common.
#[derive(Args)]
pub struct Listening {
    /// Fade out over the last so many seconds
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = within(0.0, 1e6))]
    pub fade: f64,
    /// Play a part on a preset, by its name or its file; may be repeated [default part: 1]
    #[arg(long = "preset", value_name = "[PART=]NAME_OR_FILE")]
    pub presets: Vec<String>,
    /// Of a whole game, take only the music that is heard on the device
    #[arg(long, conflicts_with = "sound", help_heading = "As an album")]
    pub music: bool,
    /// Take titles, order and composers from a CSV or TSV file, such as `list --titles` writes
    #[arg(long, value_name = "FILE", help_heading = "As an album")]
    pub titles: Option<PathBuf>,
    /// Bring it all to this loudness, such as -18, with one gain
    #[arg(long, value_name = "LUFS", allow_negative_numbers = true, conflicts_with = "gain", value_parser = within(-60.0, -5.0), help_heading = "As an album")]
    pub loudness: Option<f64>,
}

#[derive(Args)]
pub struct Play {
    /// Play only this program of the bank, from 0, over three octaves
    #[arg(long, value_name = "N", conflicts_with_all = ["sound", "all"], value_parser = value_parser!(u8).range(..128))]
    pub program: Option<u8>,
    /// Keep the loudness when the machine is changed
    #[arg(long)]
    pub match_loudness: bool,
    #[command(flatten)]
    pub audio: Audio,
    #[command(flatten)]
    pub listening: Listening,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub playing: Playing,
}

#[derive(Args)]
pub struct Render {
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub audio: Audio,
    #[command(flatten)]
    pub listening: Listening,
    /// A file for each part, into the folder OUT
    #[arg(long)]
    pub stems: bool,
    /// The kind of file to write into a folder
    #[arg(long = "type", value_name = "TYPE", default_value = "wav", value_parser = ["wav", "flac"])]
    pub extension: String,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub playing: Playing,
}

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    pub output: Output,
    /// The tempo of a .mid file, in place of the estimate; no note moves in time
    #[arg(long, value_parser = within(15.0, 999.0))]
    pub bpm: Option<f64>,
    /// The kind of file to write with --all [default: mid for music, wav for recordings]
    #[arg(long = "type", value_name = "TYPE", value_parser = ["mid", "vgm", "log", "wav", "flac"])]
    pub extension: Option<String>,
    /// Report what a game's file or a bank would lose, and write nothing
    #[arg(long, conflicts_with = "all", help_heading = "Writing for a game")]
    pub dry_run: bool,
    /// The parts that a device plays, the most needed first, such as tandy=1,3,2
    #[arg(long, value_name = "D=PARTS", value_parser = parts_of_device, help_heading = "Writing for a game")]
    pub parts: Vec<(Device, Vec<u8>)>,
    /// The voices that parts get, such as 1=2,4=3 [default: as their chords need]
    #[arg(long, value_name = "PART=N", value_delimiter = ',', value_parser = voices_of_part, help_heading = "Writing for a game")]
    pub voices: Vec<(u8, u8)>,
    /// The one program, from 0, for an .sbi or .sfz file
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..128), help_heading = "Writing for a game")]
    pub program: Option<u8>,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub playing: Playing,
}

#[derive(Args)]
pub struct Audition {
    #[command(flatten)]
    pub output: Output,
    /// Only this program, from 0, over three octaves
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..128))]
    pub program: Option<u8>,
    #[command(flatten)]
    pub audio: Audio,
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub playing: Playing,
}

#[derive(Args)]
pub struct Playing {
    /// The machine [default: the best that the sound and the game's banks support]
    #[arg(long, value_name = "D", ignore_case = true, value_parser = devices())]
    pub device: Option<Device>,
    /// Take the bank from this file or game
    #[arg(long, value_name = "PATH")]
    pub bank: Option<PathBuf>,
    /// Put the patch map of this file or game in front of the device
    #[arg(long, value_name = "PATH")]
    pub map: Option<PathBuf>,
    /// Play gm, and the mt32 preview, on this .sf2 file
    #[arg(long, value_name = "PATH")]
    pub soundfont: Option<PathBuf>,
    /// The MT-32's ROM images: a folder, a zip, or one of them [default: where emulators keep them]
    #[arg(long, value_name = "PATH")]
    pub roms: Option<PathBuf>,
    /// Play mt32 as the General MIDI preview, even where there are ROM images
    #[arg(long, conflicts_with = "roms")]
    pub preview: bool,
    /// [default: period for a game's sounds, live for MIDI files]
    #[arg(long)]
    rules: Option<RuleSet>,
    /// The driver's generation [default: detected]
    #[arg(long, ignore_case = true, value_parser = generations(), help_heading = "Machine")]
    driver: Option<Generation>,
    /// Copies of the machine, under live rules
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8).range(1..=4), help_heading = "Machine")]
    chips: u8,
    /// The driver's master volume, 0 to 15 [default: what the driver starts with]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..16), help_heading = "Machine")]
    driver_volume: Option<u8>,
    /// Gain in decibels
    #[arg(long, value_name = "DB", default_value_t = 0.0, allow_negative_numbers = true, value_parser = within(-60.0, 24.0), help_heading = "Machine")]
    gain: f64,
    /// Parts to leave out, from 1 to 16, with commas between
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = value_parser!(u8).range(1..=16), help_heading = "Machine")]
    mute: Vec<u8>,
    /// The only parts to play
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = value_parser!(u8).range(1..=16), help_heading = "Machine")]
    solo: Vec<u8>,
    /// Under live rules, channel 10 is an ordinary channel
    #[arg(long, help_heading = "Machine")]
    no_drums: bool,
    /// Stereo width, from 0 (mono) to 1 (as wired)
    #[arg(long, default_value_t = 1.0, value_parser = within(0.0, 1.0), help_heading = "Machine")]
    width: f64,
    /// Amiga: the PAL clock
    #[arg(long, help_heading = "Machine")]
    pal: bool,
    /// Amiga: the A1200's filter in place of the A500's
    #[arg(long, help_heading = "Machine")]
    a1200: bool,
    /// Amiga: the LED filter [default: on for AGI, off for SCI]
    #[arg(long, help_heading = "Machine")]
    led_filter: Option<Switch>,
    /// Sound Blaster Pro: exchange left and right
    #[arg(long, help_heading = "Machine")]
    swap_sides: bool,
    /// IIgs: a stereo card
    #[arg(long, help_heading = "Machine")]
    iigs_stereo: bool,
    /// IIgs, speaker and FB-01: soften the output
    #[arg(long, help_heading = "Machine")]
    output_filter: bool,
    /// Macintosh, under Period rules: mix at 11,000 Hz as ScummVM does, 20 cents below the real machine
    #[arg(long, help_heading = "Machine")]
    mac_in_tune: bool,
    /// dac: interpolate, instead of holding each sample
    #[arg(long, help_heading = "Machine")]
    clean: bool,
    /// MIDI devices: leave out the pauses that real hardware needs in an upload
    #[arg(long, help_heading = "Machine")]
    fast_upload: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum RuleSet {
    Live,
    Period,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Switch {
    On,
    Off,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum SolTable {
    Old,
    New,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Overflow {
    Clamp,
    Wrap,
}

fn devices() -> impl TypedValueParser<Value = Device> {
    let names = Device::ALL.iter().map(|device| PossibleValue::new(device.id()));
    PossibleValuesParser::new(names).try_map(|id| id.parse::<Device>())
}

fn generations() -> impl TypedValueParser<Value = Generation> {
    PossibleValuesParser::new(Generation::ALL.iter().map(|generation| generation.id()))
        .try_map(|id| id.parse::<Generation>())
}

/// From a number between 1 and 16 to one that counts from 0.
fn part(text: &str) -> Result<u8, String> {
    Ok(within(1.0, 16.0)(text).map_err(|_| format!("{text} is not a part from 1 to 16"))? as u8 - 1)
}

fn parts_of_device(text: &str) -> Result<(Device, Vec<u8>), String> {
    let (device, parts) = text.split_once('=').ok_or("it must be like tandy=1,3,2")?;
    let device = device.parse::<Device>().map_err(|cause| cause.to_string())?;
    Ok((device, parts.split_terminator(',').map(part).collect::<Result<_, _>>()?))
}

fn voices_of_part(text: &str) -> Result<(u8, u8), String> {
    let (number, voices) = text.split_once('=').ok_or("it must be like 1=2")?;
    Ok((part(number)?, within(1.0, 15.0)(voices)? as u8))
}

fn within(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|value| (low..=high).contains(value))
            .ok_or(format!("it must be a number from {low} to {high}"))
    }
}

impl Source {
    pub fn options(&self) -> OpenOptions {
        let mut options = OpenOptions::default();
        options.format.clone_from(&self.format);
        options.decoding.table = self
            .sol_table
            .map(|table| if table == SolTable::Old { DeltaTable::Old } else { DeltaTable::New });
        options.decoding.wrap = self.sol_overflow.map(|overflow| overflow == Overflow::Wrap);
        options.decoding.smooth = self.sol_smoothing.map(|switch| switch == Switch::On);
        options
    }
}

impl Playing {
    pub fn is_on_sampler(&self) -> bool {
        self.device.is_some_and(|device| device.info().is_sampler())
    }

    pub fn settings(&self, device: Device) -> Settings {
        let mut settings = Settings::new(device);
        settings.rules = self
            .rules
            .map(|rules| if rules == RuleSet::Live { Rules::Live } else { Rules::Period });
        settings.generation = self.driver;
        settings.chips = self.chips;
        settings.driver_volume = self.driver_volume;
        settings.gain = 10f32.powf(self.gain as f32 / 20.0);
        settings.drums = !self.no_drums;
        for (number, part) in (1..).zip(&mut settings.parts) {
            part.mute = self.mute.contains(&number);
            part.solo = self.solo.contains(&number);
        }
        let hardware = &mut settings.hardware;
        hardware.pal = self.pal;
        hardware.a1200 = self.a1200;
        hardware.led_filter = self.led_filter.map(|switch| switch == Switch::On);
        hardware.stereo_width = self.width as f32;
        hardware.swap_sides = self.swap_sides;
        hardware.iigs_stereo = self.iigs_stereo;
        hardware.output_filter = self.output_filter;
        hardware.stepped = !self.clean;
        hardware.fast_upload = self.fast_upload;
        hardware.mac_in_tune = self.mac_in_tune;
        settings
    }
}

impl Audio {
    pub fn apply(&self, job: &mut halfdome_core::Job) {
        job.rate_hz = self.rate;
        job.bits = self.bits;
        job.max_seconds = self.max_seconds;
    }
}
