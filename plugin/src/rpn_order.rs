//! Puts the controllers of a registered parameter back in order, under VST3.
//!
//! There each controller is a parameter of its own. Those of one moment arrive in any order, and
//! only the last value of each. So they are gathered until the moment is over.

use halfdome_core::PARTS;

const CONTROL: u8 = 0xB0;
/// In the order that they must be heard: NRPN and RPN, high and low, then data, coarse and fine.
const ORDER: [u8; 6] = [99, 98, 101, 100, 6, 38];
const NULL: u8 = 127;

#[derive(Default)]
pub struct RpnOrder {
    gathered: [[Option<u8>; ORDER.len()]; PARTS],
    is_waiting: bool,
}

impl RpnOrder {
    /// True if it has kept the message for [`Self::flush`].
    pub fn gather(&mut self, [status, controller, value]: [u8; 3]) -> bool {
        let slot = ORDER.iter().position(|&known| known == controller);
        let Some(slot) = slot.filter(|_| status & 0xF0 == CONTROL) else { return false };
        self.gathered[usize::from(status & 15)][slot] = Some(value);
        self.is_waiting = true;
        true
    }

    pub fn flush(&mut self, mut send: impl FnMut([u8; 3])) {
        if !std::mem::take(&mut self.is_waiting) {
            return;
        }
        for (status, gathered) in (CONTROL..).zip(&mut self.gathered) {
            let values = std::mem::take(gathered);
            let mut say = |values: [Option<u8>; ORDER.len()]| {
                for (controller, value) in ORDER.into_iter().zip(values) {
                    if let Some(value) = value {
                        send([status, controller, value]);
                    }
                }
            };
            // Where the closing null has hidden the number, the bend range is by far the likeliest.
            if let [None, None, Some(NULL) | None, Some(NULL), coarse @ Some(_), fine] = values {
                say([None, None, Some(0), Some(0), coarse, fine]);
                say([None, None, Some(NULL), Some(NULL), None, None]);
            } else {
                say(values);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ordered(controls: &[[u8; 2]]) -> Vec<[u8; 2]> {
        let mut order = RpnOrder::default();
        for &[controller, value] in controls {
            assert!(order.gather([0xB3, controller, value]));
        }
        let mut sent = Vec::new();
        order.flush(|[status, controller, value]| {
            assert_eq!(status, 0xB3);
            sent.push([controller, value]);
        });
        sent
    }

    #[test]
    fn the_number_comes_before_its_data() {
        assert_eq!(
            ordered(&[[38, 5], [6, 96], [100, 1], [101, 0]]),
            [[101, 0], [100, 1], [6, 96], [38, 5]]
        );
    }

    #[test]
    fn data_whose_number_a_null_has_hidden_is_a_bend_range() {
        assert_eq!(
            ordered(&[[6, 12], [100, 127], [101, 127]]),
            [[101, 0], [100, 0], [6, 12], [101, 127], [100, 127]]
        );
    }
}
