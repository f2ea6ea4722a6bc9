//! Registered parameters, pieced together from their four controllers.

use crate::model::Message;
use crate::model::message::{Action, cc, registered};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    BendRange,
    FineTuning,
    CoarseTuning,
    /// MPE's number of member channels.
    Zone,
}

impl Parameter {
    pub const ALL: [Self; 4] = [Self::BendRange, Self::FineTuning, Self::CoarseTuning, Self::Zone];

    fn number(self) -> u8 {
        [0, 1, 2, 6][self as usize]
    }
}

/// A parameter with its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entered {
    pub parameter: Parameter,
    pub coarse: u8,
    pub fine: u8,
}

impl Entered {
    pub const WIDEST_BEND_SEMITONES: u8 = 96;

    /// What the value means for a bend range or a tuning.
    pub fn semitones(self) -> f32 {
        let coarse = f32::from(self.coarse);
        let fine = f32::from(self.fine);
        match self.parameter {
            Parameter::FineTuning => (coarse + fine / 128.0) / 64.0 - 1.0,
            Parameter::CoarseTuning => coarse - 64.0,
            _ => (coarse + fine / 100.0).min(Self::WIDEST_BEND_SEMITONES.into()),
        }
    }

    pub fn messages(self, channel: u8) -> impl Iterator<Item = Message> {
        let fine = Action::Control(cc::DATA_ENTRY_FINE, self.fine).on(channel);
        let opening = registered(channel, self.parameter.number(), self.coarse);
        opening.into_iter().chain((self.fine != 0).then_some(fine))
    }
}

/// Follows one channel's controllers.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    high: Option<u8>,
    low: Option<u8>,
    /// The last that was entered, which a fine half completes.
    last: Option<Entered>,
}

impl Entry {
    pub const NONE: Self = Self { high: None, low: None, last: None };

    pub fn is_part_of_one(controller: u8) -> bool {
        matches!(controller, cc::DATA_ENTRY | cc::DATA_ENTRY_FINE | cc::NRPN_LOW..=cc::RPN_HIGH)
    }

    fn selected(&self) -> Option<Parameter> {
        let is_selected = |parameter: &Parameter| self.low == Some(parameter.number());
        Parameter::ALL.into_iter().find(is_selected).filter(|_| self.high == Some(0))
    }

    /// The parameter that this controller sets, if it sets one.
    pub fn control(&mut self, controller: u8, value: u8) -> Option<Entered> {
        match controller {
            cc::RPN_HIGH => self.high = Some(value),
            cc::RPN_LOW => self.low = Some(value),
            cc::NRPN_LOW | cc::NRPN_HIGH | cc::RESET_CONTROLLERS => *self = Self::NONE,
            cc::DATA_ENTRY => {
                self.last = Some(Entered { parameter: self.selected()?, coarse: value, fine: 0 });
                return self.last;
            }
            cc::DATA_ENTRY_FINE => {
                let last = self.last.filter(|last| Some(last.parameter) == self.selected())?;
                return Some(Entered { fine: value, ..last });
            }
            _ => {}
        }
        None
    }
}
