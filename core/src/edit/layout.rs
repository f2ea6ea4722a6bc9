//! What each kind of bank must say of itself in order to be edited.

use super::draft::Draft;
use super::sheet::{Command, Look, Sheet, Subject};
use crate::error::{Error, Result, error};
use crate::model::Bank;
use crate::model::bank::zone::Zone;

pub fn cannot(what: &str) -> Error {
    error!(Unsupported, "this bank {what}")
}

pub trait Layout {
    /// Gives the subject a copy of whatever it shares with others, where there is room.
    fn make_own(&self, _draft: &mut Draft, _subject: Subject) -> Result<()> {
        Ok(())
    }

    fn sheet(&self, draft: &Draft, subject: Subject) -> Result<Sheet>;

    fn obey(&self, _draft: &mut Draft, _subject: Subject, _command: Command) -> Result<()> {
        Err(cannot("cannot do that"))
    }

    /// For the formats that have room for a name.
    fn rename(&self, _draft: &mut Draft, _program: u8, _name: &str) -> Result<()> {
        Ok(())
    }

    /// Makes the subject of these. True if a sample had to be cut short.
    fn set_zones(&self, _draft: &mut Draft, _subject: Subject, _zones: &[Zone]) -> Result<bool> {
        Err(cannot("holds no samples"))
    }

    /// The same for the subject's key range alone.
    fn set_range(&self, draft: &mut Draft, subject: Subject, zone: &Zone) -> Result<bool> {
        self.set_zones(draft, subject, std::slice::from_ref(zone))
    }

    /// Makes the subject exactly like an instrument of another bank. False if that is of a kind
    /// that it cannot take so.
    fn paste(
        &self,
        draft: &mut Draft,
        subject: Subject,
        from: &Bank,
        copied: Subject,
    ) -> Result<bool> {
        let Some(source) = from.sheet(copied) else {
            return Ok(false);
        };
        let mut has_match = false;
        // The bars of a map are a curve that many programs share.
        for group in source.groups.iter().filter(|group| !matches!(group.look, Look::Bars)) {
            // An earlier group may have brought this one into being.
            let target = self.sheet(draft, subject)?;
            for field in &group.fields {
                if let Some(own) =
                    target.find(&group.title, &field.name).and_then(|id| target.field(id))
                {
                    own.set(&mut draft.data, field.value);
                    has_match = true;
                }
            }
        }
        Ok(has_match)
    }
}
