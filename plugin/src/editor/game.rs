//! Making music for a game: capturing the clip, and writing sounds and banks.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{RichText, Ui};
use halfdome_core::{Device, Job, Report, Settings};

use super::controls::{self, button};
use super::menu::Menu;
use super::scene::{Errand, Scene};
use super::theme;
use crate::state::{Session, Task};

#[derive(Clone, Copy, Default, PartialEq)]
enum Engine {
    #[default]
    Sci0,
    Sci1,
    Agi,
}

const ENGINES: [(Engine, &str); 3] =
    [(Engine::Sci0, "SCI0"), (Engine::Sci1, "SCI1"), (Engine::Agi, "AGI")];
/// The devices whose parts the user can name.
const CAST: [Device; 5] =
    [Device::AdLib, Device::Mt32, Device::Tandy, Device::Speaker, Device::Amiga];

/// The files that a device's bank can become.
fn bank_files(device: Device) -> &'static [&'static str] {
    match device {
        Device::AdLib | Device::SbPro => {
            &["patch.003", "3.pat", "bank.wopl", "bank.ibk", "program.sbi"]
        }
        Device::Amiga | Device::Iigs => &["bank.001", "9.pat", "5.pat", "bank.sfz"],
        Device::Mac => &["7.pat", "patch.200", "bank.sfz"],
        Device::Pcjr | Device::Tandy | Device::Cms | Device::Ps1 => &["101.pat", "patch.101"],
        Device::Mt32 => &["1.pat", "patch.001"],
        Device::Gm => &["4.pat"],
        Device::Dac => &["bank.sfz"],
        _ => &[],
    }
}

/// What the user has chosen for the sound.
#[derive(Clone, Default, PartialEq)]
struct Wishes {
    engine: Engine,
    number: u16,
    /// For each of [`CAST`], as typed.
    parts: [String; CAST.len()],
}

impl Wishes {
    fn file_name(&self) -> String {
        match self.engine {
            Engine::Sci0 => format!("sound.{:03}", self.number),
            Engine::Sci1 => format!("{}.snd", self.number),
            Engine::Agi => format!("{}.ags", self.number),
        }
    }

    fn cast(&self) -> Vec<(Device, Vec<u8>)> {
        let parts = |text: &String| -> Vec<u8> {
            let numbers = text.split(|letter: char| !letter.is_ascii_digit());
            numbers.filter_map(|number| number.parse::<u8>().ok()?.checked_sub(1)).collect()
        };
        CAST.into_iter()
            .zip(self.parts.iter().map(parts))
            .filter(|(_, parts)| !parts.is_empty())
            .collect()
    }
}

/// A report, and all that it depends on.
struct Checked {
    session: Arc<Session>,
    settings: Settings,
    wishes: Wishes,
    report: Result<Report, String>,
}

#[derive(Default)]
pub struct GameView {
    wishes: Wishes,
    bank_file: usize,
    replaces: bool,
    checked: Option<Checked>,
}

fn capture(ui: &mut Ui, scene: &Scene) {
    let armed = &scene.state.capture.is_armed;
    let is_armed = armed.load(Relaxed);
    let tip = "Make the clip of what this track is played, from when the host starts until it stops. One turn of the host's cycle becomes the loop.";
    if controls::lamp(ui, "Capture", "Capture", None, is_armed.then_some(theme::RED))
        .on_hover_text(tip)
        .clicked()
    {
        armed.store(!is_armed, Relaxed);
        // The track and its capture would otherwise both play.
        scene.setter.set(&scene.parameters.clip_follows_host, false);
    }
    let state = match &scene.derived.session.rack.clip {
        _ if is_armed => "Play the song, and stop at its end.".into(),
        Some(clip) => format!("{}, {}", clip.name(), theme::clock(clip.seconds())),
        None => "Capture the song, or load a MIDI file from the browser.".into(),
    };
    ui.add(egui::Label::new(RichText::new(state).color(theme::MUTED)).truncate());
}

impl GameView {
    fn job(&self, scene: &Scene) -> Job {
        let mut job = Job::new(scene.derived.session.rack.clone(), scene.parameters.settings());
        job.parts = self.wishes.cast();
        job.beat = scene.state.fit.beat();
        job.overwrite = self.replaces;
        job
    }

    fn write(&self, scene: &Scene, job: Job, name: &str) {
        scene.state.tasks.ask(Task::Write(Box::new(job), scene.choices.export_folder.join(name)));
    }

    fn sound(&mut self, ui: &mut Ui, scene: &Scene) {
        controls::row_name(ui, "Sound");
        for (engine, label) in ENGINES {
            let lit = (engine == self.wishes.engine).then_some(theme::CYAN);
            if controls::lamp(ui, label, &format!("For {label}"), None, lit)
                .on_hover_text("The game's engine")
                .clicked()
            {
                self.wishes.engine = engine;
            }
        }
        let number =
            ui.add(egui::DragValue::new(&mut self.wishes.number).range(0..=999).speed(0.2));
        controls::named(number, "Sound number").on_hover_text("The sound's number in the game");
        let name = self.wishes.file_name();
        if button(ui, &format!("Write {name}"), "Write the clip as the game's sound") {
            self.write(scene, self.job(scene), &name);
        }
    }

    fn bank(&mut self, ui: &mut Ui, scene: &Scene) {
        let names = bank_files(scene.derived.settings.device);
        let Some(&name) = names.get(self.bank_file).or(names.first()) else { return };
        ui.add_space(theme::GAP);
        let menu = Menu {
            name: "Bank file",
            shown: name,
            width: 100.0,
            tip: "The bank's format, by its file's name",
        };
        let choices = || names.iter().map(|&name| name.to_owned()).enumerate().collect();
        self.bank_file = menu.show(ui, (self.bank_file, 0), choices).unwrap_or(self.bank_file);
        if button(ui, "Write bank", "Write this device's bank, with your edits") {
            let mut job = self.job(scene);
            job.program = name.ends_with(".sbi").then(|| scene.program(scene.choices.part));
            self.write(scene, job, name);
        }
    }

    fn destination(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let tip = format!("Files go into {}", scene.choices.export_folder.display());
        if button(ui, "Folder…", &tip) {
            scene.browse(Errand::ExportFolder);
        }
        let replace =
            controls::lamp(ui, "Replace", "Replace", None, self.replaces.then_some(theme::YELLOW));
        self.replaces ^= replace.on_hover_text("Write over files of the same name").clicked();
    }

    fn parts(&mut self, ui: &mut Ui) {
        controls::row_name(ui, "Parts");
        for (device, text) in CAST.into_iter().zip(&mut self.wishes.parts) {
            let hint = format!("{}: auto", device.info().short_name);
            let tip = "The parts that this device plays, the most needed first, such as 1 3 2. Their voices are under Parts.";
            controls::field(ui, text, (&hint, 100.0), tip);
        }
    }

    fn report(&mut self, ui: &mut Ui, scene: &Scene) {
        let session = &scene.derived.session;
        let settings = scene.parameters.settings();
        self.checked.take_if(|old| {
            !Arc::ptr_eq(&old.session, session)
                || old.settings != settings
                || old.wishes != self.wishes
        });
        if self.checked.is_none() && session.rack.clip.is_some() {
            let report = self
                .job(scene)
                .report(Path::new(&self.wishes.file_name()))
                .map_err(|cause| cause.to_string());
            self.checked = Some(Checked {
                session: session.clone(),
                settings,
                wishes: self.wishes.clone(),
                report,
            });
        }
        let mut line =
            |text: &str, colour| drop(ui.label(RichText::new(text).size(12.5).color(colour)));
        match self.checked.as_ref().map(|checked| &checked.report) {
            None => {}
            Some(Err(cause)) => line(cause, theme::RED),
            Some(Ok(report)) => {
                for loss in &report.losses {
                    line(loss, theme::YELLOW);
                }
                for device in &report.devices {
                    line(device, theme::MUTED);
                }
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        ui.horizontal(|ui| {
            self.destination(ui, scene);
            ui.add_space(theme::GAP);
            capture(ui, scene);
        });
        ui.horizontal(|ui| {
            self.sound(ui, scene);
            self.bank(ui, scene);
        });
        ui.horizontal(|ui| self.parts(ui));
        egui::ScrollArea::vertical().id_salt("report").auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            self.report(ui, scene);
        });
    }
}
