//! Any sound from its bytes.

use std::sync::Arc;

use super::agi::{iigs, rows, voices};
use super::smf_outline::Outline;
use super::{Bytes, recording, sci, smf, smf_marks};
use crate::error::{Result, error};
use crate::limits;
use crate::model::score::Score;
use crate::model::{Bank, BankKind, Coding, Generation, Sample, Sound, SoundFormat};

impl Sound {
    /// `generation` is the game's; it gives way where the format itself settles the matter.
    pub(crate) fn parse(
        name: String,
        format: SoundFormat,
        source: &[u8],
        generation: Generation,
    ) -> Result<Self> {
        let mut sound = Self::empty(name, format, source.into(), generation);
        let score = match format {
            SoundFormat::Sci | SoundFormat::SciAmiga => {
                let coding =
                    if format == SoundFormat::SciAmiga { Coding::Signed } else { Coding::Unsigned };
                let parsed = sci::sound::parse(source, coding)?;
                let multi_track = Some(generation).filter(|game| game.is_multi_track());
                sound.generation = match parsed.generation {
                    Some(Generation::Sci0)
                        if generation.is_sci0() && generation != Generation::Early =>
                    {
                        generation
                    }
                    own => own.or(multi_track).unwrap_or(Generation::Sci1),
                };
                sound.sample = parsed.sample;
                sound.warnings = parsed.warnings;
                Some(parsed.score)
            }
            SoundFormat::Agi => sound.parse_agi(source)?,
            SoundFormat::AgiRows => {
                sound.generation = Generation::Agi2411;
                Some(Score::Voices(rows::parse(source)?))
            }
            SoundFormat::Midi => {
                let mut file = smf::parse(source, &mut sound.warnings)?;
                sound.mt32_sysex = smf::mt32_sysex(source, &mut sound.warnings)?.into();
                let outline = Outline::read(source)?;
                let mut marks = smf_marks::take(&mut file, &outline);
                smf_marks::skip_lead_in(&mut file, &mut marks, &outline);
                let repeat = smf_marks::repeat(&marks, file.end_tick);
                Some(Score::Midi(file, repeat))
            }
            SoundFormat::Recording => {
                sound.sample = recording::unwrap(source)?.pop();
                None
            }
        };
        sound.score = score.map(Arc::new);
        if let Some(sample) = &mut sound.sample {
            sample.name.clone_from(&sound.name);
        }
        limits::check(sound.seconds() as usize, limits::SECONDS, "seconds")?;
        Ok(sound)
    }

    pub(crate) fn from_sample(name: String, sample: Sample) -> Result<Self> {
        limits::check(sample.seconds() as usize, limits::SECONDS, "seconds")?;
        let sample = Sample { name: name.clone(), ..sample };
        let source = recording::wrap(std::slice::from_ref(&sample)).into();
        Ok(Self {
            sample: Some(sample),
            ..Self::empty(name, SoundFormat::Recording, source, Generation::Sci11)
        })
    }

    fn empty(name: String, format: SoundFormat, source: Arc<[u8]>, generation: Generation) -> Self {
        Self {
            name,
            format,
            source,
            generation,
            score: None,
            sample: None,
            iigs_bank: None,
            mt32_sysex: Arc::default(),
            warnings: Vec::new(),
        }
    }

    fn parse_agi(&mut self, source: &[u8]) -> Result<Option<Score>> {
        if !self.generation.is_agi() {
            self.generation = Generation::Agi2;
        }
        match source.le16(0)? {
            voices::HEADER_BYTES => {
                Ok(Some(Score::Voices(voices::parse(source, &mut self.warnings)?)))
            }
            iigs::SEQUENCE => Ok(Some(Score::Iigs(iigs::sequence(source)?))),
            iigs::SAMPLE => {
                self.sample = Some(iigs::SampleResource::parse(source)?.sample());
                self.iigs_bank =
                    Some(Bank::parse("sample", &self.name, BankKind::IigsSample, source, None)?);
                Ok(None)
            }
            word => Err(error!(
                Malformed,
                "it is not an AGI sound: its first word is {word}, not 1, 2 or 8"
            )),
        }
    }
}
