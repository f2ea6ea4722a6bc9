use super::*;
use crate::chip::doc::{CONTROL, FREQUENCY_HIGH, FREQUENCY_LOW, PAGE, SIZE, VOLUME};
use crate::driver::sampled::iigs::{vibrato_offset, volume};
use crate::model::bank::iigs::frequency;

/// 28 instruments that differ in their page: attack by 60, decay by 10 to 111, release by 40.
fn rig(vibrato: [u8; 2]) -> Rig {
    let record = |page: u8| {
        let envelope =
            [127, 0, 60, 111, 0, 10, 111, 0, 0, 0, 0, 40, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        let waves = [60, page, 0x12, 0, 0, 0, 127, 0x80, 0x09, 6, 0, 1, 127, 0x90, 0, 1, 0, 0];
        [&envelope[..], &[3, 32, 2], &vibrato, &[0, 2, 1], &waves].concat()
    };
    let data: Vec<u8> = (0..28).flat_map(record).chain([0x80; 0x10000]).collect();
    Rig::new(Some(&bank(BankKind::Iigs, &data)), period(Device::Iigs, Agi2))
}

#[test]
fn the_published_checks_hold() {
    assert_eq!([48 * 256, 60 * 256, 69 * 256, 70 * 256].map(frequency), [326, 653, 1098, 1164]);
    assert_eq!(
        [(90, 96), (111, 111), (127, 120)].map(|(level, note)| volume(level + note - 127)),
        [13, 63, 188]
    );
    let offsets = |speed: u8, count| {
        (1..=count)
            .map(|step: u8| {
                vibrato_offset(speed.wrapping_mul(step), speed.checked_mul(step).is_none(), 66)
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(offsets(64, 4), [32, 0, -34, 0]);
    assert_eq!(offsets(25, 6), [12, 26, 28, 14, 0, -14]);
}

#[test]
fn programs_go_through_the_map_and_keys_choose_the_wave() {
    let page = |actions: &[Action]| last(&rig([0; 2]).send(0, actions), PAGE);
    assert_eq!(
        [0, 12, 43, 44].map(|program| page(&[Program(program), on(59)])),
        [Some(21), Some(12), Some(27), Some(6)]
    );
    let writes = rig([0; 2]).send(0, &[on(69)]);
    let pairs = [
        (PAGE, [0x80, 0x90]),
        (SIZE, [0x09, 0]),
        (CONTROL, [6, 1]),
        (FREQUENCY_LOW, [0x8C, 0x4A]),
        (FREQUENCY_HIGH, [4, 4]),
    ];
    for (register, values) in pairs {
        assert_eq!([last(&writes, register), last(&writes, register + 1)], values.map(Some));
    }
    assert_eq!(page(&[on(60)]), Some(0x80), "a top key is not part of its range");
}

#[test]
fn the_envelope_ignores_velocity_and_takes_any_controller_as_volume() {
    let mut rig = rig([0; 2]);
    // Levels 60, 120, 127, 117, 111, each 16 units down.
    assert_eq!(
        rig.follow(&[Control(0, 111), NoteOn(60, 1)], 6, register(VOLUME)),
        [7, 94, 127, 82, 63, 63]
    );
    assert_eq!(
        rig.follow(&[Control(cc::VOLUME, 100)], 2, register(VOLUME)),
        [100, 100],
        "straight into the register"
    );
    assert_eq!(
        rig.follow(&[NoteOff(60)], 3, register(VOLUME))[1..],
        [11, 1],
        "after one update at rest"
    );
    assert_eq!(last(&rig.tick(), CONTROL), Some(1));
}

#[test]
fn vibrato_moves_on_every_second_update() {
    let frequencies = [32, 0, 0, -34, -34, 0].map(|offset| frequency(48 * 256 + offset) & 255);
    assert_eq!(rig([66, 64]).follow(&[on(48)], 6, register(FREQUENCY_LOW)), frequencies);
}
