//! The instruments of one bank of a file, on their way to being one of Sierra's.

use std::collections::BTreeMap;
use std::sync::Arc;

use zerocopy::IntoBytes;

use super::reduction::{Instrument, Reduction};
use crate::error::{Result, ensure};
use crate::format::bank::{adlib, annex};
use crate::model::Bank;
use crate::model::bank::BankKind;
use crate::model::bank::fm::{Choice, DRUM_KEYS, FmBank, FmPatch, Variation};
use crate::model::bank::labels::Label;

#[derive(Clone, Default)]
pub struct Collection {
    pub programs: BTreeMap<u8, Instrument>,
    /// By key.
    pub drums: BTreeMap<u8, Instrument>,
    /// As [`FmBank::depths`].
    pub depths: u8,
    /// The controllers 0 and 32 that choose its programs, and the program that chooses its kit,
    /// where the file says and they are its own.
    pub select: Option<[u8; 2]>,
    pub kit_program: Option<u8>,
    /// The programs and the drum keys whose records could not be read.
    pub unread: [Vec<u8>; 2],
}

/// Such as `programs 3, 5 to 9`.
pub fn listed(noun: &str, numbers: &[u8]) -> Option<String> {
    let run = |run: &[u8]| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        _ => run.iter().map(u8::to_string).collect::<Vec<_>>().join(", "),
    };
    let runs: Vec<String> =
        numbers.chunk_by(|&a, &b| a.checked_add(1) == Some(b)).map(run).collect();
    let plural = if numbers.len() == 1 { "" } else { "s" };
    (!numbers.is_empty()).then(|| format!("{noun}{plural} {}", runs.join(", ")))
}

impl Collection {
    pub fn of_one(instrument: Instrument, file_name: &str) -> Self {
        let name = if instrument.name.is_empty() { file_name.into() } else { instrument.name };
        Self { programs: [(0, Instrument { name, ..instrument })].into(), ..Self::default() }
    }

    /// Which instruments were reduced, and how.
    pub fn notices(&self) -> Vec<String> {
        let notice = |reduction: Reduction| {
            let numbers = |instruments: &BTreeMap<u8, Instrument>| -> Vec<u8> {
                let reduced = instruments
                    .iter()
                    .filter(|(_, instrument)| instrument.reductions.contains(&reduction));
                reduced.map(|(&number, _)| number).collect()
            };
            let lists = [
                listed("program", &numbers(&self.programs)),
                listed("drum key", &numbers(&self.drums)),
            ];
            let which: Vec<String> = lists.into_iter().flatten().collect();
            (!which.is_empty())
                .then(|| format!("{}: {}", reduction.explanation(), which.join("; ")))
        };
        let mut notices: Vec<String> = Reduction::ALL.into_iter().filter_map(notice).collect();
        let beyond: Vec<u8> =
            self.drums.keys().copied().filter(|key| !DRUM_KEYS.contains(key)).collect();
        notices.extend(
            listed("drum key", &beyond).map(|keys| format!("Sierra's kit has no room for {keys}")),
        );
        for (noun, numbers) in ["program", "drum key"].into_iter().zip(&self.unread) {
            let sentence = |which| format!("records that cannot be read are left out: {which}");
            notices.extend(listed(noun, numbers).map(sentence));
        }
        notices
    }

    /// `kit` has the drums for a file with none, and for those of rhythm mode.
    fn drum(&self, key: u8, kit: &FmBank) -> (FmPatch, u8) {
        match self.drums.get(&key) {
            None if !self.drums.is_empty() => Default::default(),
            Some(drum) if !drum.reductions.contains(&Reduction::RhythmMode) => {
                let note = if drum.note == 0 { key } else { drum.note & 127 };
                (drum.patch, note.saturating_add_signed(drum.patch.key_shift).min(127))
            }
            _ => kit.drum(key).unwrap_or_default(),
        }
    }

    /// What bank select and a kit's program reach of it, from another bank of its file.
    pub fn variations(&self, kit: &FmBank) -> Vec<Variation> {
        let programs = self.select.into_iter().flat_map(|bank| {
            self.programs.iter().map(move |(&program, instrument)| Variation {
                choice: Choice::Program { bank, program },
                patch: instrument.patch,
                drum_note: 0,
            })
        });
        let drums = self.kit_program.into_iter().flat_map(|program| {
            self.drums.keys().map(move |&key| {
                let (patch, drum_note) = self.drum(key, kit);
                Variation { choice: Choice::Drum { program, key }, patch, drum_note }
            })
        });
        programs.chain(drums).collect()
    }

    /// A program that it lacks is played by `main`, the file's first bank, or else by its own first.
    /// A file of drums alone has them as its programs too.
    pub fn bank(
        &self,
        id: &str,
        origin: &str,
        main: &Self,
        kit: &FmBank,
        variations: Vec<Variation>,
    ) -> Result<Bank> {
        let own =
            [&self.programs, &main.programs, &self.drums].into_iter().find(|own| !own.is_empty());
        ensure!(own.is_some(), "it holds no instruments");
        let own = own.unwrap_or(&self.programs);
        let patch = |program: u8| {
            let found = own.get(&program).or(main.programs.get(&program)).or(own.values().next());
            found.map_or_else(FmPatch::default, |instrument| instrument.patch)
        };
        let bank = FmBank {
            programs: (0..128).map(patch).collect(),
            drums: DRUM_KEYS.map(|key| self.drum(key, kit)).collect(),
            depths: self.depths,
            variations,
        };
        let annex = adlib::Annex {
            key_shifts: std::array::from_fn(|program| bank.programs[program].key_shift),
            is_listed: std::array::from_fn(|program| own.contains_key(&(program as u8)).into()),
            depths: self.depths,
        };
        let extras = [annex.as_bytes(), &adlib::write_variations(&bank)].concat();
        let data = annex::join(&adlib::write(&bank), &extras);
        let labels =
            own.iter().map(|(&program, instrument)| (program, Label::given(&instrument.name)));
        Ok(Bank::parse(id, origin, BankKind::Adlib, &data, None)?
            .with_labels(Arc::new(labels.collect())))
    }
}
