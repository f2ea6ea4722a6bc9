//! A user's WAV or FLAC file: the one way in, for the command, the sampler and the editor.

use super::info::SampleInfo;
use super::wave;
use crate::error::{Result, ensure, error};
use crate::limits;
use crate::model::bank::zone::{Waveform, Zone};
use crate::model::{Keying, Sample};

/// No machine has room for more, so the rest is dropped.
const MOST_WAVEFORM_FRAMES: usize = 1 << 22;

pub fn is_flac(data: &[u8]) -> bool {
    data.starts_with(b"fLaC")
}

/// Only the first two channels are kept. Floats beyond full scale bring the whole down.
pub(super) fn sample_of_levels(
    levels: &[f32],
    channels: usize,
    info: SampleInfo,
    keying: Keying,
) -> Result<Sample> {
    let kept = || levels.chunks_exact(channels).flat_map(|frame| frame.iter().take(2));
    let finite = || kept().map(|&level| if level.is_finite() { level } else { 0.0 });
    let full_scale = finite().map(f32::abs).fold(1.0, f32::max);
    let data = finite().map(|level| (32_768.0 * level / full_scale).round() as i16).collect();
    let sample = info.checked()?.with(data);
    Ok(Sample { keying: keying.within(sample.frames()), ..sample })
}

fn decode_flac(file: &[u8]) -> Result<Sample> {
    let damaged = |cause| error!(Malformed, "this FLAC file is damaged ({cause})");
    let mut reader = claxon::FlacReader::new(file).map_err(damaged)?;
    let stream = reader.streaminfo();
    let number =
        |name| reader.get_tag(name).next()?.parse::<u32>().ok().map(|frames| frames as usize);
    let repeat =
        number("LOOPSTART").zip(number("LOOPLENGTH")).map(|(start, length)| start..start + length);

    let scale = 0.5f32.powi(stream.bits_per_sample as i32 - 1);
    let samples = reader.samples().take(limits::RECORDING_BYTES / 2 + 1);
    let levels: Result<Vec<f32>, _> =
        samples.map(|sample| sample.map(|sample| sample as f32 * scale)).collect();
    let levels = levels.map_err(damaged)?;
    limits::check(2 * levels.len(), limits::RECORDING_BYTES, "bytes in one recording")?;

    let info = SampleInfo {
        rate_hz: stream.sample_rate,
        bits: if stream.bits_per_sample == 8 { 8 } else { 16 },
        channels: stream.channels.min(2) as u8,
        frames: 0,
        repeats: 1,
    };
    sample_of_levels(&levels, stream.channels as usize, info, Keying { repeat, ..Keying::NONE })
}

/// With its root key and its loop.
pub fn decode(file: &[u8]) -> Result<Sample> {
    match file {
        _ if wave::is_wave(file) => wave::decode(file),
        _ if is_flac(file) => decode_flac(file),
        _ => Err(error!(Unsupported, "it is neither a WAV nor a FLAC file")),
    }
}

impl Waveform {
    /// Reads a WAV or a FLAC file, with its root key and its loop.
    pub fn parse(file: &[u8]) -> Result<Self> {
        Self::of_sample(&decode(file)?)
    }

    pub(crate) fn of_sample(sample: &Sample) -> Result<Self> {
        let rate_hz = sample.rate_hz;
        ensure!(
            (1000..=768_000).contains(&rate_hz),
            "its rate of {rate_hz} Hz is not that of a sound"
        );
        ensure!(sample.frames() >= 2, "it holds no sound");
        let mut waveform = Zone::of_recording(sample).waveform;
        waveform.frames.truncate(MOST_WAVEFORM_FRAMES);
        waveform.repeat.take_if(|repeat| repeat.end > MOST_WAVEFORM_FRAMES);
        Ok(waveform)
    }
}
