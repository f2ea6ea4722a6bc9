//! A MIDI file for several outputs, on our sixteen parts.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::score::Event;
use crate::model::{Action, DRUM_CHANNEL};
use crate::set::ChannelSet;

/// A port, and one of its channels.
type Place = (u8, u8);

/// A channel stays where it is unless an earlier port has that. Drums always stay.
fn parts(played: &BTreeSet<Place>, warnings: &mut Vec<String>) -> BTreeMap<Place, u8> {
    let wanted: ChannelSet = played.iter().map(|&(_, channel)| channel).collect();
    let mut spare = (ChannelSet::ALL - wanted - ChannelSet::only(DRUM_CHANNEL)).iter();
    let mut taken = ChannelSet::EMPTY;
    let mut parts = BTreeMap::new();
    for &(port, channel) in played {
        let mut part = channel;
        if taken.contains(channel) {
            if channel != DRUM_CHANNEL {
                part = spare.next().unwrap_or(channel);
            }
            let fate = if part == channel { "has to share part" } else { "is played as part" };
            let port = u16::from(port) + 1;
            warnings.push(format!("channel {} of port {port} {fate} {}", channel + 1, part + 1));
        }
        taken.insert(part);
        parts.insert((port, channel), part);
    }
    parts
}

/// Each event comes with its port.
pub fn merge(events: Vec<(u8, Event)>, warnings: &mut Vec<String>) -> Vec<Event> {
    let notes = events.iter().filter(|(_, event)| event.message.is_note_on());
    let played: BTreeSet<Place> =
        notes.map(|(port, event)| (*port, event.message.channel)).collect();
    let ports: BTreeSet<u8> = played.iter().map(|&(port, _)| port).collect();
    let parts = parts(&played, warnings);
    let moved = |(port, mut event): (u8, Event)| {
        // A track of set-up often names no port.
        if ports.len() == 1 || !ports.contains(&port) {
            return Some(event);
        }
        if matches!(event.message.action, Action::System(system) if system.is_for_all()) {
            return (ports.first() == Some(&port)).then_some(event);
        }
        event.message.channel = *parts.get(&(port, event.message.channel))?;
        Some(event)
    };
    events.into_iter().filter_map(moved).collect()
}
