//! Which voice a note gets, and how controller 4Bh hands voices out.

use super::{Pooled, Release, Synth, Voice, VoiceState};
use crate::model::DRUM_CHANNEL;

#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// SCI0: the channel's lowest voice that is not keyed, or else the next in turn.
    Dealt,
    /// The SCI0 Game Blaster: as `Dealt`, but it steals the oldest.
    DealtOldest,
    /// SCI01 and SCI1: the channel's voices in turn, with a waiting list for more.
    Pool,
    /// As `Pool`, where a voice stays busy through its release.
    Lingering,
    /// SCI1.1 AdLib: any voice, with the number owned only a quota.
    Quota,
    /// The IIgs: any generator, by falling priorities.
    Priority,
    /// The speaker belongs to the channel that last asked for it.
    LastClaim,
    /// AGI: channels 1 to 3 and the drum channel are the four voices.
    ByChannel,
}

/// The numbers of the set bits, from the lowest.
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lowest)
    })
}

impl<S: Synth> Pooled<S> {
    /// One bit for each playable voice that passes the test.
    pub(super) fn mask(&self, test: impl Fn(&Voice) -> bool) -> u64 {
        bits(self.layout.melodic | self.layout.drums)
            .filter(|&v| test(&self.voices[v]))
            .map(|v| 1 << v)
            .sum()
    }

    pub(super) fn owned(&self, owner: Option<u8>) -> u64 {
        self.mask(|voice| voice.owner == owner) & self.layout.melodic
    }

    pub(super) fn choose(&mut self, channel: u8, key: u8) -> Option<usize> {
        let policy = self.layout.policy;
        let own = self.owned(Some(channel));
        let repeated =
            bits(self.mask(|v| {
                v.channel == Some(channel) && v.key == key && v.state != VoiceState::Idle
            }))
            .next();
        match policy {
            Policy::ByChannel => bits(own).next(),
            _ if channel == DRUM_CHANNEL && self.layout.drums != 0 => {
                repeated.or(self.least_missed(self.layout.drums))
            }
            Policy::Priority if own == 0 => self.by_priority(self.owned(None)),
            Policy::Quota => repeated.or_else(|| self.by_quota(channel)),
            _ if own == 0 => {
                repeated.or(self.least_missed(self.owned(None))).filter(|_| self.sharing)
            }
            Policy::Dealt | Policy::DealtOldest => {
                let free = bits(own & self.mask(|voice| voice.state != VoiceState::Keyed)).next();
                let victim = match policy {
                    Policy::Dealt => self.in_turn(channel, own).next(),
                    _ => self.least_missed(own),
                };
                repeated.filter(|_| self.sharing).or(free).or(victim)
            }
            _ => repeated.or_else(|| self.pick_in_pool(channel, own)),
        }
    }

    /// The voices of `mask`, starting after the one that the channel used last.
    fn in_turn(&self, channel: u8, mask: u64) -> impl Iterator<Item = usize> + Clone {
        let later = mask & !1 << self.channels[usize::from(channel)].last_voice;
        bits(later).chain(bits(mask & !later))
    }

    /// The longest idle, or else the longest releasing, or else the oldest.
    fn least_missed(&self, mask: u64) -> Option<usize> {
        bits(mask).min_by_key(|&v| (self.voices[v].state, self.voices[v].touched))
    }

    fn pick_in_pool(&self, channel: u8, own: u64) -> Option<usize> {
        let turn = self.in_turn(channel, own);
        if let Some(idle) = turn.clone().find(|&v| self.voices[v].state == VoiceState::Idle) {
            return Some(idle);
        }
        let releasing = own & self.mask(|voice| voice.state == VoiceState::Releasing);
        let age_ticks = |&v: &usize| self.tick - self.voices[v].started_tick;
        // The FM drivers never steal a note that began on this very tick.
        let may_steal =
            |v: &usize| self.layout.policy != Policy::Pool || self.sharing || age_ticks(v) > 0;
        self.least_missed(releasing).or(turn.max_by_key(age_ticks).filter(may_steal))
    }

    fn by_quota(&self, channel: u8) -> Option<usize> {
        let idle = self.mask(|voice| voice.state == VoiceState::Idle);
        let program = self.channels[usize::from(channel)].program;
        let sounding = |channel: u8| self.mask(|voice| voice.channel == Some(channel)) & !idle;
        let excess = |&channel: &u8| {
            sounding(channel).count_ones() as i32 - self.owned(Some(channel)).count_ones() as i32
        };
        let greediest = || (0..16).rev().max_by_key(excess).filter(|channel| excess(channel) > 0);
        self.least_missed(idle & self.mask(|voice| voice.program == Some(program)))
            .or_else(|| self.least_missed(idle))
            .or_else(|| self.least_missed(sounding(greediest().unwrap_or(channel))))
    }

    /// Every busy generator that the search passes loses a point.
    fn by_priority(&mut self, mask: u64) -> Option<usize> {
        for v in bits(mask) {
            if self.voices[v].state == VoiceState::Idle {
                return Some(v);
            }
            self.voices[v].priority = self.voices[v].priority.saturating_sub(1).max(1);
        }
        bits(mask).min_by_key(|&v| self.voices[v].priority)
    }

    /// Controller 4Bh.
    pub(super) fn reserve(&mut self, channel: u8, wanted: usize) {
        let index = usize::from(channel);
        let have = self.owned(Some(channel)).count_ones() as usize;
        self.channels[index].wanted = wanted;
        match self.layout.policy {
            Policy::ByChannel => {}
            Policy::Priority if !self.sharing => {}
            Policy::LastClaim if wanted > 0 => self.grant(channel, 0),
            Policy::LastClaim if self.setup.generation.is_sci0() => self.voices[0].owner = None,
            Policy::Dealt | Policy::DealtOldest => {
                if have == 0 && !self.sharing {
                    // The bend lives in the voices, so a channel that had none has no bend.
                    self.channels[index].wheel = crate::model::message::WHEEL_CENTRE;
                }
                for v in bits(self.owned(None)).take(wanted.saturating_sub(have)) {
                    self.grant(channel, v);
                }
                for v in bits(self.owned(Some(channel))).take(have.saturating_sub(wanted)) {
                    self.give_up(v);
                }
            }
            _ => {
                self.channels[index].owed = wanted.saturating_sub(have);
                for _ in wanted..have {
                    let own = self.owned(Some(channel));
                    let idle =
                        bits(own & self.mask(|voice| voice.state == VoiceState::Idle)).next();
                    let sounding = if self.layout.policy == Policy::Lingering {
                        self.least_missed(own)
                    } else {
                        bits(own).next()
                    };
                    if let Some(v) = idle.or(sounding) {
                        self.give_up(v);
                    }
                }
                self.donate();
            }
        }
    }

    /// Ownerless voices go to the channels that are owed some, the lowest channel first.
    fn donate(&mut self) {
        for index in 0..self.channels.len() {
            if self.channels[index].owed > 0 {
                for v in bits(self.owned(None)).take(self.channels[index].owed) {
                    self.channels[index].owed -= 1;
                    self.grant(index as u8, v);
                }
            }
        }
    }

    fn grant(&mut self, channel: u8, v: usize) {
        self.voices[v].owner = Some(channel);
        if self.layout.policy != Policy::Quota {
            if self.voices[v].channel != Some(channel) {
                self.steal(v);
            }
            self.voices[v].channel = Some(channel);
            self.change(v, super::Change::Granted);
        }
    }

    fn give_up(&mut self, v: usize) {
        self.voices[v].owner = None;
        match self.layout.policy {
            Policy::Quota => {}
            Policy::Lingering => self.steal(v),
            _ => self.release(v, Release::AllNotes),
        }
    }
}
