//! Pages of eight knobs, for hardware controllers.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsPage, RemoteControlsSection};

use super::Parameters;

impl Parameters {
    pub fn offer_pages(&self, context: &mut impl RemoteControlsContext) {
        context.add_section("Instrument", |section| self.instrument_pages(section));
        context.add_section("Parts", |section| self.mixer_pages(section));
        context.add_section("Macros", |section| self.macro_pages(section));
    }

    fn macro_pages(&self, section: &mut impl RemoteControlsSection) {
        for (number, macros) in (1..).zip(&self.macros) {
            section.add_page(format!("Part {number} Macros"), |page| {
                for knob in macros.all() {
                    page.add_param(knob);
                }
            });
        }
    }

    fn instrument_pages(&self, section: &mut impl RemoteControlsSection) {
        let expression = &self.expression;
        section.add_page("Sound", |page| {
            page.add_param(&self.device);
            page.add_param(&self.parts[0].program);
            page.add_param(&expression.brightness);
            page.add_param(&expression.attack);
            page.add_param(&expression.release);
            page.add_param(&expression.vibrato);
            page.add_param(&self.stereo_width);
            page.add_param(&self.gain_db);
        });
        section.add_page("Playing", |page| {
            page.add_param(&expression.mode);
            page.add_param(&expression.glide);
            page.add_param(&expression.glide_seconds);
            page.add_param(&expression.arpeggio);
            page.add_param(&expression.arpeggio_ticks);
            page.add_param(&expression.arpeggio_sync);
            page.add_param(&expression.vibrato_hz);
            page.add_param(&expression.vibrato_cents);
        });
        section.add_page("Clip", |page| {
            page.add_param(&self.clip_follows_host);
            page.add_param(&self.clip.follows_tempo);
            page.add_param(&self.clip_loops);
            page.add_param(&self.clip.transpose_semitones);
            page.add_param(&self.clip.start_bar);
            page.add_param(&self.clip.start_beat);
            page.add_param(&self.clip.launch_grid);
            page.add_param(&self.panic);
        });
    }

    fn mixer_pages(&self, section: &mut impl RemoteControlsSection) {
        for (parts, numbers) in self.parts.chunks(8).zip(["1-8", "9-16"]) {
            section.add_page(format!("Volumes {numbers}"), |page| {
                for part in parts {
                    page.add_param(&part.volume_db);
                }
            });
            section.add_page(format!("Pans {numbers}"), |page| {
                for part in parts {
                    page.add_param(&part.pan);
                }
            });
            section.add_page(format!("Programs {numbers}"), |page| {
                for part in parts {
                    page.add_param(&part.program);
                }
            });
        }
    }
}
