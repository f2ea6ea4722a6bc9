//! An engine to play on, a gesture at a time.

use halfdome_core::{Device, Engine, NoteAction, NoteAddress, Rack, Settings};
use halfdome_tests::audio::Audio;

pub const RATE_HZ: u32 = 48_000;
/// Nearly a sine wherever the machine can make one, and steady.
pub const OCARINA: u8 = 79;
pub const DRUMS: u8 = 9;

/// Every device that plays programs and can be heard, but for the MT-32, whose are not General MIDI.
pub const PITCHED: [Device; 11] = {
    use Device::*;
    [AdLib, SbPro, Pcjr, Tandy, Speaker, Amiga, Mac, Iigs, Cms, Gm, Fb01]
};

pub fn polyphonic() -> impl Iterator<Item = Device> {
    PITCHED.into_iter().filter(|&device| device != Device::Speaker)
}

pub struct Rig {
    pub engine: Engine,
    pub settings: Settings,
}

impl Rig {
    pub fn new(device: Device) -> Self {
        Self::on(&Rack::default(), Settings::new(device))
    }

    pub fn on(rack: &Rack, settings: Settings) -> Self {
        let mut rig =
            Self { engine: Engine::new(rack, &settings, RATE_HZ, false).unwrap(), settings };
        rig.program(OCARINA);
        rig
    }

    pub fn set(&mut self, change: impl FnOnce(&mut Settings)) -> &mut Self {
        change(&mut self.settings);
        self.engine.configure(&self.settings);
        self
    }

    pub fn send(&mut self, bytes: [u8; 3]) -> &mut Self {
        self.engine.send(bytes);
        self
    }

    pub fn program(&mut self, program: u8) -> &mut Self {
        self.send([0xC0, program, 0])
    }

    pub fn press(&mut self, key: u8) -> &mut Self {
        self.send([0x90, key, 100])
    }

    pub fn lift(&mut self, key: u8) -> &mut Self {
        self.send([0x80, key, 0])
    }

    /// A drum note of no length.
    pub fn hit(&mut self, key: u8, velocity: u8) -> &mut Self {
        self.send([0x90 | DRUMS, key, velocity]).send([0x80 | DRUMS, key, 0])
    }

    pub fn control(&mut self, controller: u8, value: u8) -> &mut Self {
        self.send([0xB0, controller, value])
    }

    pub fn rpn(&mut self, number: u8, value: u8) -> &mut Self {
        self.control(101, 0).control(100, number).control(6, value)
    }

    pub fn sysex(&mut self, bytes: &[u8]) -> &mut Self {
        self.engine.send_sysex(bytes);
        self
    }

    /// `key` is `None` where the host names the note by its id alone.
    pub fn note(&mut self, id: i32, key: Option<u8>, action: NoteAction) -> &mut Self {
        self.engine.send_note(NoteAddress { channel: key.map(|_| 0), key, id: Some(id) }, action);
        self
    }

    pub fn wait(&mut self, seconds: f64) -> &mut Self {
        self.hear(seconds);
        self
    }

    pub fn hear(&mut self, seconds: f64) -> Audio {
        let [mut left, mut right] =
            [(); 2].map(|()| vec![0.0; (seconds * f64::from(RATE_HZ)) as usize]);
        self.engine.render(&mut left, &mut right);
        Audio { rate_hz: RATE_HZ, frames: left.into_iter().zip(right).map(Into::into).collect() }
    }

    /// Whether each key is sounding, a moment from now.
    pub fn holds<const N: usize>(&mut self, keys: [u8; N]) -> [bool; N] {
        let audio = self.wait(0.6).hear(0.2);
        keys.map(|key| audio.key_db(key.into()) > -48.0)
    }

    /// The pitch in each of so many stretches of 20 ms.
    pub fn track(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.hear(0.02).key()).collect()
    }

    /// How much a gesture adds above 3 kHz in its worst 10 ms, against the note before it.
    pub fn splatter_db(&mut self, gesture: impl FnOnce(&mut Self)) -> f64 {
        let treble = |audio: &Audio| {
            let stretches = (0..18)
                .map(|step| audio.between(0.005 * f64::from(step), 0.005 * f64::from(step + 2)));
            stretches
                .map(|stretch| 10f64.powf(stretch.band_db(3000.0..24_000.0) / 10.0))
                .fold(0.0, f64::max)
        };
        let before = self.hear(0.1);
        let mut around = self.hear(0.01);
        gesture(self);
        around.frames.extend(self.hear(0.09).frames);
        10.0 * (treble(&around) - treble(&before)).max(1e-14).log10() - before.level_db()
    }
}
