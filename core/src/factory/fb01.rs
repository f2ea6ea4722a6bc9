//! The built-in FB-01 bank: General MIDI's programs and its kit.

use std::sync::Arc;

use super::drums;
use super::fb01_notation::{CHAIN, Design, op, voice};
use super::fb01_voices::*;
use crate::error::Result;
use crate::format::bank::{annex, fb01};
use crate::model::bank::fb01::{DRUM_KEYS, Fb01Bank, Fb01Voice};
use crate::model::bank::{Instruments, gm_names};

#[rustfmt::skip]
fn programs() -> [Design; 128] {
    [
        piano(),                                                                // Acoustic Grand Piano
        piano().brighter(5),                                                    // Bright Piano
        piano().brighter(8),                                                    // Electric Grand
        piano().brighter(3).vibrato(3),                                         // Honky-tonk Piano
        tine().tremolo(1),                                                      // Electric Piano 1
        tine().brighter(7),                                                     // Electric Piano 2
        harpsichord(),                                                          // Harpsichord
        clavinet(),                                                             // Clavinet
        bar().brighter(-4).shorter(1),                                          // Celesta
        chime(),                                                                // Glockenspiel
        chime().brighter(4).shorter(1),                                         // Music Box
        bar().shorter(-2).tremolo(1),                                           // Vibraphone
        bar().brighter(8).shorter(4),                                           // Marimba
        bar().brighter(16).shorter(6),                                          // Xylophone
        bell(),                                                                 // Tubular Bells
        harp().brighter(12),                                                    // Dulcimer
        drawbars(),                                                             // Drawbar Organ
        keyed_organ(),                                                          // Percussive Organ
        keyed_organ().brighter(14).tremolo(1),                                  // Rock Organ
        pipes(),                                                                // Church Organ
        free_reed().brighter(-6),                                               // Reed Organ
        free_reed(),                                                            // Accordion
        free_reed().brighter(2).vibrato(3),                                     // Harmonica
        free_reed().brighter(5),                                                // Tango Accordion
        guitar().brighter(-2),                                                  // Nylon Guitar
        guitar().brighter(6),                                                   // Steel Guitar
        guitar().brighter(-5),                                                  // Jazz Guitar
        guitar().brighter(3).shorter(-1),                                       // Clean Guitar
        guitar().shorter(7),                                                    // Muted Guitar
        fuzz().brighter(-5),                                                    // Overdriven Guitar
        fuzz().brighter(-1),                                                    // Distortion Guitar
        chime().brighter(-8),                                                   // Guitar Harmonics
        bass().brighter(-4).shorter(1),                                         // Acoustic Bass
        bass(),                                                                 // Fingered Bass
        bass().brighter(6),                                                     // Picked Bass
        bass().brighter(-1).softer_attack(12).vibrato(2),                       // Fretless Bass
        slap(),                                                                 // Slap Bass 1
        slap().brighter(5),                                                     // Slap Bass 2
        synth_bass(),                                                           // Synth Bass 1
        synth_bass().brighter(4).shorter(3),                                    // Synth Bass 2
        bowed().vibrato(3),                                                     // Violin
        bowed().brighter(-2).vibrato(3),                                        // Viola
        bowed().brighter(-3).vibrato(2),                                        // Cello
        bowed().brighter(-5),                                                   // Contrabass
        ensemble().tremolo(2),                                                  // Tremolo Strings
        harp().shorter(5),                                                      // Pizzicato Strings
        harp(),                                                                 // Orchestral Harp
        kettle(),                                                               // Timpani
        ensemble().vibrato(2),                                                  // String Ensemble 1
        ensemble().brighter(-2).softer_attack(2).vibrato(2),                    // String Ensemble 2
        ensemble().brighter(2),                                                 // Synth Strings 1
        ensemble().brighter(-4).longer_release(1),                              // Synth Strings 2
        choir().vibrato(3),                                                     // Choir Aahs
        choir().brighter(-8).vibrato(2),                                        // Voice Oohs
        choir().brighter(5),                                                    // Synth Voice
        stab(),                                                                 // Orchestra Hit
        brass().brighter(1),                                                    // Trumpet
        brass().brighter(-1).softer_attack(1),                                  // Trombone
        brass().brighter(-4),                                                   // Tuba
        double_reed().brighter(6),                                              // Muted Trumpet
        brass().brighter(-6).softer_attack(3),                                  // French Horn
        section(),                                                              // Brass Section
        section().brighter(2).softer_attack(-5),                                // Synth Brass 1
        section().brighter(-3),                                                 // Synth Brass 2
        saxophone().brighter(-3).vibrato(2),                                    // Soprano Sax
        saxophone().vibrato(2),                                                 // Alto Sax
        saxophone().brighter(2),                                                // Tenor Sax
        saxophone().brighter(4),                                                // Baritone Sax
        double_reed().vibrato(2),                                               // Oboe
        double_reed().brighter(-3),                                             // English Horn
        double_reed().brighter(2).softer_attack(1),                             // Bassoon
        clarinet(),                                                             // Clarinet
        flute().brighter(-4).softer_attack(-2),                                 // Piccolo
        flute().vibrato(3),                                                     // Flute
        clarinet().brighter(-9),                                                // Recorder
        flute().brighter(-8).tremolo(1),                                        // Pan Flute
        clarinet().brighter(-14).softer_attack(4),                              // Blown Bottle
        flute().brighter(5).vibrato(4),                                         // Shakuhachi
        clarinet().brighter(-30).vibrato(4),                                    // Whistle
        clarinet().brighter(-20),                                               // Ocarina
        square(),                                                               // Square Lead
        saw(),                                                                  // Sawtooth Lead
        flute().brighter(9).softer_attack(-4),                                  // Calliope Lead
        saw().brighter(-5).softer_attack(8),                                    // Chiff Lead
        fuzz().brighter(-2).vibrato(2),                                         // Charang Lead
        choir().brighter(8).softer_attack(-6),                                  // Voice Lead
        fifths(),                                                               // Fifths Lead
        saw().brighter(3),                                                      // Bass and Lead
        glass_pad(),                                                            // New Age Pad
        warm_pad(),                                                             // Warm Pad
        section().brighter(-2).longer_release(2),                               // Polysynth Pad
        choir().brighter(-2).softer_attack(2).longer_release(1),                // Choir Pad
        glass_pad().brighter(-3).softer_attack(14),                             // Bowed Pad
        glass_pad().brighter(8).softer_attack(12),                              // Metallic Pad
        warm_pad().brighter(6).vibrato(2),                                      // Halo Pad
        sweep(),                                                                // Sweep Pad
        glass_pad().brighter(5).tremolo(2),                                     // Rain
        sweep().brighter(-6),                                                   // Soundtrack
        bell().brighter(-5).shorter(-1),                                        // Crystal
        glass_pad().brighter(-6),                                               // Atmosphere
        glass_pad().brighter(10),                                               // Brightness
        sweep().brighter(6).vibrato(4),                                         // Goblins
        warm_pad().brighter(3).tremolo(2),                                      // Echoes
        sweep().brighter(10),                                                   // Sci-fi
        sitar(),                                                                // Sitar
        guitar().brighter(10).shorter(4),                                       // Banjo
        sitar().brighter(-4).shorter(5),                                        // Shamisen
        harp().brighter(7),                                                     // Koto
        bar().brighter(12).shorter(3),                                          // Kalimba
        free_reed().brighter(7),                                                // Bagpipe
        bowed().brighter(1).softer_attack(-3).vibrato(2),                       // Fiddle
        double_reed().brighter(9),                                              // Shanai
        chime().brighter(8).shorter(2),                                         // Tinkle Bell
        cowbell(),                                                              // Agogo
        bell().brighter(-7).shorter(5),                                         // Steel Drums
        block(),                                                                // Woodblock
        kettle().brighter(2).shorter(3),                                        // Taiko Drum
        tom(),                                                                  // Melodic Tom
        tom().brighter(10),                                                     // Synth Drum
        wind().softer_attack(3),                                                // Reverse Cymbal
        wind().softer_attack(-14),                                              // Fret Noise
        wind().brighter(-4).softer_attack(-6),                                  // Breath Noise
        wind().softer_attack(2).longer_release(1),                              // Seashore
        clarinet().brighter(-24).louder(-10).vibrato(7),                         // Bird Tweet
        square().tremolo(3),                                                    // Telephone Ring
        wind().brighter(4).tremolo(3),                                          // Helicopter
        wind().brighter(8),                                                     // Applause
        snare().shorter(-2),                                                    // Gunshot
    ]
}

/// In the order of [`drums::DRUMS`], each with the key that it is played at.
fn kit() -> [(Design, u8); 10] {
    [
        (kick(), 33),
        (snare(), 55),
        (cymbal().shorter(9), 79),
        (cymbal().shorter(3), 79),
        (tom(), 47),
        (cymbal().louder(2), 72),
        (cymbal().brighter(-12), 76),
        (snare().softer_attack(8).shorter(1), 67),
        (block(), 79),
        (cowbell(), 73),
    ]
}

pub fn design() -> Vec<u8> {
    let named = |(program, Design(mut voice))| {
        voice.set_name(gm_names::name(program));
        voice
    };
    let voices: Vec<Fb01Voice> = (0..).zip(programs()).map(named).collect();
    let kit = kit();
    let drum = |(index, semitones): (usize, i32)| {
        (kit[index].0.0, kit[index].1.saturating_add_signed(semitones as i8))
    };
    let drums: Vec<_> = DRUM_KEYS.filter_map(drums::for_key).map(drum).collect();
    fb01::write(&voices, &drums)
}

/// It has no upload, so that a real unit keeps its owner's voices.
pub fn bank(design: &[u8]) -> Result<Instruments> {
    let (body, annex) = annex::split(design);
    Ok(Instruments::Fb01(Arc::new(Fb01Bank { midi: Arc::default(), ..fb01::read(body, annex)? })))
}

/// Where a preset's own voice begins: a steady carrier, with the other operators turned down.
pub fn sine_bank() -> Instruments {
    let [quiet, loud] = [127, 0].map(|level| op(1, level, [31, 0, 0, 0, 8]));
    let voices = vec![voice(CHAIN, 0, [quiet, quiet, quiet, loud]).0; 128];
    Instruments::Fb01(Arc::new(Fb01Bank { voices, drums: Vec::new(), midi: Arc::default() }))
}
