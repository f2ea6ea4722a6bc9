//! Presets on the built-in banks, each showing something that a chip can be made to do.

use halfdome_core::Device::{self, AdLib, Amiga, Cms, Dac, Iigs, Mac, Pcjr, SbPro, Speaker, Tandy};

pub struct FactoryPreset {
    pub name: &'static str,
    pub device: Device,
    /// `None` is a kit, which part 10 plays.
    pub program: Option<u8>,
    /// Parameters that are not at their defaults: `id=text`, with commas between.
    pub values: &'static str,
}

const fn voice(
    name: &'static str,
    device: Device,
    program: u8,
    values: &'static str,
) -> FactoryPreset {
    FactoryPreset { name, device, program: Some(program), values }
}

const fn kit(name: &'static str, device: Device) -> FactoryPreset {
    FactoryPreset { name, device, program: None, values: "" }
}

#[rustfmt::skip]
pub const FACTORY_PRESETS: [FactoryPreset; 32] = [
    voice("FM glide lead", AdLib, 81, "mode=Legato, glide=On, glide_time=0.09, vibrato=25, vibrato_delay=0.35"),
    voice("FM rubber bass", AdLib, 38, "mode=Mono, glide=On, glide_time=0.04, brightness=20, pressure=Brightness"),
    voice("FM bell arpeggio", AdLib, 11, "arpeggio=Up and down, arpeggio_sync=1/16, release=30"),
    voice("FM swelling brass", AdLib, 62, "chips=2, attack=30, pressure=Brightness"),
    kit("FM kit", AdLib),
    voice("Stereo slow pad", SbPro, 89, "chips=2, release=50, vibrato=12, vibrato_rate=3.5"),
    voice("Stereo MPE keys", SbPro, 5, "chips=2, mpe=On, pressure=Brightness"),
    voice("Tandy hero lead", Tandy, 80, "mode=Legato, glide=On, glide_time=0.06, vibrato=35, vibrato_delay=0.25"),
    voice("Tandy chord shimmer", Tandy, 80, "arpeggio=Up, arpeggio_ticks=1"),
    voice("Tandy plucked steps", Tandy, 45, "arpeggio=Up and down, arpeggio_sync=1/16"),
    voice("Tandy bass", Tandy, 38, "mode=Mono"),
    kit("Tandy noise kit", Tandy),
    voice("PCjr falling chords", Pcjr, 16, "arpeggio=Down, arpeggio_ticks=3"),
    voice("PCjr soft choir", Pcjr, 52, "chips=2, attack=20, vibrato=20"),
    voice("Beeper chords", Speaker, 0, "arpeggio=Up, arpeggio_ticks=2"),
    voice("Beeper siren", Speaker, 0, "mode=Legato, glide=On, glide_time=0.3, wide_bend=24, output_filter=On"),
    voice("Beeper bass", Speaker, 0, "mode=Mono, glide=On, glide_time=0.03"),
    voice("Blaster organ", Cms, 16, "vibrato=15, vibrato_rate=6.5"),
    voice("Blaster triplets", Cms, 10, "arpeggio=Up, arpeggio_sync=1/16T"),
    voice("Blaster glide lead", Cms, 80, "mode=Legato, glide=On, glide_time=0.12, pressure=Level"),
    voice("Amiga tracker lead", Amiga, 81, "mode=Legato, glide=On, glide_time=0.08, vibrato=30, vibrato_delay=0.3, width=40"),
    voice("Amiga demo chords", Amiga, 80, "arpeggio=Up, arpeggio_ticks=1, width=40"),
    voice("Amiga slap bass", Amiga, 36, "mode=Mono, width=0"),
    voice("Amiga dark strings", Amiga, 48, "chips=3, attack=15, led=On, width=60"),
    kit("Amiga kit", Amiga),
    voice("Macintosh flute", Mac, 73, "mode=Legato, vibrato=25, vibrato_delay=0.4, mac_in_tune=On"),
    voice("Macintosh music box", Mac, 10, "arpeggio=Up and down, arpeggio_sync=1/8, mac_in_tune=On"),
    voice("IIgs glass pad", Iigs, 92, "attack=10, release=45, iigs_stereo=On, width=50"),
    voice("IIgs sliding bass", Iigs, 35, "mode=Legato, glide=On, glide_time=0.1"),
    voice("IIgs harp run", Iigs, 46, "arpeggio=Up, arpeggio_sync=1/32, release=30"),
    kit("IIgs kit", Iigs),
    kit("Sampled kit", Dac),
];

impl FactoryPreset {
    /// The text for a parameter, if the preset moves it from its default.
    pub fn text(&self, id: &str) -> Option<String> {
        let listed =
            self.values.split(", ").find_map(|pair| pair.strip_prefix(id)?.strip_prefix('='));
        match id {
            "device" => Some(self.device.label().into()),
            "program_1" => self.program.map(|program| program.to_string()),
            _ => listed.map(String::from),
        }
    }

    /// False for the mixer, the clip and the other parts, which are the song's and not the sound's.
    pub fn governs(id: &str) -> bool {
        let of_song = [
            "gain", "panic", "clip_", "launch_", "volume_", "pan_", "voices_", "mute_", "solo_",
            "program_",
        ];
        id == "program_1" || !of_song.iter().any(|start| id.starts_with(start))
    }
}
