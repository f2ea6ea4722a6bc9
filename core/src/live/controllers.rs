//! The part of Live rules that is the same for every device: what a keyboard's controllers mean.

use crate::model::message::{WHEEL_CENTRE, cc};
use crate::model::{Action, Message};

/// Under Live rules a driver's wheel always spans this much; smaller ranges are scaled into it.
pub const WHEEL_SEMITONES: u8 = 24;
/// General MIDI 2 uses controller 4Bh for decay time, with values around 64.
const MOST_VOICES: u8 = 16;

/// Follows the selection of a registered parameter, to see the bend range being set.
#[derive(Clone, Copy, Default)]
pub struct BendRangeEntry {
    selected: [bool; 2],
}

impl BendRangeEntry {
    /// The new range, if this controller sets it.
    pub fn control(&mut self, number: u8, value: u8) -> Option<u8> {
        match number {
            cc::RPN_LOW | cc::RPN_HIGH => {
                self.selected[usize::from(number - cc::RPN_LOW)] = value == 0
            }
            cc::NRPN_LOW | cc::NRPN_HIGH => self.selected = [false; 2],
            _ => {}
        }
        (number == cc::DATA_ENTRY && self.selected == [true; 2]).then_some(value)
    }
}

#[derive(Clone, Copy)]
struct Channel {
    volume: u8,
    expression: u8,
    entry: BendRangeEntry,
    bend_semitones: Option<u8>,
}

#[derive(Clone)]
pub struct Controllers {
    channels: [Channel; 16],
    pub bend_semitones: u8,
}

impl Controllers {
    pub fn new(bend_semitones: u8) -> Self {
        let channel = Channel {
            volume: 127,
            expression: 127,
            entry: BendRangeEntry::default(),
            bend_semitones: None,
        };
        Self { channels: [channel; 16], bend_semitones }
    }

    /// The parameter has moved, which overrides any RPN before it.
    pub fn set_bend_range(&mut self, semitones: u8) {
        self.bend_semitones = semitones;
        for channel in &mut self.channels {
            channel.bend_semitones = None;
        }
    }

    pub fn send(&mut self, message: Message, mut out: impl FnMut(Message)) {
        let channel = &mut self.channels[usize::from(message.channel)];
        let mut emit = |action: Action| out(action.on(message.channel));
        let volume = |channel: &Channel| {
            Action::Control(
                cc::VOLUME,
                (u32::from(channel.volume) * u32::from(channel.expression) / 127) as u8,
            )
        };
        match message.action {
            Action::Wheel(wheel) => {
                emit(Action::Wheel(rescale_wheel(
                    wheel,
                    channel.bend_semitones.unwrap_or(self.bend_semitones),
                    WHEEL_SEMITONES,
                )));
            }
            Action::Control(number @ (cc::VOLUME | cc::EXPRESSION), value) => {
                *if number == cc::VOLUME { &mut channel.volume } else { &mut channel.expression } =
                    value;
                emit(volume(channel));
            }
            Action::Control(cc::PEDAL, value) => {
                emit(Action::Control(cc::PEDAL, if value >= 64 { 127 } else { 0 }))
            }
            Action::Control(number @ (cc::DATA_ENTRY | cc::NRPN_LOW..=cc::RPN_HIGH), value) => {
                channel.bend_semitones =
                    channel.entry.control(number, value).or(channel.bend_semitones);
            }
            Action::Control(cc::RESET_CONTROLLERS, _) => {
                if std::mem::replace(&mut channel.expression, 127) != 127 {
                    emit(volume(channel));
                }
                [
                    Action::Control(cc::PEDAL, 0),
                    Action::Control(cc::MODULATION, 0),
                    Action::Wheel(WHEEL_CENTRE),
                ]
                .into_iter()
                .for_each(emit);
            }
            Action::Control(cc::VOICES, value) if value > MOST_VOICES => {}
            // 38 is the fine half of data entry.
            Action::Control(38 | cc::VELOCITY_OR_MUTE | cc::DIVISOR_HIGH | cc::DIVISOR_LOW, _) => {}
            // The mode messages all imply it.
            Action::Control(cc::ALL_NOTES_OFF.., _) => emit(Action::Control(cc::ALL_NOTES_OFF, 0)),
            action => emit(action),
        }
    }
}

/// The wheel position that gives the same bend under another range.
pub fn rescale_wheel(wheel: u16, from_semitones: u8, to_semitones: u8) -> u16 {
    let offset = f32::from(wheel) - f32::from(WHEEL_CENTRE);
    let scaled = offset * f32::from(from_semitones) / f32::from(to_semitones.max(1));
    (scaled.round() + f32::from(WHEEL_CENTRE)).clamp(0.0, 16383.0) as u16
}
