//! The first pass of the multi-track sequencer's channel map: who is played, and in which place.

use std::ops::RangeInclusive;

/// What a channel asks of the device.
#[derive(Clone, Copy)]
pub struct Claim {
    /// Of the channel, in list order.
    pub index: usize,
    /// The device channel that it must have.
    pub fixed: Option<u8>,
    pub voices: u8,
    /// 0 is essential; of the rest, 1 is given up first.
    pub priority: u8,
}

#[derive(Clone)]
pub struct Places {
    pub claims: [Option<Claim>; 16],
    free_voices: u8,
}

impl Places {
    pub fn fill(
        claims: impl Iterator<Item = Claim>,
        range: &RangeInclusive<u8>,
        voices: u8,
    ) -> Self {
        let mut places = Self { claims: [None; 16], free_voices: voices };
        for claim in claims {
            let is_free = |&place: &u8| places.claims[usize::from(place)].is_none();
            let free = claim.fixed.filter(is_free).or(range.clone().rfind(is_free));
            if free.is_none() && claim.priority > 0 {
                break;
            }
            // The original plays nothing if an essential channel does not fit.
            let mut trial = places.clone();
            if trial.seat(claim, free.map(usize::from)).is_some() {
                places = trial;
            }
        }
        places
    }

    fn evict(&mut self, place: usize) {
        self.free_voices += self.claims[place].take().map_or(0, |claim| claim.voices);
    }

    /// Gives up the least important optional channel, and says where it was.
    fn evict_one(&mut self) -> Option<usize> {
        let priority = |&place: &usize| self.claims[place].map_or(0, |claim| claim.priority);
        let place = (0..16).filter(|place| priority(place) > 0).min_by_key(priority)?;
        self.evict(place);
        Some(place)
    }

    fn seat(&mut self, claim: Claim, mut place: Option<usize>) -> Option<()> {
        let is_essential = claim.priority == 0;
        while place.is_none() || self.free_voices < claim.voices {
            place = Some(is_essential.then(|| self.evict_one())??);
        }
        let place = place?;
        self.claims[place] = Some(claim);
        self.free_voices -= claim.voices;

        let Some(own) = claim.fixed.map(usize::from).filter(|&own| own != place) else {
            return Some(());
        };
        if let Some(occupant) = self.claims[own].filter(|occupant| occupant.fixed.is_some()) {
            (is_essential && occupant.priority > 0).then(|| self.evict(own))?;
        }
        self.claims.swap(place, own);
        Some(())
    }
}
