//! Which voice a note gets under each of Sierra's policies, and which a note-off finds.

use super::layout::Policy;
use super::table::VoiceTable;
use crate::driver::voice::{Voice, VoiceState};
use crate::model::DRUM_CHANNEL;
use crate::set::VoiceSet;

impl VoiceTable {
    /// `None` drops the note.
    pub fn voice_for_note_on(&mut self, channel: u8, key: u8) -> Option<usize> {
        let own = self.owned_by(channel);
        let same_note = self.played_by(channel) & self.select(|voice| voice.key == key);
        let repeated = (same_note & self.busy()).first();

        match self.layout.policy {
            Policy::ByChannel => own.first(),
            _ if channel == DRUM_CHANNEL && !self.layout.drums.is_empty() => {
                repeated.or(self.least_missed(self.layout.drums))
            }
            Policy::Priority if own.is_empty() => self.by_priority(self.ownerless()),
            Policy::Quota | Policy::LingeringQuota => repeated.or_else(|| self.by_quota(channel)),
            _ if own.is_empty() && self.sharing => repeated.or(self.least_missed(self.ownerless())),
            _ if own.is_empty() => None,
            Policy::Dealt => {
                repeated.filter(|_| self.sharing).or_else(|| self.as_dealt(channel, own))
            }
            _ => repeated.or_else(|| self.in_pool(channel, own)),
        }
    }

    pub fn voice_for_note_off(&self, channel: u8, key: u8) -> Option<usize> {
        // SCI0 takes the lowest voice that last had this note, keyed or not, so a doubled note
        // can hang.
        let candidates = if self.layout.policy == Policy::Dealt && !self.sharing {
            self.select(|voice| voice.owner.is_some())
        } else {
            self.select(|voice| voice.is_keyed() && !voice.sustained)
        };
        let same_note = self.played_by(channel) & self.select(|voice| voice.key == key);
        let mut matching = (candidates & same_note).iter();
        if self.layout.policy == Policy::Priority { matching.last() } else { matching.next() }
    }

    /// The voice that a channel gives up when controller 4Bh asks for fewer.
    pub fn voice_to_give_up(&self, channel: u8) -> Option<usize> {
        let own = self.owned_by(channel);
        let sounding = match self.layout.policy {
            Policy::Lingering => self.stalest(own.iter()),
            _ => own.first(),
        };
        (own & self.idle()).first().or(sounding)
    }

    /// The voices of `own`, starting after the one that the channel used last.
    fn in_turn(&self, channel: u8, own: VoiceSet) -> impl Iterator<Item = usize> + Clone {
        let last = self.channels[usize::from(channel)].last_voice;
        let later = own.select(|voice| voice > last);
        later.iter().chain(own - later)
    }

    fn as_dealt(&self, channel: u8, own: VoiceSet) -> Option<usize> {
        let unkeyed = (own - self.select(Voice::is_keyed)).first();
        unkeyed.or_else(|| self.in_turn(channel, own).next())
    }

    fn age_ticks(&self, voice: usize) -> u64 {
        self.tick - self.voices[voice].started_tick
    }

    /// The longest releasing, or else the oldest. Time is counted in whole ticks, so a release that
    /// began on this one is not seen yet, and of equals the last one met is taken.
    fn stalest(&self, among: impl Iterator<Item = usize>) -> Option<usize> {
        among.max_by_key(|&index| {
            let voice = &self.voices[index];
            match self.tick - voice.touched_tick {
                ticks @ 1.. if voice.state == VoiceState::Releasing => (ticks, 0),
                _ => (0, self.age_ticks(index)),
            }
        })
    }

    fn in_pool(&self, channel: u8, own: VoiceSet) -> Option<usize> {
        let turn = self.in_turn(channel, own);
        if let Some(idle) = turn.clone().find(|&voice| self.voices[voice].is_idle()) {
            return Some(idle);
        }
        // No driver steals a note that began on this very tick.
        self.stalest(turn).filter(|&voice| self.sharing || self.age_ticks(voice) > 0)
    }

    fn by_quota(&self, channel: u8) -> Option<usize> {
        let idle = self.idle();

        let sounding = |channel: u8| self.played_by(channel) - idle;
        let excess =
            |&channel: &u8| sounding(channel).len() as i32 - self.owned_by(channel).len() as i32;
        let greediest = || (0..16).rev().max_by_key(excess).filter(|channel| excess(channel) > 0);

        let program = Some(self.channels[usize::from(channel)].program);
        let loaded = self.select(|voice| self.layout.prefers_loaded && voice.program == program);
        self.least_missed(idle & loaded).or_else(|| self.least_missed(idle)).or_else(|| {
            sounding(greediest().unwrap_or(channel))
                .iter()
                .min_by_key(|&voice| self.voices[voice].touched)
        })
    }

    /// Every busy generator that the search passes loses a point.
    fn by_priority(&mut self, among: VoiceSet) -> Option<usize> {
        for index in among {
            let voice = &mut self.voices[index];
            if voice.is_idle() {
                return Some(index);
            }
            voice.priority = voice.priority.saturating_sub(1).max(1);
        }
        among.iter().min_by_key(|&voice| self.voices[voice].priority)
    }
}
