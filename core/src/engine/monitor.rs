//! A window on a running engine. It is all atomics, so neither side ever waits for the other.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI8, AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

use atomic_float::{AtomicF32, AtomicF64};

use crate::driver::Status;
use crate::dsp::{MAX_VOICES, Mixer, peak};
use crate::model::Preset;
use crate::model::modulation::Source;
use crate::set::KeySet;

const SCOPE_SAMPLES: usize = 1024;
const SCOPE_RATE_HZ: u32 = 22_050;
const NO_PART: u8 = 0xFF;

/// One hardware voice, as it is now.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VoiceView {
    /// The part that last played on it.
    pub part: Option<u8>,
    /// Its latest note.
    pub key: u8,
    /// Whether that note's key is still down.
    pub keyed: bool,
    /// About the last 45 ms of its output, from −1 to 1, the oldest first.
    pub scope: Vec<f32>,
}

/// One machine's voices. The audio thread writes them, and the editor reads.
pub struct VoiceBoard {
    count: AtomicUsize,
    /// In use, part, key and keyed, a byte each.
    voices: [AtomicU32; MAX_VOICES],
    scopes: Vec<[AtomicI8; SCOPE_SAMPLES]>,
    head: AtomicUsize,
    awake: AtomicBool,
    dropped_notes: AtomicU32,
}

impl Default for VoiceBoard {
    fn default() -> Self {
        Self {
            count: 0.into(),
            voices: std::array::from_fn(|_| 0.into()),
            scopes: (0..MAX_VOICES).map(|_| std::array::from_fn(|_| 0.into())).collect(),
            head: 0.into(),
            awake: false.into(),
            dropped_notes: 0.into(),
        }
    }
}

impl VoiceBoard {
    /// `mixer` is `None` for a sleeping machine.
    pub(super) fn publish(
        &self,
        status: Status,
        mut mixer: Option<&mut Mixer>,
        frames: Range<u64>,
        rate_hz: u32,
    ) {
        let stride = u64::from((rate_hz / SCOPE_RATE_HZ).max(1));
        let first = frames.start.div_ceil(stride);
        let end = frames.end.div_ceil(stride);
        for (index, voice) in status.voices.iter().enumerate() {
            let keyed = voice.is_keyed() && mixer.is_some();
            self.voices[index].store(
                u32::from_le_bytes([
                    voice.in_use.into(),
                    voice.channel.unwrap_or(NO_PART),
                    voice.key,
                    keyed.into(),
                ]),
                Relaxed,
            );
            if let Some(mixer) = &mut mixer {
                let drawn = mixer.read_scope(index, (frames.end - frames.start) as usize);
                for at in first..end {
                    self.scopes[index][at as usize % SCOPE_SAMPLES]
                        .store(drawn[(at * stride - frames.start) as usize], Relaxed);
                }
            }
        }
        self.count.store(status.voices.len(), Relaxed);
        self.head.store(end as usize % SCOPE_SAMPLES, Relaxed);
        self.awake.store(mixer.is_some(), Relaxed);
        self.dropped_notes.store(status.dropped_notes, Relaxed);
    }

    fn views(&self) -> Vec<VoiceView> {
        let head = self.head.load(Relaxed);
        let gain = f32::from(self.awake.load(Relaxed)) / 128.0;
        let view = |(voice, scope): (&AtomicU32, &[AtomicI8; SCOPE_SAMPLES])| {
            let [in_use, part, key, keyed] = voice.load(Relaxed).to_le_bytes();
            let scope = (head..head + SCOPE_SAMPLES)
                .map(|at| f32::from(scope[at % SCOPE_SAMPLES].load(Relaxed)) * gain);
            (in_use != 0).then(|| VoiceView {
                part: (part != NO_PART).then_some(part),
                key,
                keyed: keyed != 0,
                scope: scope.collect(),
            })
        };
        self.voices
            .iter()
            .zip(&self.scopes)
            .take(self.count.load(Relaxed))
            .filter_map(view)
            .collect()
    }
}

pub type LayerBoards = [VoiceBoard; Preset::MOST_LAYERS];

/// Where a player shows its voices. The default is nowhere.
#[derive(Clone, Copy, Default)]
pub struct Boards<'a> {
    pub machine: Option<&'a VoiceBoard>,
    /// With the part whose layers are watched.
    pub layers: Option<(u8, &'a LayerBoards)>,
}

/// What an [`Engine`](crate::Engine) is doing, readable from any thread.
pub struct Monitor {
    watched: AtomicBool,
    watched_part: AtomicU8,
    keyboard: VoiceBoard,
    clip: VoiceBoard,
    /// For live MIDI, and for the clip.
    layers: [LayerBoards; 2],
    peaks: [AtomicF32; 2],
    /// These two are not a number while there is no clip, or no upload.
    clip_seconds: AtomicF64,
    upload_share: AtomicF32,
    /// The low half of the set, and the high.
    keys_down: [AtomicU64; 2],
    last_controller: AtomicU8,
}

const NO_CONTROLLER: u8 = u8::MAX;

impl Default for Monitor {
    fn default() -> Self {
        Self {
            watched: false.into(),
            keyboard: VoiceBoard::default(),
            clip: VoiceBoard::default(),
            watched_part: 0.into(),
            layers: Default::default(),
            peaks: Default::default(),
            clip_seconds: f64::NAN.into(),
            upload_share: f32::NAN.into(),
            keys_down: Default::default(),
            last_controller: NO_CONTROLLER.into(),
        }
    }
}

impl Monitor {
    /// An engine spends nothing on a monitor that is not being watched.
    pub fn set_watched(&self, watched: bool) {
        self.watched.store(watched, Relaxed);
    }

    /// Chooses the part whose layers are shown. This is for Halfdome's own front ends, and is not
    /// stable.
    #[doc(hidden)]
    pub fn watch_part(&self, part: u8) {
        if self.watched_part.swap(part, Relaxed) != part {
            for board in self.layers.iter().flatten() {
                board.count.store(0, Relaxed);
            }
        }
    }

    /// The voices of one of that part's layers: the clip's if they are sounding, or else the live
    /// ones. This is for Halfdome's own front ends, and is not stable.
    #[doc(hidden)]
    pub fn layer_voices(&self, layer: usize) -> Vec<VoiceView> {
        let [live, of_clip] = self.layers.each_ref().map(|boards| &boards[layer % boards.len()]);
        let is_clips = self.clip_seconds().is_some() && of_clip.awake.load(Relaxed);
        let mut voices = if is_clips { of_clip.views() } else { live.views() };
        for voice in &mut voices {
            voice.part = voice.part.map(|_| self.watched_part.load(Relaxed));
        }
        voices
    }

    /// The controller that last moved, if one has since the last call. This is for Halfdome's own
    /// front ends, and is not stable.
    #[doc(hidden)]
    pub fn take_controller(&self) -> Option<u8> {
        Some(self.last_controller.swap(NO_CONTROLLER, Relaxed))
            .filter(|number| Source::CONTROLLERS.contains(number))
    }

    pub(super) fn hear(&self, [status, number, _]: [u8; 3]) {
        const CONTROL_CHANGE: u8 = 0xB0;
        if status & 0xF0 == CONTROL_CHANGE {
            self.last_controller.store(number, Relaxed);
        }
    }

    /// For live MIDI, and for the clip.
    pub(super) fn boards(&self) -> [Boards<'_>; 2] {
        let part = self.watched_part.load(Relaxed);
        let [live_layers, clip_layers] = &self.layers;
        [(&self.keyboard, live_layers), (&self.clip, clip_layers)].map(|(machine, layers)| Boards {
            machine: Some(machine),
            layers: Some((part, layers)),
        })
    }

    pub(super) fn is_watched(&self) -> bool {
        self.watched.load(Relaxed)
    }

    pub(super) fn publish(
        &self,
        mix: [&[f32]; 2],
        clip_seconds: Option<f64>,
        keys_down: KeySet,
        upload: Option<f32>,
    ) {
        for (highest, side) in self.peaks.iter().zip(mix) {
            highest.fetch_max(peak(side), Relaxed);
        }
        self.clip_seconds.store(clip_seconds.unwrap_or(f64::NAN), Relaxed);
        self.upload_share.store(upload.unwrap_or(f32::NAN), Relaxed);
        self.keys_down[0].store(keys_down.bits() as u64, Relaxed);
        self.keys_down[1].store((keys_down.bits() >> 64) as u64, Relaxed);
    }

    /// The voices of the machine that plays live MIDI.
    pub fn live_voices(&self) -> Vec<VoiceView> {
        self.keyboard.views()
    }

    /// The voices of the machine that plays the clip, while it does.
    pub fn clip_voices(&self) -> Vec<VoiceView> {
        if self.clip_seconds().is_some() { self.clip.views() } else { Vec::new() }
    }

    /// Notes that found no voice since the drivers last started.
    pub fn dropped_notes(&self) -> u32 {
        let of_clip =
            if self.clip_seconds().is_some() { self.clip.dropped_notes.load(Relaxed) } else { 0 };
        self.keyboard.dropped_notes.load(Relaxed).saturating_add(of_clip)
    }

    /// The highest left and right levels since this was last called.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed))
    }

    /// True while any sound is being made, or a key is down.
    pub fn is_busy(&self) -> bool {
        let peaks = self.peaks.iter().any(|peak| peak.load(Relaxed) != 0.0);
        let keys = self.keys_down.iter().any(|keys| keys.load(Relaxed) != 0);
        peaks || keys || self.clip_seconds().is_some() || self.upload_progress().is_some()
    }

    /// Where in its pass the clip is, while it plays.
    pub fn clip_seconds(&self) -> Option<f64> {
        Some(self.clip_seconds.load(Relaxed)).filter(|seconds| !seconds.is_nan())
    }

    /// How far an upload has got, from 0 to 1, while there is one.
    pub fn upload_progress(&self) -> Option<f32> {
        Some(self.upload_share.load(Relaxed)).filter(|share| !share.is_nan())
    }

    /// Whether live MIDI holds a key down, on any channel.
    pub fn is_key_down(&self, key: u8) -> bool {
        self.keys_down[usize::from(key / 64 % 2)].load(Relaxed) >> (key % 64) & 1 != 0
    }
}
