//! The switch between machines, the rules, and the chosen machine's own options.

use egui::{Align, RichText, Ui};
use halfdome_core::{Device, Generation};
use nice_plug::prelude::Param;

use super::controls::{self, Menu, bar, button, option, toggle};
use super::theme::{self, MUTED};
use super::{Errand, Scene};
use crate::hub::Command;
use crate::parameters::{DeviceChoice, DriverChoice, RulesChoice, Switch};
use crate::worker::{Load, Task};

const MACHINES: [(Device, &str, &str); 14] = [
    (Device::AdLib, "AdLib", "AdLib: nine voices of FM on a Yamaha OPL2"),
    (Device::SbPro, "SB Pro", "Sound Blaster Pro: two OPL2s, in stereo"),
    (Device::Pcjr, "PCjr", "IBM PCjr: three square waves and noise on an SN76496"),
    (Device::Tandy, "Tandy", "Tandy 1000: three square waves and noise on an NCR 8496"),
    (Device::Speaker, "Speaker", "PC speaker: one square wave"),
    (Device::Cms, "CMS", "Game Blaster: twelve stereo square waves on two SAA1099s"),
    (Device::Amiga, "Amiga", "Amiga: four voices of 8-bit samples on Paula"),
    (Device::Mac, "Mac", "Macintosh: four voices of 8-bit samples at 11 kHz"),
    (Device::Iigs, "IIgs", "Apple IIgs: fourteen wavetable voices on an Ensoniq DOC"),
    (Device::Dac, "Sampler", "A game's recorded effects and speech, under the keyboard"),
    (Device::Mt32, "MT-32", "Roland MT-32: MIDI out, with a General MIDI preview"),
    (Device::Gm, "GM", "General MIDI: MIDI out, heard on a SoundFont or the built-in FM bank"),
    (Device::Fb01, "FB-01", "Yamaha FB-01 and IBM Music Feature: MIDI out only"),
    (Device::Casio, "Casio", "Casio MT-540 and CT-460: MIDI out only"),
];

pub fn short_name(device: Device) -> &'static str {
    MACHINES.iter().find(|machine| machine.0 == device).map_or(device.id(), |machine| machine.1)
}

/// The drivers that a machine had.
fn drivers(device: Device) -> &'static [Generation] {
    use Generation::*;
    match device {
        Device::AdLib | Device::SbPro => &[Early, Sci0, Sci01, Sci1, Sci11],
        Device::Pcjr | Device::Tandy => &[Agi2089, Agi2411, Agi2, Agi3, Sci0, Sci1],
        Device::Speaker => &[Agi2, Sci0, Sci01, Sci1],
        Device::Amiga => &[AgiAmiga2082, AgiAmiga2176, Agi2, Early, Sci0, Sci1],
        Device::Mt32 | Device::Fb01 => &[Sci0, Sci1],
        _ => &[],
    }
}

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    let parameters = scene.parameters;
    let setter = scene.setter;
    ui.spacing_mut().item_spacing.y = 8.0;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().interact_size.y = 28.0;
        let letters: usize = MACHINES.iter().map(|machine| machine.1.len() + 2).sum();
        let per_letter = (ui.available_width() - 2.0 * 13.0 - 2.0 * 8.0) / letters as f32;
        for (device, label, tip) in MACHINES {
            ui.add_space(if matches!(device, Device::Amiga | Device::Mt32) { 8.0 } else { 0.0 });
            option(
                ui,
                setter,
                &parameters.device,
                DeviceChoice(device),
                (label, Some(per_letter * (label.len() + 2) as f32)),
                tip,
            );
        }
    });
    ui.horizontal(|ui| rules(ui, scene));
    ui.horizontal(|ui| machine_options(ui, scene));
}

fn row_name(ui: &mut Ui, name: &str) {
    ui.allocate_ui_with_layout(
        egui::vec2(56.0, theme::ROW),
        egui::Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_min_width(56.0);
            ui.label(theme::caption(name));
        },
    );
}

fn rules(ui: &mut Ui, scene: &Scene) {
    let parameters = scene.parameters;
    let setter = scene.setter;
    let device = scene.derived.settings.device;
    row_name(ui, "Rules");
    let choices = [
        (
            RulesChoice::Auto,
            "Auto",
            "Live rules for your playing, and Period rules for a game's music",
        ),
        (RulesChoice::Live, "Live", "Every channel sounds, in tune, with velocity and volume"),
        (RulesChoice::Period, "Period", "Exactly as the original driver played, limits and all"),
    ];
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (value, label, tip) in choices {
            option(ui, setter, &parameters.rules, value, (label, None), tip);
        }
    });

    let detected = scene.derived.bank.as_ref().map_or(Generation::Sci1, |bank| bank.generation());
    let label = |choice: Option<Generation>| {
        choice.map_or(format!("{} (detected)", detected.label()), |driver| driver.label().into())
    };
    let chosen = parameters.driver.value().0;
    let tip = "Which release of Sierra's driver to follow. They differ in loudness, envelopes and how they share voices.";
    let menu = Menu {
        name: parameters.driver.name(),
        shown: &format!("Driver: {}", label(chosen)),
        width: 176.0,
        tip,
    };
    let choices = || {
        [None]
            .into_iter()
            .chain(drivers(device).iter().copied().map(Some))
            .map(|choice| (choice, label(choice)))
            .collect()
    };
    if (!drivers(device).is_empty() || chosen.is_some())
        && let Some(choice) = menu.show(ui, (chosen, None), choices)
    {
        controls::set(setter, &parameters.driver, DriverChoice(choice));
    }
    if parameters.rules.value() != RulesChoice::Period {
        if !device.sends_midi() && device != Device::Dac {
            bar(
                ui,
                setter,
                &parameters.chips,
                ("Chips", 76.0),
                "Copies of the machine, for more voices.",
            );
        }
        bar(
            ui,
            setter,
            &parameters.bend_semitones,
            ("Bend", 92.0),
            "The pitch wheel's range, until RPN 0 sets another.",
        );
        let has_drums = scene.derived.bank.as_ref().is_some_and(|bank| bank.has_drums())
            || matches!(device, Device::Pcjr | Device::Tandy);
        if has_drums && !device.sends_midi() {
            toggle(
                ui,
                setter,
                &parameters.drums,
                "Drums on 10",
                "Part 10 plays drums, or on the Tandy and PCjr the noise",
            );
        }
    }
}

fn machine_options(ui: &mut Ui, scene: &mut Scene) {
    let parameters = scene.parameters;
    let setter = scene.setter;
    let device = scene.derived.settings.device;
    let width = |ui: &mut Ui| {
        bar(
            ui,
            setter,
            &parameters.stereo_width,
            ("Width", 94.0),
            "From mono to the machine's own stereo. Less is kinder on headphones.",
        )
    };
    row_name(ui, "Machine");
    if !matches!(device, Device::Casio | Device::Speaker) {
        bar(
            ui,
            setter,
            &parameters.driver_volume,
            ("Volume", 100.0),
            "The game's own volume setting, which the driver works into every note.",
        );
    }
    match device {
        Device::SbPro => {
            width(ui);
            toggle(
                ui,
                setter,
                &parameters.swap_sides,
                "Swap sides",
                "Exchange left and right, as the first Sound Blaster Pro may",
            );
        }
        Device::Cms => width(ui),
        Device::Speaker => toggle(
            ui,
            setter,
            &parameters.output_filter,
            "Small cone",
            "Keep only 300 Hz to 6 kHz, as a tiny loudspeaker does",
        ),
        Device::Amiga => {
            width(ui);
            toggle(
                ui,
                setter,
                &parameters.pal,
                "PAL",
                "The European clock: 16 cents lower, and slower for AGI",
            );
            toggle(
                ui,
                setter,
                &parameters.a1200,
                "A1200",
                "The brighter A1200 in place of the A500 with its 4.4 kHz filter",
            );
            let names =
                [(Switch::Auto, "LED: auto"), (Switch::On, "LED: on"), (Switch::Off, "LED: off")];
            let led = parameters.led_filter.value();
            let menu = Menu {
                name: parameters.led_filter.name(),
                shown: names[led as usize].1,
                width: 88.0,
                tip: "The 3.1 kHz filter that the power light shows. Auto is on for AGI and off for SCI.",
            };
            if let Some(choice) = menu.show(ui, (led, Switch::Auto), || {
                names.map(|(value, name)| (value, name.into())).into()
            }) {
                controls::set(setter, &parameters.led_filter, choice);
            }
        }
        Device::Mac => toggle(
            ui,
            setter,
            &parameters.mac_in_tune,
            "In tune",
            "Mix at 11,000 Hz. The real machine runs at 11,127 Hz, 20 cents sharp.",
        ),
        Device::Iigs => {
            toggle(ui, setter, &parameters.output_filter, "Soften", "A gentle low-pass at 10 kHz");
            toggle(
                ui,
                setter,
                &parameters.iigs_stereo,
                "Stereo card",
                "A stock IIgs is mono; a card puts each oscillator on a side",
            );
            if parameters.iigs_stereo.value() {
                width(ui);
            }
        }
        Device::Dac => toggle(
            ui,
            setter,
            &parameters.stepped,
            "Raw steps",
            "On: the gritty staircase of the original converters. Off: clean.",
        ),
        Device::Mt32 | Device::Gm | Device::Fb01 => upload_options(ui, scene),
        Device::Casio => {
            ui.label(RichText::new("No options: the notes go out as they are.").color(MUTED));
        }
        _ => {}
    }
    if let Some(map) = &scene.derived.session.rack.map {
        let tip = format!(
            "{} {} stands in front of the device. Click to take it out.",
            map.origin(),
            map.id()
        );
        if controls::lamp(ui, "Map ×", "Remove the map", None, Some(theme::MAGENTA))
            .on_hover_text(tip)
            .clicked()
        {
            scene.hub.ask(Task::Load(Load::Map(None), None));
        }
    }
}

fn upload_options(ui: &mut Ui, scene: &mut Scene) {
    let progress =
        scene.hub.monitor.upload_progress().map(|share| format!("Sending {:.0}%", 100.0 * share));
    let send = controls::lamp(
        ui,
        progress.as_deref().unwrap_or("Send bank"),
        "Send bank",
        Some(94.0),
        None,
    );
    if send.on_hover_text("Upload the bank to the synthesiser again").clicked() {
        scene.hub.command(Command::Upload);
    }
    toggle(
        ui,
        scene.setter,
        &scene.parameters.fast_upload,
        "Fast",
        "Upload without the pauses that real hardware needs; for emulators",
    );
    if !scene.derived.settings.device.makes_audio() {
        return;
    }
    let session = &scene.derived.session;
    let Some(path) = &session.soundfont else {
        if button(
            ui,
            "SoundFont…",
            "Hear this on a .sf2 file of yours, in place of the built-in FM bank",
        ) {
            scene.browse(Errand::OpenFile);
        }
        return;
    };
    if button(ui, "No SoundFont", "Go back to the built-in FM bank") {
        scene.hub.ask(Task::Load(Load::SoundFont(None), None));
    }
    let name = path.file_name().unwrap_or_default().display();
    let gone = session.rack.soundfont.is_none();
    let text = if gone {
        RichText::new(format!("Missing: {name}")).color(theme::RED)
    } else {
        RichText::new(name.to_string()).color(MUTED)
    };
    ui.allocate_ui(egui::vec2(ui.available_width() - 64.0, theme::ROW), |ui| {
        ui.add(egui::Label::new(text).truncate()).on_hover_text(path.display().to_string())
    });
}
