//! The chip's own masks, which have a bit for each of its nine channels.

/// The channels of a mask, from the lowest.
pub fn bits(mask: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    crate::set::VoiceSet::from_bits(mask.into()).iter()
}
