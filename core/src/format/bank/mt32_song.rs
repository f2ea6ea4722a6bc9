//! A MIDI file that programs an MT-32 as it goes, as one bank and a file that needs no SysEx.
//!
//! The module cannot take SysEx on the audio thread. So every tone that a note is played with is
//! given a program of the bank: its own where that is still free, and otherwise a spare one. Rhythm
//! keys are treated alike. A seek then needs only the programs that it chases anyway.

use std::ops::Range;

use super::mt32_memory::{DataSet, SYSTEM, Written, timbre_address};
use super::mt32_parts::{Parts, Timbre, Tone};
use super::mt32_translation::{FIRST_RHYTHM_KEY, RHYTHM_KEYS};
use crate::model::bank::midi::{MidiBank, Mt32System};
use crate::model::message::cc;
use crate::model::score::{Event, Score, Timeline};
use crate::model::{Action, Bank, DRUM_CHANNEL, Generation, Message, PARTS, Sound, System};

const REVERB: u32 = SYSTEM + 1;
const MASTER_VOLUME: u32 = SYSTEM + 22;
const FIRST_REVERB: [u8; 3] = [0, 5, 3];
const MOST_REVERBS: usize = 11;
const DRUM_KEYS: Range<u8> = FIRST_RHYTHM_KEY as u8..109;
/// In a rhythm key, a timbre that has not been written.
const UNSET: u8 = 0xFF;

pub struct Song {
    pub bank: Bank,
    pub timeline: Timeline,
    /// False if the module has no room for all its tones at once.
    pub is_whole: bool,
}

/// Things that each have a number of their own, though several may have the same.
struct Versions<T>(Vec<(u8, T)>);

impl<T: Clone + PartialEq> Versions<T> {
    /// No more could ever be given a number.
    const MOST: usize = 256;

    fn index_of(&mut self, own: u8, thing: &T) -> usize {
        let known = self.0.iter().position(|(number, known)| *number == own && known == thing);
        if known.is_none() && self.0.len() < Self::MOST {
            self.0.push((own, thing.clone()));
        }
        known.unwrap_or(self.0.len() - 1)
    }

    /// The first with each number keeps it, and the others take those that none has.
    fn numbers(&self, all: Range<u8>) -> Vec<Option<u8>> {
        let is_among = |things: &[(u8, T)], number| things.iter().any(|thing| thing.0 == number);
        let mut spare = all.filter(|&number| !is_among(&self.0, number));
        let number = |(index, &(own, _)): (usize, &(u8, T))| {
            if is_among(&self.0[..index], own) { spare.next() } else { Some(own) }
        };
        self.0.iter().enumerate().map(number).collect()
    }
}

/// A rhythm key's timbre, level, pan and reverb switch; and that timbre, if it is in memory.
type Drum = ([u8; 4], Option<Timbre>);

fn drum_address(key: u8) -> u32 {
    RHYTHM_KEYS + 4 * u32::from(key - DRUM_KEYS.start)
}

fn drum_of(key: u8, memory: &Written) -> Drum {
    let setup = memory.read(drum_address(key), [UNSET, 100, 7, 1]);
    (setup, (setup[0] < 64).then(|| memory.read(timbre_address(setup[0]), [0; _])))
}

/// What playing the file through has found.
struct Hearing {
    parts: Parts,
    /// The memory as the first note found it.
    opening: Option<Written>,
    tones: Versions<Tone>,
    drums: Versions<Drum>,
    reverbs: Vec<[u8; 3]>,
    /// Each note-on has the index of its tone or its drum.
    events: Vec<(Event, Option<usize>)>,
}

impl Hearing {
    fn play(&mut self, event: Event) {
        let Message { channel, action } = event.message;
        let mut version = None;
        match action {
            Action::Program(program) | Action::Control(cc::PROGRAM, program) => {
                self.parts.select(channel, program)
            }
            Action::NoteOn(key, _) => {
                self.opening.get_or_insert_with(|| self.parts.memory.clone());
                if channel != DRUM_CHANNEL {
                    let program = self.parts.programs[usize::from(channel)];
                    version = Some(self.tones.index_of(program, self.parts.tone(channel)));
                } else if DRUM_KEYS.contains(&key) {
                    version = Some(self.drums.index_of(key, &drum_of(key, &self.parts.memory)));
                }
            }
            _ => {}
        }
        self.events.push((event, version));
    }

    /// After the first note, the reverb becomes Sierra's controller for it, and the master volume a
    /// share of the first.
    fn obey(&mut self, tick: u64, message: DataSet) {
        let system = |memory: &Written| {
            (memory.read(REVERB, FIRST_REVERB), memory.read(MASTER_VOLUME, [100])[0])
        };
        let (old_reverb, old_volume) = system(&self.parts.memory);
        let mut add = |message| self.events.push((Event { tick, message }, None));
        self.parts.obey(message, &mut add);
        let (reverb, volume) = system(&self.parts.memory);
        let Some((_, first_volume)) = self.opening.as_ref().map(system) else {
            self.reverbs = vec![reverb];
            return;
        };
        if volume != old_volume {
            let share = (127 * u32::from(volume) / u32::from(first_volume.max(1))).min(127);
            add(Action::System(System::MasterVolume(share as u8)).on(0));
        }
        if !self.reverbs.contains(&reverb) && self.reverbs.len() < MOST_REVERBS {
            self.reverbs.push(reverb);
        }
        if let Some(preset) =
            self.reverbs.iter().position(|&known| known == reverb).filter(|_| reverb != old_reverb)
        {
            add(Action::Control(cc::REVERB, preset as u8).on(0));
        }
    }

    /// Gives every tone and drum its place. False if some timbre has none.
    fn store(&self, programs: &[Option<u8>], keys: &[Option<u8>], memory: &mut Written) -> bool {
        let mut timbres = Versions(Vec::new());
        let mut place = |number: u8, timbre: Option<Timbre>| {
            timbre.map(|timbre| timbres.index_of(number % 64, &timbre))
        };
        let of_tones: Vec<_> =
            self.tones.0.iter().map(|(_, tone)| place(tone.patch[1], tone.timbre)).collect();
        let of_drums: Vec<_> =
            self.drums.0.iter().map(|&(_, (setup, timbre))| place(setup[0], timbre)).collect();
        let numbers = timbres.numbers(0..64);

        for (((_, tone), program), timbre) in self.tones.0.iter().zip(programs).zip(of_tones) {
            if let Some((program, number)) =
                program.zip(timbre.map_or(Some(0), |index| numbers[index]))
            {
                tone.store(program, number, memory);
            }
        }
        for ((&(_, (mut setup, _)), key), timbre) in self.drums.0.iter().zip(keys).zip(of_drums) {
            if let Some((index, number)) = timbre.and_then(|index| Some((index, numbers[index]?))) {
                memory.write(timbre_address(number), &timbres.0[index].1);
                setup[0] = number;
            }
            if let Some(key) = key.filter(|_| setup[0] != UNSET) {
                memory.write(drum_address(key), &setup);
            }
        }
        !numbers.contains(&None)
    }

    /// A program change goes before each note that needs one.
    fn rewritten(&self, programs: &[Option<u8>], keys: &[Option<u8>]) -> Vec<Event> {
        let mut sent = [0; PARTS];
        let mut struck: [u8; 128] = std::array::from_fn(|key| key as u8);
        let mut events = Vec::with_capacity(self.events.len());
        for &(Event { tick, message: Message { channel, mut action } }, version) in &self.events {
            let sent = &mut sent[usize::from(channel)];
            match (&mut action, version) {
                (Action::Program(program) | Action::Control(cc::PROGRAM, program), _) => {
                    *sent = *program
                }
                (Action::NoteOn(key, _), Some(drum)) if channel == DRUM_CHANNEL => {
                    let is_known = self.drums.0[drum].1.0[0] != UNSET;
                    struck[usize::from(*key)] = keys[drum].filter(|_| is_known).unwrap_or(*key);
                    *key = struck[usize::from(*key)];
                }
                (Action::NoteOff(key), _) if channel == DRUM_CHANNEL => {
                    *key = struck[usize::from(*key)]
                }
                (_, Some(tone)) => {
                    let program = programs[tone].unwrap_or(self.tones.0[tone].0);
                    if std::mem::replace(sent, program) != program {
                        events.push(Event { tick, message: Action::Program(program).on(channel) });
                    }
                }
                _ => {}
            }
            events.push(Event { tick, message: action.on(channel) });
        }
        events
    }
}

impl Song {
    /// On a module that has `bank` in it. `None` if the sound has no SysEx for one.
    pub fn of(sound: &Sound, bank: &Bank) -> Option<Self> {
        let Score::Midi(file, _) =
            sound.score.as_deref().filter(|_| !sound.mt32_sysex.is_empty())?
        else {
            return None;
        };
        let parts = Parts::new(bank.midi()?, [0; PARTS]);
        let reverbs = vec![parts.memory.read(REVERB, FIRST_REVERB)];
        let mut hearing = Hearing {
            parts,
            opening: None,
            tones: Versions(Vec::new()),
            drums: Versions(Vec::new()),
            reverbs,
            events: Vec::new(),
        };
        let mut sysex = sound.mt32_sysex.iter().peekable();
        for &event in &file.events {
            while let Some((tick, bytes)) = sysex.next_if(|(tick, _)| *tick <= event.tick) {
                hearing.obey(*tick, DataSet::read(bytes)?.ok()?);
            }
            hearing.play(event);
        }

        let programs = hearing.tones.numbers(0..128);
        let keys = hearing.drums.numbers(DRUM_KEYS);
        let mut memory = hearing.opening.take()?;
        let has_timbres = hearing.store(&programs, &keys, &mut memory);
        let timeline =
            Timeline { events: hearing.rewritten(&programs, &keys), end_tick: file.end_tick };
        let [volume] = memory.read(MASTER_VOLUME, [100]);
        let system =
            Mt32System { volume: volume.min(100), default_reverb: 0, reverbs: hearing.reverbs };
        let own = MidiBank { upload: memory.upload(), system: Some(system), ..MidiBank::default() };
        // SCI0's driver leaves the master volume and the controllers as they are.
        let bank =
            Bank { generation: Generation::Sci0, is_built_in: false, ..bank.with_upload(own) };
        Some(Self {
            bank,
            timeline,
            is_whole: has_timbres && !programs.contains(&None) && !keys.contains(&None),
        })
    }
}
