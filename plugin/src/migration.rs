//! What older state needs in order to sound as it did.

use serde_json::Value;

use crate::parameters::{FOLLOWS_TEMPO_ID, RESPONSES_ID};

/// The version of the saved format. Every older one must keep opening.
pub const VERSION: u64 = 3;

pub fn is_version_1(session: &Value) -> bool {
    session["version"] == 1
}

/// The switches that a session's version lacked and that are on in a new instance. A project from
/// before the FB-01 had a sound may be driving a real one.
pub fn switched_off(session: &Value) -> &'static [&'static str] {
    match session["version"].as_u64() {
        Some(1) => &[RESPONSES_ID, FOLLOWS_TEMPO_ID, "fb01_sound"],
        Some(2) => &["fb01_sound"],
        _ => &[],
    }
}

/// True for a parameter that came after a session's version. An instance in use may have moved it.
pub fn came_later(id: &str, session: &Value) -> bool {
    let is_script = session.get("open").is_some();
    match session["version"].as_u64() {
        Some(1) => !is_in_version_1(id),
        Some(2) => is_new_in_version_3(id) && !is_script,
        _ => false,
    }
}

fn is_new_in_version_3(id: &str) -> bool {
    id.starts_with("macro_") || ["later_device", "sci0_driver"].contains(&id)
}

fn is_in_version_1(id: &str) -> bool {
    const WHOLE: &str = "device rules driver gain chips bend drums driver_volume pal a1200 led width swap \
                         iigs_stereo output_filter mac_in_tune stepped fast_upload clip_sync clip_loop panic";
    const OF_PARTS: [&str; 6] = ["program", "volume", "pan", "voices", "mute", "solo"];
    let of_part = id.split_once('_').is_some_and(|(name, _)| OF_PARTS.contains(&name));
    of_part || WHOLE.split_whitespace().any(|known| known == id)
}
