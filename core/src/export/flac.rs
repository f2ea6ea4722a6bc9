//! Streams FLAC frames to a file. The encoder's own interface would hold them all in memory.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};

use flacenc::bitsink::ByteSink;
use flacenc::component::{BitRepr, StreamInfo};
use flacenc::config::Encoder;
use flacenc::error::{Verified, Verify};
use flacenc::source::{Context, Fill, FrameBuf};

use super::spec::Spec;
use super::tags::Tags;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const BLOCK_FRAMES: usize = 4096;
const LAST_BLOCK_OF_COMMENTS: u32 = 0x84;
/// The encoder refuses higher rates, though the format has them.
const ENCODER_TOP_HZ: u32 = 96_000;

pub struct FlacWriter {
    out: BufWriter<File>,
    spec: Spec,
    config: Verified<Encoder>,
    info: StreamInfo,
    /// Counts the frames, and digests them.
    context: Context,
    pending: Vec<i32>,
    blocks: usize,
}

impl FlacWriter {
    pub fn new(out: BufWriter<File>, spec: Spec, tags: &Tags) -> Result<Self> {
        let channels = spec.channels.into();
        let bits = spec.bits.into();
        // A frame whose rate has no short code refers to the header, which is written here.
        let info = StreamInfo::new(
            if spec.rate_hz > ENCODER_TOP_HZ { 95_999 } else { spec.rate_hz as usize },
            channels,
            bits,
        )?;
        let config = Encoder::default().into_verified().map_err(|(_, cause)| cause)?;
        let mut writer = Self {
            out,
            spec,
            config,
            info,
            context: Context::new(bits, channels),
            pending: Vec::new(),
            blocks: 0,
        };
        writer.write_header()?;
        let comments = tags.vorbis_comments();
        writer
            .out
            .write_all(&(LAST_BLOCK_OF_COMMENTS << 24 | comments.len() as u32).to_be_bytes())?;
        writer.out.write_all(&comments)?;
        Ok(writer)
    }

    /// The marker and the first metadata block, STREAMINFO, with the frame sizes left unknown.
    fn write_header(&mut self) -> Result<()> {
        let Spec { rate_hz, channels, bits } = self.spec;
        let format = u64::from(rate_hz) << 44
            | u64::from(channels - 1) << 41
            | u64::from(bits - 1) << 36
            | self.context.total_samples() as u64;
        let block = (BLOCK_FRAMES as u16).to_be_bytes();
        let header = [
            &b"fLaC\0\0\0\x22"[..],
            &block,
            &block,
            &[0; 6],
            &format.to_be_bytes(),
            &self.context.md5_digest(),
        ];
        Ok(self.out.write_all(&header.concat())?)
    }

    pub fn write(&mut self, samples: &[i32]) -> Result<()> {
        let block = BLOCK_FRAMES * usize::from(self.spec.channels);
        self.pending.extend_from_slice(samples);
        while self.pending.len() >= block {
            self.encode(block)?;
        }
        Ok(())
    }

    fn encode(&mut self, samples: usize) -> Result<()> {
        let mut frames = FrameBuf::with_size(self.spec.channels.into(), BLOCK_FRAMES)?;
        frames.fill_interleaved(&self.pending[..samples])?;
        self.context.fill_interleaved(&self.pending[..samples])?;
        let mut bytes = ByteSink::new();
        let frame =
            flacenc::encode_fixed_size_frame(&self.config, &frames, self.blocks, &self.info)
                .map_err(|cause| format!("{cause:?}"))?;
        frame.write(&mut bytes)?;
        self.pending.drain(..samples);
        self.blocks += 1;
        Ok(self.out.write_all(bytes.as_slice())?)
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.pending.is_empty() {
            self.encode(self.pending.len())?;
        }
        self.out.rewind()?;
        self.write_header()?;
        Ok(self.out.flush()?)
    }
}
