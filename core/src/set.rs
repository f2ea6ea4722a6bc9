//! Small sets, kept as the bits of a word.

use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub, SubAssign};

/// MIDI channels, or the parts that they play.
pub type ChannelSet = Set<u8, u16>;
/// Hardware voices, or a performer's tags.
pub type VoiceSet = Set<usize, u64>;
/// MIDI keys.
pub type KeySet = Set<u8, u128>;

/// A set of `M`, whose members must each be less than the width of `W`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set<M, W>(W, PhantomData<M>);

macro_rules! set_of {
    ($member:ty, $word:ty) => {
        // Not every kind of set has a use for every method.
        #[allow(dead_code)]
        impl Set<$member, $word> {
            pub const EMPTY: Self = Self::from_bits(0);
            pub const ALL: Self = Self::from_bits(<$word>::MAX);

            /// Bit 0 stands for member 0.
            pub const fn from_bits(bits: $word) -> Self {
                Self(bits, PhantomData)
            }

            pub const fn bits(self) -> $word {
                self.0
            }

            pub const fn only(member: $member) -> Self {
                Self::from_bits(1 << member)
            }

            pub const fn contains(self, member: $member) -> bool {
                self.0 >> member & 1 != 0
            }

            pub const fn is_empty(self) -> bool {
                self.0 == 0
            }

            pub const fn len(self) -> usize {
                self.0.count_ones() as usize
            }

            pub fn insert(&mut self, member: $member) {
                *self |= Self::only(member);
            }

            pub fn remove(&mut self, member: $member) {
                *self -= Self::only(member);
            }

            /// Inserts or removes.
            pub fn set(&mut self, member: $member, is_in: bool) {
                if is_in { self.insert(member) } else { self.remove(member) }
            }

            pub fn first(self) -> Option<$member> {
                (self.0 != 0).then(|| self.0.trailing_zeros() as $member)
            }

            /// From the lowest.
            pub fn iter(self) -> Members<$member, $word> {
                Members(self)
            }

            /// The members that pass a test.
            pub fn select(self, test: impl Fn($member) -> bool) -> Self {
                self.iter().filter(|&member| test(member)).collect()
            }
        }

        impl Iterator for Members<$member, $word> {
            type Item = $member;

            fn next(&mut self) -> Option<$member> {
                let lowest = self.0.first()?;
                self.0.0 &= self.0.0 - 1;
                Some(lowest)
            }
        }

        impl IntoIterator for Set<$member, $word> {
            type Item = $member;
            type IntoIter = Members<$member, $word>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        impl FromIterator<$member> for Set<$member, $word> {
            fn from_iter<I: IntoIterator<Item = $member>>(members: I) -> Self {
                members.into_iter().fold(Self::EMPTY, |set, member| set | Self::only(member))
            }
        }

        impl BitAnd for Set<$member, $word> {
            type Output = Self;

            fn bitand(self, other: Self) -> Self {
                Self::from_bits(self.0 & other.0)
            }
        }

        impl BitOr for Set<$member, $word> {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self::from_bits(self.0 | other.0)
            }
        }

        impl Sub for Set<$member, $word> {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self::from_bits(self.0 & !other.0)
            }
        }

        impl BitOrAssign for Set<$member, $word> {
            fn bitor_assign(&mut self, other: Self) {
                *self = *self | other;
            }
        }

        impl SubAssign for Set<$member, $word> {
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
    };
}

/// Those of a set that have not yet been visited.
#[derive(Clone)]
pub struct Members<M, W>(Set<M, W>);

set_of!(u8, u16);
set_of!(usize, u64);
set_of!(u8, u128);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_behaves_as_a_set_up_to_its_last_member() {
        let mut keys: KeySet = [127, 0, 64, 64].into_iter().collect();
        assert_eq!(keys.iter().collect::<Vec<_>>(), [0, 64, 127]);
        keys.set(64, false);
        assert_eq!((keys.len(), keys.contains(127), keys.contains(64)), (2, true, false));
        assert_eq!((keys - KeySet::only(0)).first(), Some(127));
        assert!((keys & KeySet::only(5)).is_empty());
    }
}
