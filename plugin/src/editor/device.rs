//! The shared machine: which it is, its rules, and its own options.

use egui::{RichText, Ui};
use halfdome_core::{Connection, Device, Generation, MachineOption, Rules};
use nice_plug::prelude::Param;

use super::controls::{self, bar, button, row_name, toggle};
use super::expression;
use super::menu::Menu;
use super::scene::{Errand, Scene};
use super::theme::{self, MUTED};
use crate::parameters::{RulesChoice, Switch};
use crate::state::RomWish;
use crate::state::{Command, Load, Task};

pub fn show(ui: &mut Ui, scene: &mut Scene) {
    const ROWS: f32 = 9.0;
    let spare = ui.available_height() - ROWS * theme::ROW;
    ui.spacing_mut().item_spacing.y = (spare / (ROWS + 2.0)).clamp(4.0, 18.0);
    ui.horizontal(|ui| machines(ui, scene));
    ui.horizontal(|ui| rules(ui, scene));
    ui.horizontal(|ui| machine_options(ui, scene));
    expression::show(ui, scene);
    if scene.preset().is_some() && scene.derived.settings.rules != Some(Rules::Period) {
        let part = scene.choices.part + 1;
        let remark =
            format!("Part {part} has a preset, so this machine plays only the other parts.");
        ui.label(RichText::new(remark).color(theme::YELLOW));
    }
}

/// A button for each device, as wide as its name.
fn machines(ui: &mut Ui, scene: &Scene) {
    const BUTTON_GAP: f32 = 2.0;
    const GROUP_GAP: f32 = 8.0;
    ui.spacing_mut().item_spacing.x = BUTTON_GAP;
    ui.spacing_mut().interact_size.y = 28.0;

    let letters = |device: &Device| (device.info().short_name.len() + 2) as f32;
    let gaps =
        BUTTON_GAP * (Device::ALL.len() - 1) as f32 + GROUP_GAP * (Device::PANEL.len() - 1) as f32;
    let per_letter = (ui.available_width() - gaps) / Device::ALL.iter().map(letters).sum::<f32>();

    for (index, group) in Device::PANEL.iter().enumerate() {
        if index > 0 {
            ui.add_space(GROUP_GAP);
        }
        for device in *group {
            let info = device.info();
            let name = format!("Device: {}", info.short_name);
            let lit = (scene.parameters.chosen_device() == *device).then_some(theme::CYAN);
            let button =
                controls::lamp(ui, info.short_name, &name, Some(per_letter * letters(device)), lit);
            if button.on_hover_text(info.description).clicked() {
                scene.choose_device(*device);
            }
        }
    }
}

fn rules(ui: &mut Ui, scene: &Scene) {
    let parameters = scene.parameters;
    let setter = scene.setter;
    let device = scene.derived.settings.device;
    row_name(ui, "Rules");
    let tips = [
        "Live rules for your playing, and Period rules for a game's music",
        "Every channel sounds, in tune, with velocity and volume",
        "Exactly as the original driver played, limits and all",
    ];
    controls::options(ui, setter, &parameters.rules, &tips);

    let detected = scene.derived.bank.as_ref().map_or(Generation::Sci1, |bank| bank.generation());
    let label = |choice: Option<Generation>| {
        choice.map_or(format!("{} (detected)", detected.label()), |driver| driver.label().into())
    };
    let chosen = parameters.chosen_driver();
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
            .chain(device.info().generations.iter().copied().map(Some))
            .map(|choice| (choice, label(choice)))
            .collect()
    };
    if (!device.info().generations.is_empty() || chosen.is_some())
        && let Some(choice) = menu.show(ui, (chosen, None), choices)
    {
        scene.choose_driver(choice);
    }
    if parameters.rules.value() != RulesChoice::Period {
        let has_chips = device.info().has_chips();
        if has_chips && !device.info().is_sampler() {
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
        if has_chips && scene.has_drums() {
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

fn led_menu(ui: &mut Ui, scene: &Scene) {
    let parameter = &scene.parameters.led_filter;
    let names = [(Switch::Auto, "LED: auto"), (Switch::On, "LED: on"), (Switch::Off, "LED: off")];
    let menu = Menu {
        name: parameter.name(),
        shown: names[parameter.value() as usize].1,
        width: 88.0,
        tip: "The 3.1 kHz filter that the power light shows. Auto is on for AGI and off for SCI.",
    };
    let choices = || names.map(|(value, name)| (value, name.into())).into();
    if let Some(choice) = menu.show(ui, (parameter.value(), Switch::Auto), choices) {
        scene.setter.set(parameter, choice);
    }
}

fn machine_option(ui: &mut Ui, scene: &mut Scene, option: MachineOption) {
    let parameters = scene.parameters;
    let setter = scene.setter;
    match option {
        MachineOption::DriverVolume => {
            let tip = "The game's own volume setting, which the driver works into every note.";
            bar(ui, setter, &parameters.driver_volume, ("Volume", 100.0), tip);
        }
        MachineOption::Width => {
            let tip = "From mono to the machine's own stereo. Less is kinder on headphones.";
            bar(ui, setter, &parameters.stereo_width, ("Width", 94.0), tip);
        }
        MachineOption::SwapSides => {
            let tip = "Exchange left and right, as the first Sound Blaster Pro may";
            toggle(ui, setter, &parameters.swap_sides, "Swap sides", tip);
        }
        MachineOption::SmallCone => {
            let tip = "Keep only 300 Hz to 6 kHz, as a tiny loudspeaker does";
            toggle(ui, setter, &parameters.output_filter, "Small cone", tip);
        }
        MachineOption::Pal => {
            let tip = "The European clock: 16 cents lower, and slower for AGI";
            toggle(ui, setter, &parameters.pal, "PAL", tip);
        }
        MachineOption::A1200 => {
            let tip = "The brighter A1200 in place of the A500 with its 4.4 kHz filter";
            toggle(ui, setter, &parameters.a1200, "A1200", tip);
        }
        MachineOption::LedFilter => led_menu(ui, scene),
        MachineOption::MacInTune => {
            let tip = "Under Period rules, mix at 11,000 Hz. The real machine is 20 cents sharp.";
            toggle(ui, setter, &parameters.mac_in_tune, "In tune", tip);
        }
        MachineOption::Soften => {
            toggle(
                ui,
                setter,
                &parameters.output_filter,
                "Soften",
                "Takes off the top, as the machine's own output stage may",
            );
        }
        MachineOption::StereoCard => {
            let tip = "A stock IIgs is mono; a card puts each oscillator on a side";
            toggle(ui, setter, &parameters.iigs_stereo, "Stereo card", tip);
            if parameters.iigs_stereo.value() {
                machine_option(ui, scene, MachineOption::Width);
            }
        }
        MachineOption::RawSteps => {
            let tip = "On: the gritty staircase of the original converters. Off: clean.";
            toggle(ui, setter, &parameters.stepped, "Raw steps", tip);
        }
        MachineOption::OwnSound => {
            let tip = "Off, it is silent here and only sends MIDI, for a real FB-01";
            toggle(ui, setter, &parameters.fb01_sound, "Sound", tip);
        }
        MachineOption::Upload => upload_options(ui, scene),
    }
}

fn machine_options(ui: &mut Ui, scene: &mut Scene) {
    row_name(ui, "Machine");
    let options = scene.derived.settings.device.info().options;
    for &option in options {
        machine_option(ui, scene, option);
    }
    if options.is_empty() {
        ui.label(RichText::new("No options: the notes go out as they are.").color(MUTED));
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
            scene.state.tasks.ask(Task::Load(Load::Map(None), None));
        }
    }
}

fn rom_options(ui: &mut Ui, scene: &mut Scene) {
    let session = &scene.derived.session;
    if button(ui, "ROMs…", "Hear the module itself, from your MT-32 or CM-32L ROM images") {
        scene.browse(Errand::Roms);
    }
    let is_chosen = matches!(session.rom_wish, RomWish::Preview);
    let preview = controls::lamp(ui, "Preview", "Preview", None, is_chosen.then_some(theme::CYAN));
    if preview
        .on_hover_text("Hear the General MIDI stand-in, even where there are ROM images")
        .clicked()
    {
        let wish = if is_chosen { RomWish::Any } else { RomWish::Preview };
        scene.state.tasks.ask(Task::Load(Load::RomWish(wish), None));
    }
    if let Some(roms) = &session.rack.roms {
        ui.add(egui::Label::new(RichText::new(&roms.identity().version).color(MUTED)).truncate());
    }
}

fn upload_options(ui: &mut Ui, scene: &mut Scene) {
    let progress = scene
        .state
        .audio
        .monitor
        .upload_progress()
        .map(|share| format!("Sending {:.0}%", 100.0 * share));
    let send = controls::lamp(
        ui,
        progress.as_deref().unwrap_or("Send bank"),
        "Send bank",
        Some(94.0),
        None,
    );
    if send.on_hover_text("Upload the bank to the synthesiser again").clicked() {
        scene.state.audio.command(Command::Upload);
    }
    toggle(
        ui,
        scene.setter,
        &scene.parameters.fast_upload,
        "Fast",
        "Upload without the pauses that real hardware needs; for emulators",
    );
    if scene.derived.settings.device.info().is_mt32() {
        rom_options(ui, scene);
    }
    if scene.derived.settings.device.info().connection != Connection::CableWithPreview
        || scene.is_mt32_itself()
    {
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
        scene.state.tasks.ask(Task::Load(Load::SoundFont(None), None));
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
