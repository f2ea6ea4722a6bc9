//! A door for this repository's fuzzer. It is not stable.

use serde_json::Value;

use crate::processor::Processor;
use crate::transport::HostTime;

/// Restores a saved session and plays it. It panics if the output is not finite and bounded.
pub fn exercise_state(json: &[u8]) {
    let Ok(Value::Object(mut saved)) = serde_json::from_slice(json) else { return };
    // These two name files, and a fuzzer has no business on the disk.
    saved.retain(|field, _| field != "open" && field != "soundfont");
    let (mut processor, _workers) = Processor::new(false);
    processor.parameters.state.restore(saved.into());
    assert!(processor.activate(8000), "what was restored cannot be played");
    processor.begin_block(HostTime { playing: true, frame: Some(0), ..HostTime::default() });
    processor.play(crate::host_midi::Played::Midi([0x90, 60, 127]));
    let [mut left, mut right] = [[0.0; 800]; 2];
    processor.render([&mut left, &mut right], &mut [], |_, _| ());
    assert!(left.iter().chain(&right).all(|sample| sample.abs() <= 16.0));
    processor.parameters.state.save();
}
