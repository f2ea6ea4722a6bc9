//! MPE: channels that each carry one note of another channel's part.

use crate::set::ChannelSet;

const LOWER_MANAGER: u8 = 0;
const UPPER_MANAGER: u8 = 15;

/// How many member channels each zone has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Zones {
    lower: u8,
    upper: u8,
}

impl Zones {
    /// Obeys the zone message. A zone that grows takes channels from the other.
    pub fn declare(&mut self, manager: u8, members: u8) {
        let members = members.min(15);
        let left_over = 14u8.saturating_sub(members);
        match manager {
            LOWER_MANAGER => *self = Self { lower: members, upper: self.upper.min(left_over) },
            UPPER_MANAGER => *self = Self { lower: self.lower.min(left_over), upper: members },
            _ => {}
        }
    }

    /// The MPE switch makes one zone of all the channels, unless a message has said otherwise.
    pub fn under(self, expression: &crate::model::Expression) -> Self {
        let declared = if expression.follows_controllers { self } else { Self::default() };
        let is_forced = expression.mpe && declared == Self::default();
        if is_forced { Self { lower: 15, upper: 0 } } else { declared }
    }

    /// The part that a channel plays: its zone's manager, or else itself.
    pub fn part_of(self, channel: u8) -> u8 {
        if channel <= self.lower {
            LOWER_MANAGER
        } else if channel >= UPPER_MANAGER - self.upper {
            UPPER_MANAGER
        } else {
            channel
        }
    }

    /// The channels that have joined or left a zone. MPE has their wheels and pressure start afresh.
    pub fn moved_since(self, before: Self) -> ChannelSet {
        ChannelSet::ALL.select(|channel| self.part_of(channel) != before.part_of(channel))
    }

    /// The channels that play the same part as this one.
    pub fn around(self, channel: u8) -> ChannelSet {
        ChannelSet::ALL.select(|other| self.part_of(other) == self.part_of(channel))
    }
}
