//! WAV and FLAC files, written as the samples come.

use std::fs::File;
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::destination::{Destination, extension};
use super::flac::FlacWriter;
use super::spec::Spec;
use super::tags::Tags;
use crate::error::{Result, error};
use crate::format::riff::ChunkHeader;

/// A WAV file counts its bytes in 32 bits.
const WAV_BYTES: u64 = u32::MAX as u64 - (1 << 16);
const TOO_LONG: &str = "it would pass the 4 GB that a WAV file can hold; write a .flac";

enum Encoder {
    Wav(WavWriter<BufWriter<File>>),
    Flac(Box<FlacWriter>),
}

pub struct AudioFile {
    encoder: Encoder,
    destination: Destination,
    bits: u8,
    wav_chunks: Vec<u8>,
}

/// The encoder leaves out the byte that pads data of odd length.
fn append_chunks(file: &mut File, chunks: &[u8]) -> std::io::Result<()> {
    if file.seek(SeekFrom::End(0))? % 2 == 1 {
        file.write_all(&[0])?;
    }
    file.write_all(chunks)?;
    let riff_bytes = file.stream_position()? - size_of::<ChunkHeader>() as u64;
    file.seek(SeekFrom::Start(b"RIFF".len() as u64))?;
    file.write_all(&(riff_bytes as u32).to_le_bytes())
}

impl AudioFile {
    /// Refuses at the start what would fail at the end.
    pub fn check_room(path: &Path, spec: Spec, frames: u64) -> Result<()> {
        let bytes = frames * u64::from(spec.channels) * u64::from(spec.bits / 8);
        if extension(path) == "wav" && bytes > WAV_BYTES {
            return Err(error!(TooLarge, "{}: {TOO_LONG}", path.display()));
        }
        Ok(())
    }

    pub fn new(path: &Path, spec: Spec, tags: &Tags, overwrite: bool) -> Result<Self> {
        let extension = extension(path);
        if !matches!(extension.as_str(), "wav" | "flac") {
            return Err(error!(Unsupported, "{}: audio must end in .wav or .flac", path.display()));
        }
        let mut destination = Destination::new(path, overwrite)?;
        let out = BufWriter::with_capacity(1 << 16, destination.file()?);
        let encoder = if extension == "flac" {
            Encoder::Flac(Box::new(
                FlacWriter::new(out, spec, tags).map_err(|cause| destination.failed(cause))?,
            ))
        } else {
            let spec = WavSpec {
                channels: spec.channels.into(),
                sample_rate: spec.rate_hz,
                bits_per_sample: spec.bits.into(),
                sample_format: SampleFormat::Int,
            };
            Encoder::Wav(WavWriter::new(out, spec).map_err(|cause| destination.failed(cause))?)
        };
        Ok(Self {
            encoder,
            destination,
            bits: spec.bits,
            wav_chunks: tags.wav_chunks(spec.rate_hz),
        })
    }

    /// Whole frames, interleaved, as signed numbers of the file's depth.
    pub fn write(&mut self, samples: &[i32]) -> Result<()> {
        let written = match &mut self.encoder {
            Encoder::Flac(writer) => writer.write(samples),
            Encoder::Wav(writer)
                if (u64::from(writer.len()) + samples.len() as u64) * u64::from(self.bits / 8)
                    > WAV_BYTES =>
            {
                Err(TOO_LONG.into())
            }
            Encoder::Wav(writer) if self.bits == 16 => {
                let mut block = writer.get_i16_writer(samples.len() as u32);
                for &sample in samples.iter() {
                    block.write_sample(sample as i16);
                }
                block.flush().map_err(Into::into)
            }
            Encoder::Wav(writer) => samples
                .iter()
                .try_for_each(|&sample| writer.write_sample(sample))
                .map_err(Into::into),
        };
        written.map_err(|cause| self.destination.failed(cause))
    }

    pub fn finish(mut self) -> Result<Destination> {
        let mut file = self.destination.file()?;
        let finished = match self.encoder {
            Encoder::Wav(writer) => writer
                .finalize()
                .and_then(|()| Ok(append_chunks(&mut file, &self.wav_chunks)?))
                .map_err(Into::into),
            Encoder::Flac(writer) => writer.finish(),
        };
        finished.map_err(|cause| self.destination.failed(cause))?;
        Ok(self.destination)
    }
}
