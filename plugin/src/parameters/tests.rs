//! Hosts store automation as a share of a parameter's range, so none of this may ever change.
#![allow(unsafe_code)]

use std::collections::BTreeMap;

use nice_plug::prelude::*;

use super::Parameters;
use crate::state::InstanceState;

/// A switch; the lowest and highest of a count; a float at 0, ½ and 1; or the ids of a choice.
const RELEASED: &str = "
    device: adlib sbpro pcjr tandy speaker amiga mac iigs cms mt32 gm fb01 casio dac
    rules: auto live period
    driver: auto early sci0 sci01 sci1 sci1.1 agi-2.089 agi-2.411 agi2 agi3 agi-amiga-2.082 agi-amiga-2.176
    gain: -48.00 -5.20 18.00
    chips: 1 to 4
    bend: 0 to 24
    drums: switch
    driver_volume: -1 to 15
    pal: switch
    a1200: switch
    led: auto on off
    width: 0.00 0.50 1.00
    swap: switch
    iigs_stereo: switch
    output_filter: switch
    mac_in_tune: switch
    stepped: switch
    fast_upload: switch
    clip_sync: switch
    clip_loop: switch
    panic: switch
    program_N: 0 to 127
    volume_N: -48.00 -16.90 0.00
    pan_N: -1.00 0.00 1.00
    voices_N: 0 to 16
    mute_N: switch
    solo_N: switch
    responses: switch
    wide_bend: 0 to 48
    vibrato: 0.00 0.50 1.00
    vibrato_rate: 0.50 5.40 20.00
    vibrato_depth: 0.00 50.00 200.00
    vibrato_delay: 0.00 0.50 2.00
    pressure: vibrato level brightness off
    mode: poly mono legato
    glide: switch
    glide_time: 0.00 1.00 4.00
    arpeggio: off up down up-down
    arpeggio_ticks: 1 to 30
    arpeggio_sync: ticks 1/4 1/8 1/8T 1/16 1/16T 1/32 1/32T 1/64
    brightness: -1.00 0.00 1.00
    attack: -1.00 0.00 1.00
    release: -1.00 0.00 1.00
    mpe: switch
    later_driver: none sci0-1989
    clip_tempo: switch
    clip_bar: 1 to 999
    clip_beat: 1 to 16
    clip_transpose: -24 to 24
    launch_part: 1 to 16
    launch_grid: now beat bar
    edit_count: 0 to 999
    fb01_sound: switch
    later_device: none ps1
    sci0_driver: none sci0-1988 sci0-1990 sci0-csm1
    macro_1_N: 0.00 0.50 1.00
    macro_2_N: 0.00 0.50 1.00
    macro_3_N: 0.00 0.50 1.00
    macro_4_N: 0.00 0.50 1.00
    macro_5_N: 0.00 0.50 1.00
    macro_6_N: 0.00 0.50 1.00
    macro_7_N: 0.00 0.50 1.00
    macro_8_N: 0.00 0.50 1.00";

/// The pointer must lead into parameters that are alive.
unsafe fn describe(pointer: ParamPtr) -> String {
    // SAFETY: the caller vouches for the pointer.
    unsafe {
        let [lowest, middle, highest] = [0.0, 0.5, 1.0].map(|share| pointer.preview_plain(share));
        let steps = pointer.step_count();
        match pointer {
            ParamPtr::BoolParam(_) => "switch".into(),
            ParamPtr::IntParam(_) if steps == Some((highest - lowest) as usize) => {
                format!("{lowest} to {highest}")
            }
            ParamPtr::EnumParam(choice) => {
                let id_at = |step: usize| {
                    pointer._internal_set_normalized_value(step as f32 / steps.unwrap() as f32);
                    (*choice).unmodulated_plain_id().unwrap()
                };
                (0..=steps.unwrap()).map(id_at).collect::<Vec<_>>().join(" ")
            }
            _ => format!("{lowest:.2} {middle:.2} {highest:.2}"),
        }
    }
}

#[test]
fn every_parameter_has_its_released_id_range_and_steps() {
    let mut expected = BTreeMap::new();
    for (id, description) in RELEASED.lines().filter_map(|line| line.trim().split_once(": ")) {
        expected.extend(
            (1..=16).map(|part| (id.replace('N', &part.to_string()), description.to_owned())),
        );
    }
    let parameters = Parameters::new(InstanceState::new(false).0);
    // SAFETY: the pointers lead into `parameters`.
    let described = parameters
        .param_map()
        .into_iter()
        .map(|(id, pointer, _)| (id, unsafe { describe(pointer) }));
    assert_eq!(described.collect::<BTreeMap<_, _>>(), expected);
}
