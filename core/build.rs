//! Has cargo build the crate again when a factory preset is changed or added.

fn main() {
    println!("cargo::rerun-if-changed=presets");
}
