//! What can be done to a bank.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::draft::Draft;
use super::layout::{Layout, cannot};
use super::sheet::{Command, FieldId, Sheet, Subject};
use super::{
    cms, envelopes, fb01, fm, iigs, iigs_zones, looping, maps, recordings, sci0, sci0_zones, sci1,
    sci1_zones,
};
use crate::error::{Result, error};
use crate::format::bank::{sci0_writer, sci1_writer};
use crate::model::Bank;
use crate::model::bank::labels::Label;
use crate::model::bank::zone::{Adsr, Waveform, Zone};
use crate::model::bank::{BankKind, Instruments, ROOT_KEY};

/// A change to one instrument.
pub enum Edit {
    /// New values for fields of its sheet.
    Values(Vec<(FieldId, i32)>),
    /// The same, in each of its key ranges.
    ValuesInAllRanges(Vec<(FieldId, i32)>),
    /// A new name.
    Name(String),
    /// One of its sheet's commands, other than the two that load a sample.
    Command(Command),
    /// One of those two.
    Sample(Command, Waveform),
    /// It becomes an instrument of this bank or of another.
    Paste(Bank, Subject),
}

/// What an edit came to.
pub struct Edited {
    /// The bank as it now is.
    pub bank: Bank,
    /// Only the start of a sample could be fitted in.
    pub is_cut_short: bool,
}

fn layout(kind: BankKind) -> Result<&'static dyn Layout> {
    use BankKind::*;
    Ok(match kind {
        Adlib => &fm::AdLib,
        Fb01 => &fb01::Fb01,
        AmigaSci0 | MacSci0 => &sci0::Sci0,
        AmigaSci1 | AmigaSci1Ega | MacSci1 => &sci1::Sci1,
        Iigs => &iigs::Iigs,
        Recordings => &recordings::Recordings,
        Envelopes => &envelopes::Envelopes,
        CmsSci0 => &cms::Cms,
        Mt32Map | GmMap => &maps::Map,
        Mt32Dump => &maps::Mt32Dump,
        _ => return Err(cannot("has nothing that can be changed")),
    })
}

/// As the one instrument of a drum's key.
fn as_drum(zones: Vec<Zone>, played_key: u8, key: u8) -> Vec<Zone> {
    let heard = zones.into_iter().filter(|zone| zone.keys.contains(&played_key));
    let fixed = |mut zone: Zone| {
        if std::mem::take(&mut zone.follows_key) {
            zone.waveform.rate_hz *=
                (f64::from(i32::from(played_key) - zone.waveform.root_key) / 12.0).exp2();
        }
        Zone { keys: key..=key, ..zone }
    };
    heard.map(fixed).collect()
}

impl Bank {
    /// `None` if nothing in it can be changed.
    #[doc(hidden)]
    pub fn sheet(&self, subject: Subject) -> Option<Sheet> {
        let mut draft = Draft::of(self).ok()?;
        let layout = layout(draft.kind).ok()?;
        layout.make_own(&mut draft, subject).ok()?;
        layout.sheet(&draft, subject).ok()
    }

    /// What it was before its first edit, if it has had any.
    #[doc(hidden)]
    pub fn original(&self) -> Option<&Self> {
        self.original.as_deref()
    }

    /// True if both were read from the same bytes, and have the same names.
    #[doc(hidden)]
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.kind == other.kind && self.source == other.source && self.programs == other.programs
    }

    /// The same bank with one change.
    #[doc(hidden)]
    pub fn edited(&self, subject: Subject, edit: &Edit) -> Result<Edited> {
        self.apply(subject, edit).map_err(|cause| cause.within(&self.id))
    }

    fn apply(&self, subject: Subject, edit: &Edit) -> Result<Edited> {
        let mut draft = Draft::of(self)?;
        let layout = layout(draft.kind)?;
        let mut labels = BTreeMap::clone(&self.labels);
        if !matches!(self.instruments, Instruments::Midi(_))
            && self.original.is_none()
            && (self.is_built_in || draft.kind != self.kind)
        {
            labels.extend(
                self.programs
                    .iter()
                    .filter_map(|&(program, _)| Some((program, self.label(program)?))),
            );
        }
        let mut is_cut_short = false;
        if !matches!(edit, Edit::Name(_)) {
            layout.make_own(&mut draft, subject)?;
        }
        let new_label = match edit {
            Edit::Values(values) => {
                set_values(layout, &mut draft, subject, values)?;
                None
            }
            Edit::ValuesInAllRanges(values) => {
                let keys = self.zones(subject.program).into_iter().map(|zone| *zone.keys.start());
                for key in keys.chain([subject.key]) {
                    set_values(layout, &mut draft, Subject { key, ..subject }, values)?;
                }
                None
            }
            Edit::Command(Command::FindLoop) => {
                let values = looping::values(&layout.sheet(&draft, subject)?);
                let values = values.ok_or_else(|| cannot("has too short a sample to loop"))?;
                set_values(layout, &mut draft, subject, &values)?;
                None
            }
            Edit::Name(name) => Some(Label::given(name)),
            Edit::Command(command) => {
                layout.obey(&mut draft, subject, *command)?;
                None
            }
            Edit::Sample(command, waveform) => {
                is_cut_short = self.load(layout, &mut draft, subject, *command, waveform)?;
                None
            }
            Edit::Paste(from, copied) => {
                is_cut_short = paste(layout, &mut draft, subject, from, *copied)?;
                copied.program.and_then(|program| from.label(program))
            }
        };
        if let Some((program, label)) = subject.program.zip(new_label) {
            layout.rename(&mut draft, program, &label.name)?;
            labels.insert(program, label);
        }

        let mut bank =
            Self::parse(&self.id, &self.origin, draft.kind, &draft.data, Some(self.generation))?;
        bank.is_built_in = self.is_built_in;
        bank.original = Some(self.original.clone().unwrap_or_else(|| Arc::new(self.clone())));
        Ok(Edited { bank: bank.with_labels(Arc::new(labels)), is_cut_short })
    }

    /// The instrument keeps its envelope.
    fn load(
        &self,
        layout: &dyn Layout,
        draft: &mut Draft,
        subject: Subject,
        command: Command,
        waveform: &Waveform,
    ) -> Result<bool> {
        let old =
            self.zones(subject.program).into_iter().find(|zone| zone.keys.contains(&subject.key));
        let envelope = old.and_then(|zone| zone.envelope).filter(|_| waveform.repeat.is_some());
        let has_eight_bits = draft.kind != BankKind::Recordings;
        let zone = Zone {
            keys: 0..=127,
            waveform: if has_eight_bits { waveform.normalised() } else { waveform.clone() },
            follows_key: subject.program.is_some(),
            envelope: envelope.or(Some(Adsr::GATE)).filter(|_| subject.program.is_some()),
            gain: 1.0,
        };
        if command == Command::LoadRange || subject.program.is_none() {
            layout.set_range(draft, subject, &zone)
        } else {
            layout.set_zones(draft, subject, &[zone])
        }
    }

    /// The samples of a program, or of the kit. It is empty for a bank of any other kind.
    pub(crate) fn zones(&self, program: Option<u8>) -> Vec<Zone> {
        match (&self.instruments, program) {
            (Instruments::Sci0Samples(bank), Some(program)) => {
                sci0_zones::zones(bank, self.kind, program)
            }
            (Instruments::Sci1Samples(bank), _) => sci1_zones::zones(bank, self.kind, program),
            (Instruments::Iigs(bank), Some(program)) => {
                iigs_zones::zones(bank, bank.programs[usize::from(program)])
            }
            (Instruments::Iigs(bank), None) => {
                let drums = bank.drums.iter();
                drums
                    .flat_map(|drum| {
                        as_drum(iigs_zones::zones(bank, drum.instrument), drum.played_key, drum.key)
                    })
                    .collect()
            }
            (Instruments::Recordings(all), Some(program)) => {
                all.get(usize::from(program)).map(Zone::of_recording).into_iter().collect()
            }
            (Instruments::Recordings(all), None) if all.len() > 1 => {
                let keyed = (crate::model::bank::FIRST_SAMPLE_KEY..128).zip(all.iter());
                keyed
                    .flat_map(|(key, sample)| {
                        as_drum(vec![Zone::of_recording(sample)], ROOT_KEY, key)
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Its bytes as a game would have them.
    pub(crate) fn own_bytes(&self) -> Result<Vec<u8>> {
        Ok(Draft::of(self)?.body().into())
    }

    /// The same in a bank of `kind`, which may be another machine's.
    pub(crate) fn bytes_as(&self, kind: BankKind) -> Result<Vec<u8>> {
        if let Ok(own) = Draft::of(self)
            && own.kind == kind
        {
            return Ok(own.body().into());
        }
        let data = match kind {
            BankKind::AmigaSci0 | BankKind::MacSci0 => sci0_writer::blank(kind),
            _ => sci1_writer::blank(kind),
        };
        let mut draft = Draft { kind, data };
        let layout = layout(kind)?;
        for (program, name) in self.programs.iter() {
            let zones = self.zones(Some(*program));
            if !zones.is_empty() {
                layout.set_zones(
                    &mut draft,
                    Subject { program: Some(*program), key: ROOT_KEY },
                    &zones,
                )?;
                layout.rename(&mut draft, *program, name)?;
            }
        }
        draft.instruments().map_err(|_| {
            error!(Unsupported, "{} cannot be made into {}", self.description(), kind.description())
        })?;
        Ok(draft.data)
    }
}

fn set_values(
    layout: &dyn Layout,
    draft: &mut Draft,
    subject: Subject,
    values: &[(FieldId, i32)],
) -> Result<()> {
    let sheet = layout.sheet(draft, subject)?;
    for &(id, value) in values {
        if let Some(field) = sheet.field(id) {
            field.set(&mut draft.data, value);
        }
    }
    Ok(())
}

/// Between machines, an instrument goes as its samples. True if one was cut short.
fn paste(
    layout: &dyn Layout,
    draft: &mut Draft,
    subject: Subject,
    from: &Bank,
    copied: Subject,
) -> Result<bool> {
    if layout.paste(draft, subject, from, copied)? {
        return Ok(false);
    }
    let mut zones = from.zones(copied.program);
    if copied.program.is_none() || subject.program.is_none() {
        zones = as_drum(zones, copied.key, subject.key);
    }
    match (subject.program, &mut zones[..]) {
        (_, []) => Err(cannot(&format!(
            "cannot take an instrument of another kind ({})",
            from.description()
        ))),
        (None, [first, ..]) => layout.set_range(draft, subject, first),
        (Some(_), [only]) if copied.program.is_none() => {
            let everywhere = Zone { keys: 0..=127, follows_key: true, ..only.clone() };
            layout.set_zones(draft, subject, &[everywhere])
        }
        (Some(_), zones) => layout.set_zones(draft, subject, zones),
    }
}
