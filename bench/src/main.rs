//! `cargo xtask bench [SECTION...]`. The methods are described in `docs/speed.md`.

mod blocks;
mod chips;
mod command;
mod devices;
mod editor;
mod host;
mod layers;
mod modules;
mod timing;

const SECTIONS: &[(&str, fn())] = &[
    ("instance", host::instance),
    ("pads", layers::pads),
    ("layers", layers::busy_and_silent),
    ("modulation", layers::modulation),
    ("opl2", chips::opl2),
    ("opp", chips::opp),
    ("sn76496", chips::sn76496),
    ("devices", devices::busy_and_silent),
    ("blocks", blocks::slowest),
    ("mt32", modules::mt32),
    ("soundfont", modules::soundfont),
    ("editor", editor::silent),
    ("scummvm", command::against_scummvm),
    ("cores", command::two_cores),
    ("memory", command::one_hour),
    ("scan", command::scanning),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let names = SECTIONS.iter().map(|section| section.0).collect::<Vec<_>>();
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("There is no section {unknown}. The sections are {}.", names.join(", "));
        std::process::exit(2);
    }
    for (name, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("{name}");
            run();
        }
    }
}
