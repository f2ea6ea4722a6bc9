//! The 128 General MIDI programs of the built-in OPL2 bank.

use super::fm_notation::{
    HALF, HOLD, PULSE, QUICKEN, RECTIFIED, SOFTEN, TREMOLO, VIBRATO, add, fm,
};
use crate::model::bank::fm::FmPatch;

/// A string that fades under the key and is damped on release.
const STRUCK: u16 = HOLD | QUICKEN;
/// A sustained tone with a player's vibrato.
const SUNG: u16 = HOLD | VIBRATO;

#[rustfmt::skip]
pub const PROGRAMS: [FmPatch; 128] = [
    // Pianos: the modulator fades first, so the tone darkens as it rings.
    fm(4, (1, 22, 0xF2F4, HOLD | SOFTEN), (1, 0, 0xF1F6, STRUCK)),            // Acoustic Grand
    fm(5, (1, 16, 0xF2F4, HOLD | SOFTEN), (1, 1, 0xF1F6, STRUCK)),            // Bright Piano
    fm(4, (3, 23, 0xF3F4, HOLD | SOFTEN), (1, 3, 0xF1F6, STRUCK)),            // Electric Grand
    fm(5, (1, 17, 0xF3F4, SUNG | SOFTEN), (1, 1, 0xF2F6, STRUCK)),            // Honky-tonk
    fm(2, (1, 17, 0xF344, HOLD | SOFTEN), (1, 2, 0xF2F7, HOLD | TREMOLO)),    // Electric Piano 1
    fm(1, (14, 21, 0xF434, HOLD | SOFTEN), (1, 3, 0xF1F6, STRUCK)),           // Electric Piano 2
    fm(5, (1, 20, 0xF1F3, HOLD | RECTIFIED), (3, 3, 0xF2F7, STRUCK)),         // Harpsichord
    fm(5, (3, 22, 0xF3F6, HOLD | HALF), (1, 0, 0xF2F9, STRUCK | HALF)),       // Clavinet
    // Bars and bells: a high partial that dies much sooner than the fundamental.
    add(0, (4, 9, 0xF4F4, 0), (1, 3, 0xF4F4, 0)),                             // Celesta
    fm(0, (4, 27, 0xF3F3, 0), (1, 2, 0xF4F3, 0)),                             // Glockenspiel
    fm(0, (7, 28, 0xF4F4, 0), (1, 2, 0xF4F4, 0)),                             // Music Box
    add(0, (4, 12, 0xF3F5, HOLD | TREMOLO), (1, 4, 0xF3F5, HOLD | TREMOLO)),  // Vibraphone
    fm(0, (5, 26, 0xF735, HOLD), (1, 0, 0xF5F5, 0)),                          // Marimba
    fm(1, (4, 22, 0xF836, HOLD), (1, 0, 0xF6F6, 0)),                          // Xylophone
    fm(0, (7, 19, 0xF3F2, SOFTEN), (2, 3, 0xF3F3, 0)),                        // Tubular Bells
    fm(4, (2, 17, 0xF4F3, SOFTEN | HALF), (1, 2, 0xF4F4, 0)),                 // Dulcimer
    // Organs are sums of pipes; free reeds are bright and even.
    add(2, (3, 11, 0xF009, HOLD), (1, 4, 0xF009, HOLD | TREMOLO)),            // Drawbar Organ
    add(0, (3, 5, 0xF659, HOLD), (1, 5, 0xF009, HOLD)),                       // Percussive Organ
    add(4, (2, 9, 0xF009, SUNG), (1, 7, 0xF009, HOLD | TREMOLO)),             // Rock Organ
    add(3, (4, 9, 0x8005, HOLD | HALF), (1, 0, 0x7005, HOLD | HALF)),         // Church Organ
    fm(3, (2, 33, 0x7006, HOLD | HALF), (1, 5, 0x6007, HOLD)),                // Reed Organ
    fm(5, (3, 27, 0x8006, SUNG), (1, 0, 0x7008, HOLD | HALF)),                // Accordion
    fm(5, (2, 28, 0x7217, HOLD), (1, 0, 0x6008, HOLD | TREMOLO | HALF)),      // Harmonica
    fm(6, (1, 27, 0x9007, SUNG), (2, 4, 0x8008, HOLD)),                       // Tango Accordion
    // Guitars
    fm(3, (1, 19, 0xF5F5, HOLD | SOFTEN), (1, 0, 0xF2F6, STRUCK)),            // Nylon
    fm(5, (3, 18, 0xF3F4, HOLD | SOFTEN), (1, 3, 0xF2F6, STRUCK)),            // Steel
    fm(2, (1, 26, 0xE425, HOLD | HALF), (1, 0, 0xE2F7, STRUCK)),              // Jazz
    fm(4, (3, 16, 0xF2F5, HOLD | SOFTEN | HALF), (1, 3, 0xF2F7, STRUCK)),     // Clean
    fm(4, (1, 19, 0xF837, HOLD), (1, 0, 0xF6F8, 0)),                          // Muted
    fm(4, (1, 20, 0xF116, HOLD | HALF), (1, 1, 0xF128, HOLD)),                // Overdriven
    fm(4, (1, 13, 0xF016, HOLD | RECTIFIED), (1, 0, 0xF118, HOLD | HALF)),    // Distortion
    fm(1, (1, 34, 0xF315, HOLD), (2, 3, 0xD3F6, HOLD)),                       // Harmonics
    // Basses
    fm(2, (1, 29, 0xE5F6, HOLD), (1, 0, 0xD3F7, HOLD)),                       // Acoustic
    fm(4, (1, 28, 0xF436, HOLD), (1, 0, 0xF2F8, HOLD)),                       // Fingered
    fm(5, (1, 22, 0xF646, HOLD), (1, 0, 0xF3F8, HOLD)),                       // Picked
    fm(3, (1, 28, 0x7326, HOLD), (1, 0, 0xA2F7, HOLD)),                       // Fretless
    fm(4, (5, 22, 0xF766, HOLD), (1, 3, 0xF3F8, HOLD)),                       // Slap 1
    fm(5, (3, 17, 0xF756, HOLD | HALF), (1, 3, 0xF3F8, HOLD)),                // Slap 2
    fm(6, (1, 21, 0xF648, HOLD), (1, 0, 0xF229, HOLD)),                       // Synth Bass 1
    fm(5, (2, 21, 0xF558, HOLD), (1, 3, 0xF339, HOLD)),                       // Synth Bass 2
    // Bowed strings are sawtooths, from heavy feedback at a low level.
    fm(7, (1, 29, 0x9005, SUNG), (1, 0, 0x6007, SUNG)),                       // Violin
    fm(7, (1, 31, 0x8005, SUNG), (1, 0, 0x6006, SUNG)),                       // Viola
    fm(6, (1, 26, 0x8005, SUNG), (1, 1, 0x5006, SUNG)),                       // Cello
    fm(6, (1, 27, 0x7005, HOLD), (1, 1, 0x6006, SUNG)),                       // Contrabass
    fm(6, (1, 25, 0x9006, HOLD | TREMOLO), (1, 2, 0x7006, HOLD | TREMOLO)),   // Tremolo Strings
    fm(4, (1, 21, 0xE735, HOLD), (1, 0, 0xC5F5, 0)),                          // Pizzicato
    fm(2, (2, 28, 0xF524, HOLD), (1, 3, 0xF4F4, 0)),                          // Harp
    fm(6, (1, 21, 0xF734, HOLD), (1, 0, 0xF4F4, 0)),                          // Timpani
    // Ensembles: vibrato on one operator alone makes them beat.
    fm(7, (1, 30, 0x8003, SUNG), (1, 0, 0x5005, HOLD)),                       // Strings 1
    fm(7, (1, 32, 0x5003, SUNG), (1, 1, 0x4004, HOLD)),                       // Strings 2
    fm(6, (1, 26, 0x7003, HOLD), (1, 2, 0x5005, SUNG)),                       // Synth Strings 1
    fm(5, (1, 22, 0x4003, SUNG), (1, 3, 0x4004, SUNG)),                       // Synth Strings 2
    fm(1, (1, 33, 0x7004, SUNG), (2, 4, 0x5005, HOLD | TREMOLO)),             // Choir Aahs
    fm(0, (1, 42, 0x8004, SUNG), (1, 3, 0x7006, SUNG)),                       // Voice Oohs
    fm(2, (3, 42, 0x6004, SUNG), (1, 3, 0x6005, HOLD)),                       // Synth Voice
    fm(6, (0, 16, 0xC5F5, VIBRATO), (1, 0, 0xA5F6, 0)),                       // Orchestra Hit
    // Brass: the brightness arrives just after the note.
    fm(6, (1, 24, 0x7417, HOLD), (1, 2, 0x9008, HOLD)),                       // Trumpet
    fm(5, (1, 26, 0x6317, HOLD), (1, 2, 0x8008, HOLD)),                       // Trombone
    fm(4, (1, 29, 0x7517, HOLD), (1, 0, 0x8008, HOLD)),                       // Tuba
    fm(5, (1, 27, 0x8417, HOLD), (3, 5, 0x8008, HOLD)),                       // Muted Trumpet
    fm(4, (1, 34, 0x6005, HOLD), (1, 2, 0x6006, HOLD)),                       // French Horn
    fm(6, (1, 23, 0x7416, SUNG), (1, 2, 0x8007, HOLD)),                       // Brass Section
    fm(6, (1, 22, 0x8526, HOLD), (1, 2, 0xB007, HOLD)),                       // Synth Brass 1
    fm(5, (1, 24, 0x5425, SUNG), (1, 3, 0x8006, HOLD)),                       // Synth Brass 2
    // Reeds: a cone has every harmonic, a cylinder (ratio 2) only the odd ones.
    fm(4, (1, 31, 0x8007, HOLD | HALF), (1, 3, 0x7008, SUNG)),                // Soprano Sax
    fm(5, (1, 25, 0x8317, HOLD | HALF), (1, 3, 0x7008, SUNG)),                // Alto Sax
    fm(5, (1, 21, 0x8317, HOLD | HALF), (1, 1, 0x7008, SUNG)),                // Tenor Sax
    fm(5, (1, 17, 0x9317, HOLD | HALF), (1, 0, 0x8008, HOLD)),                // Baritone Sax
    fm(1, (1, 32, 0x9007, HOLD), (3, 6, 0x8008, SUNG)),                       // Oboe
    fm(2, (1, 33, 0x8007, HOLD), (2, 5, 0x7008, SUNG)),                       // English Horn
    fm(3, (1, 29, 0x9007, HOLD), (2, 3, 0x8008, HOLD)),                       // Bassoon
    fm(3, (2, 21, 0x8007, HOLD | SOFTEN), (1, 5, 0x7008, HOLD)),              // Clarinet
    // Pipes are nearly sines, with a chiff at the start.
    fm(0, (1, 47, 0x9007, HOLD), (1, 3, 0x8008, SUNG)),                       // Piccolo
    fm(5, (1, 35, 0x9637, HOLD | TREMOLO), (1, 4, 0x6007, SUNG)),             // Flute
    fm(2, (2, 33, 0xB818, HOLD), (1, 6, 0x8009, HOLD)),                       // Recorder
    fm(7, (2, 23, 0xD848, HOLD), (1, 6, 0x7007, HOLD | TREMOLO)),             // Pan Flute
    fm(7, (3, 25, 0x9748, HOLD), (1, 4, 0x6007, HOLD)),                       // Blown Bottle
    fm(7, (1, 19, 0xA676, HOLD), (1, 4, 0x5006, SUNG)),                       // Shakuhachi
    fm(0, (1, 63, 0x8008, HOLD), (1, 3, 0x6007, SUNG)),                       // Whistle
    fm(0, (2, 52, 0x9008, HOLD), (1, 5, 0x8008, HOLD)),                       // Ocarina
    // Leads
    fm(6, (2, 32, 0xF008, HOLD), (1, 7, 0xF009, HOLD)),                       // Square
    add(4, (1, 3, 0xF009, HOLD), (1, 17, 0xF009, SUNG | PULSE)),              // Sawtooth
    add(1, (2, 14, 0x9007, SUNG), (1, 5, 0x8007, HOLD | TREMOLO)),            // Calliope
    fm(7, (1, 12, 0xF978, HOLD), (1, 3, 0xC008, HOLD)),                       // Chiff
    fm(4, (2, 20, 0xF317, HOLD | HALF), (1, 4, 0xF218, HOLD)),                // Charang
    fm(3, (1, 35, 0x9006, HOLD), (2, 4, 0x8007, SUNG)),                       // Voice
    add(4, (3, 7, 0xD007, HOLD), (2, 2, 0xD007, HOLD | HALF)),                // Fifths
    fm(6, (1, 20, 0xF518, HOLD | RECTIFIED), (1, 3, 0xF008, HOLD)),           // Bass and Lead
    // Pads
    add(1, (4, 10, 0xF4F4, 0), (1, 5, 0x5004, SUNG)),                         // New Age
    fm(4, (1, 36, 0x3003, SUNG), (1, 2, 0x4004, HOLD)),                       // Warm
    fm(6, (1, 24, 0xA424, SUNG), (1, 0, 0xA215, HOLD)),                       // Polysynth
    fm(1, (1, 35, 0x4003, HOLD), (2, 4, 0x4004, SUNG)),                       // Choir
    fm(0, (4, 40, 0x3003, HOLD | TREMOLO), (1, 3, 0x4004, HOLD)),             // Bowed
    fm(2, (7, 33, 0x3213, SUNG), (2, 5, 0x4004, HOLD)),                       // Metallic
    add(3, (2, 10, 0x3003, SUNG | TREMOLO), (1, 7, 0x5003, HOLD)),            // Halo
    fm(6, (1, 22, 0x2243, HOLD), (1, 4, 0x5004, HOLD)),                       // Sweep
    // Synthesiser effects
    fm(0, (10, 27, 0xF523, HOLD | TREMOLO), (1, 2, 0xF4F3, VIBRATO)),         // Rain
    add(4, (3, 8, 0x3003, SUNG), (2, 6, 0x4003, HOLD)),                       // Soundtrack
    fm(1, (10, 30, 0xF4F3, 0), (3, 2, 0xF4F3, TREMOLO)),                      // Crystal
    fm(4, (2, 26, 0xF453, SUNG), (1, 2, 0xF324, HOLD)),                       // Atmosphere
    fm(5, (3, 26, 0xF2F2, VIBRATO), (1, 3, 0xF3F3, 0)),                       // Brightness
    fm(3, (0, 24, 0x2132, SUNG | TREMOLO), (1, 4, 0x3003, SUNG)),             // Goblins
    fm(2, (2, 34, 0xA332, HOLD | TREMOLO), (1, 2, 0xA422, HOLD | TREMOLO)),   // Echoes
    fm(4, (5, 25, 0x4333, SUNG | RECTIFIED), (1, 4, 0x9214, HOLD)),           // Sci-fi
    // From around the world
    fm(4, (1, 18, 0x62F2, PULSE), (3, 3, 0xF3F4, 0)),                         // Sitar
    fm(3, (3, 12, 0xF5F5, SOFTEN | PULSE), (1, 1, 0xF5F5, 0)),                // Banjo
    fm(5, (3, 20, 0xF735, HOLD), (1, 0, 0xF5F5, 0)),                          // Shamisen
    fm(3, (3, 22, 0xF634, HOLD), (1, 2, 0xF4F5, 0)),                          // Koto
    fm(0, (6, 24, 0xF845, HOLD), (1, 0, 0xE5F5, 0)),                          // Kalimba
    fm(5, (2, 19, 0xA009, HOLD | HALF), (1, 5, 0x8009, HOLD)),                // Bagpipe
    fm(7, (1, 28, 0xB006, HOLD), (1, 0, 0x8008, SUNG)),                       // Fiddle
    fm(3, (1, 24, 0x9008, HOLD), (4, 5, 0x8008, SUNG)),                       // Shanai
    // Percussion
    fm(0, (9, 27, 0xF4F4, 0), (3, 0, 0xF5F4, 0)),                             // Tinkle Bell
    fm(2, (4, 25, 0xF626, HOLD), (1, 0, 0xF6F6, 0)),                          // Agogo
    fm(1, (1, 25, 0x9414, HOLD | VIBRATO), (2, 0, 0xD5F5, 0)),                // Steel Drums
    fm(2, (6, 22, 0xFA38, HOLD), (1, 0, 0xF7F7, 0)),                          // Woodblock
    fm(7, (1, 17, 0xF855, HOLD), (1, 0, 0xF5F5, 0)),                          // Taiko
    fm(6, (1, 18, 0xF946, HOLD), (1, 0, 0xF6F6, 0)),                          // Melodic Tom
    fm(0, (2, 16, 0xF746, HOLD), (1, 0, 0xF6F6, 0)),                          // Synth Drum
    fm(7, (15, 0, 0xF000, HOLD), (12, 0, 0x2AFA, 0)),                         // Reverse Cymbal
    // Sound effects: full feedback at full level is white noise.
    fm(6, (6, 14, 0x88F8, VIBRATO), (3, 0, 0x88F8, 0)),                       // Fret Noise
    fm(7, (4, 12, 0xF000, HOLD), (1, 0, 0x67F7, 0)),                          // Breath Noise
    fm(7, (12, 0, 0xF000, HOLD), (0, 0, 0x23F3, 0)),                          // Seashore
    fm(0, (0, 30, 0x76F7, VIBRATO), (6, 0, 0x86F7, VIBRATO | TREMOLO)),       // Bird Tweet
    fm(0, (5, 30, 0xF008, HOLD | TREMOLO), (4, 0, 0xF008, SUNG | PULSE)),     // Telephone Ring
    fm(7, (0, 8, 0xF000, HOLD | PULSE), (0, 0, 0x4005, HOLD | TREMOLO | PULSE)), // Helicopter
    fm(7, (9, 0, 0xF000, HOLD), (3, 4, 0x4005, HOLD | TREMOLO)),              // Applause
    fm(7, (3, 0, 0xF3F3, 0), (0, 0, 0xF6F6, 0)),                              // Gunshot
];
