//! A bank of samples as SFZ. The named file has every program. Beside it is a folder with the
//! samples, a file for each program and one for the drums.

use std::collections::HashMap;
use std::path::Path;

use crate::error::{Result, error};
use crate::export::Job;
use crate::export::audio_file::AudioFile;
use crate::export::destination::Destination;
use crate::export::spec::Spec;
use crate::export::tags::Tags;
use crate::model::bank::Instruments;
use crate::model::bank::zone::{Adsr, Zone};
use crate::model::{Bank, Device};

pub fn bank(job: &Job) -> Result<Bank> {
    let all = [Device::Amiga, Device::Mac, Device::Iigs, Device::Dac];
    let device = [job.settings.device];
    let bank = super::banks::chosen(job, if all.contains(&device[0]) { &device } else { &all })?;
    if bank.programs.iter().all(|&(program, _)| bank.zones(Some(program)).is_empty()) {
        return Err(error!(Unsupported, "{} holds no samples", bank.id));
    }
    Ok(bank)
}

/// Fit for a file's name, and for a line of SFZ.
fn plain(name: &str) -> String {
    let kept = |letter: char| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' };
    name.trim().chars().take(60).map(kept).collect()
}

/// How a zone's sample is stored and tuned. A wave of one cycle has a rate that no player takes,
/// and the root key makes up for that.
struct Tuning {
    rate_hz: u32,
    root_key: i32,
    cents: f64,
}

impl Tuning {
    fn of(zone: &Zone) -> Self {
        let wave = &zone.waveform;
        let root_key = if zone.follows_key {
            wave.root_key.clamp(0, 127)
        } else {
            (*zone.keys.start()).into()
        };
        let moved_semitones = if zone.follows_key { root_key - wave.root_key } else { 0 };
        let exact_hz = wave.rate_hz * (f64::from(moved_semitones) / 12.0).exp2();
        let rate_hz = exact_hz.round().clamp(1000.0, 192_000.0);
        let semitones = 12.0 * (exact_hz / rate_hz).log2();
        let whole = if zone.follows_key {
            (semitones.round() as i32).clamp(root_key - 127, root_key)
        } else {
            0
        };
        Self {
            rate_hz: rate_hz as u32,
            root_key: root_key - whole,
            cents: 100.0 * (semitones - f64::from(whole)),
        }
    }
}

/// A player's decay and release fall evenly in decibels, and this far in the time that they are given.
const FALL_DB: f64 = 78.2;
/// The IIgs's envelope falls evenly in decibels too, and this far from full to nothing.
const IIGS_RANGE_DB: f64 = 47.8;

/// How a machine's envelope moves between two levels.
#[derive(Clone, Copy)]
enum Slope {
    InLevels,
    InDecibels,
}

impl Slope {
    /// The hold and the fall that stay nearest to a move from 1 to `target`, in seconds.
    fn hold_and_fall(self, seconds: f64, target: f64) -> (f64, f64) {
        let depth_db = |level: f64| (-20.0 * level.log10()).clamp(0.01, IIGS_RANGE_DB);
        match self {
            Self::InDecibels => (0.0, seconds * FALL_DB / depth_db(target)),
            // A line loses few decibels at first. The two meet three quarters of the way along it.
            Self::InLevels => {
                (0.25 * seconds, 0.5 * seconds * FALL_DB / depth_db(0.25 + 0.75 * target))
            }
        }
    }

    fn opcodes(self, envelope: Adsr) -> String {
        let (hold, decay) = self.hold_and_fall(envelope.decay, envelope.sustain);
        let (_, release) = self.hold_and_fall(envelope.release, 0.0);
        let times =
            [("attack", envelope.attack), ("hold", hold), ("decay", decay), ("release", release)];
        let opcodes =
            times.map(|(name, seconds)| format!(" ampeg_{name}={:.3}", seconds.min(100.0)));
        format!("{} ampeg_sustain={:.1}", opcodes.concat(), 100.0 * envelope.sustain)
    }
}

/// Without its `sample`, which must come last.
fn region(zone: &Zone, slope: Slope) -> String {
    let Tuning { root_key, cents, .. } = Tuning::of(zone);
    let mut line = format!("<region> lokey={} hikey={}", zone.keys.start(), zone.keys.end());
    line += &format!(" pitch_keycenter={root_key} tune={}", cents.round() as i32);
    if !zone.follows_key {
        line += " pitch_keytrack=0";
    }
    line += &match (&zone.waveform.repeat, zone.envelope) {
        (Some(repeat), _) => format!(
            " loop_mode=loop_continuous loop_start={} loop_end={}",
            repeat.start,
            repeat.end - 1
        ),
        (None, Some(_)) => " loop_mode=no_loop".into(),
        (None, None) => " loop_mode=one_shot".into(),
    };
    if let Some(envelope) = zone.envelope {
        line += &slope.opcodes(envelope);
    }
    line + &format!(" volume={:.1}", 20.0 * zone.gain.max(1e-3).log10())
}

/// The files that are written, none of which appears until all are whole.
struct Files<'a> {
    job: &'a Job,
    folder: &'a Path,
    finished: Vec<Destination>,
    /// The name of each sample, by its rate and its levels.
    samples: HashMap<(u32, Vec<i32>), String>,
}

impl Files<'_> {
    /// Returns its name. Zones that have the same sample share a file.
    fn sample(&mut self, zone: &Zone, name: String) -> Result<String> {
        let Tuning { rate_hz, root_key, .. } = Tuning::of(zone);
        let level = |[left, right]: &[f32; 2]| {
            ((left + right) * 16_384.0).round().clamp(-32_768.0, 32_767.0) as i32
        };
        let sample = (rate_hz, zone.waveform.frames.iter().map(level).collect::<Vec<_>>());
        if let Some(known) = self.samples.get(&sample) {
            return Ok(known.clone());
        }
        let repeat =
            zone.waveform.repeat.as_ref().map(|repeat| repeat.start as u64..repeat.end as u64);
        let tags = Tags { repeat, root_key: Some(root_key as u8), ..Tags::default() };
        let spec = Spec { rate_hz, channels: 1, bits: 16 };
        let mut file = AudioFile::new(&self.folder.join(&name), spec, &tags, self.job.overwrite)?;
        file.write(&sample.1)?;
        self.finished.push(file.finish()?.closed());
        self.samples.insert(sample, name.clone());
        Ok(name)
    }

    fn text(&mut self, path: &Path, text: &str) -> Result<()> {
        self.finished.push(Destination::holding(path, text.as_bytes(), self.job.overwrite)?);
        Ok(())
    }
}

pub fn write(job: &Job, path: &Path) -> Result<()> {
    let bank = bank(job)?;
    let folder_name = plain(&path.file_stem().unwrap_or_default().to_string_lossy());
    let folder = path.with_file_name(&folder_name);
    // A refusal must come before the folder is made.
    drop(Destination::new(path, job.overwrite)?);

    let mut files = Files { job, folder: &folder, finished: Vec::new(), samples: HashMap::new() };
    let is_iigs = matches!(bank.instruments, Instruments::Iigs(_));
    let slope = if is_iigs { Slope::InDecibels } else { Slope::InLevels };
    let mut whole = String::new();
    let programs = bank
        .programs
        .iter()
        .map(|(program, name)| (Some(*program), format!("{program:03} {name}")));
    let wanted =
        |(program, _): &(Option<u8>, String)| job.program.is_none() || *program == job.program;
    for (program, title) in programs.chain([(None, "drums".into())]).filter(wanted) {
        let mut zones = bank.zones(program);
        zones.retain(|zone| !zone.waveform.frames.is_empty());
        if zones.is_empty() {
            continue;
        }
        // Not every player heeds channels, so the drums would sound on top of each note.
        let group = match program {
            Some(_) if job.program.is_some() => Some("<group>\n".into()),
            Some(program) => Some(format!("<group> loprog={program} hiprog={program}\n")),
            None => None,
        };
        whole += group.as_deref().unwrap_or_default();
        let stem = plain(&title);
        let mut own = String::new();
        for (number, zone) in (1..).zip(&zones) {
            let sample = files.sample(zone, format!("{stem}-{number}.wav"))?;
            let region = region(zone, slope);
            own += &format!("{region} sample={sample}\n");
            if group.is_some() {
                whole += &format!("{region} sample={folder_name}/{sample}\n");
            }
        }
        files.text(&folder.join(stem + ".sfz"), &own)?;
    }
    if whole.is_empty() {
        return Err(error!(Missing, "{} has no such program", bank.id));
    }
    files.text(path, &whole)?;
    files.finished.into_iter().try_for_each(Destination::commit)
}
