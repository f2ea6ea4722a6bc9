//! The 128 General MIDI programs of the built-in Amiga, Macintosh, IIgs and Tandy banks.

use super::timbre::Timbre;
use super::timbre::life::{SECTION, TREMOLO, VIBRATO};

#[rustfmt::skip]
pub fn timbres() -> [Timbre; 128] {
    let slope = Timbre::slope;
    let string = Timbre::string;
    let partials = Timbre::partials;
    let noise = Timbre::noise;
    [
        // Pianos: a hammer an eighth of the way along, and a tone that darkens as it rings.
        string(0.125, 12.0).cut(9.0).onset(4, 0.22, 8).fades(7.0, 0.18),                             // Acoustic Grand
        string(0.115, 9.5).formant(2400.0, 4).onset(4, 0.22, 10).fades(6.0, 0.18),                   // Bright Piano
        string(0.16, 9.0).hollow(5.0).cut(11.0).onset(3, 0.18, 5).fades(5.0, 0.16),                  // Electric Grand
        string(0.1, 10.0).formant(1400.0, 5).onset(4, 0.15, 14).fades(4.0, 0.16).with(SECTION),      // Honky-tonk
        partials(&[(1, 0), (2, 11), (3, 19), (4, 30), (7, 34)]).onset(6, 0.22, 0).fades(6.0, 0.2),   // Electric Piano 1
        partials(&[(1, 0), (2, 15), (4, 24), (13, 33), (15, 35)]).onset(5, 0.2, 0).fades(5.5, 0.25), // Electric Piano 2
        string(0.08, 6.5).onset(2, 0.1, 12).fades(3.6, 0.16),                                        // Harpsichord
        string(0.06, 7.0).hollow(7.0).formant(1800.0, 7).onset(3, 0.08, 6).fades(2.6, 0.12),         // Clavinet
        // Bars and bells: a few high partials that die much sooner than the fundamental.
        partials(&[(1, 0), (2, 20), (4, 19), (8, 34)]).onset(5, 0.15, 4).fades(2.2, 0.6),            // Celesta
        partials(&[(1, 0), (3, 10), (5, 13), (9, 18), (13, 27)]).onset(4, 0.2, 6).fades(2.8, 1.2),   // Glockenspiel
        partials(&[(1, 0), (2, 24), (6, 15), (17, 28)]).onset(4, 0.12, 10).fades(2.0, 0.9),          // Music Box
        partials(&[(1, 0), (4, 15), (10, 30)]).onset(4, 0.22, 0).fades(5.0, 0.4).with(TREMOLO),      // Vibraphone
        partials(&[(1, 0), (4, 22), (10, 42)]).onset(8, 0.07, 8).fades(0.9, 0.5),                    // Marimba
        partials(&[(1, 0), (3, 8), (6, 17), (10, 26)]).onset(6, 0.05, 20).fades(0.5, 0.4),           // Xylophone
        partials(&[(1, 6), (2, 0), (3, 3), (4, 5), (7, 10), (11, 17)]).onset(3, 0.2, 8).fades(6.0, 2.0).with(SECTION), // Tubular Bells
        string(0.09, 8.0).formant(900.0, 5).onset(3, 0.12, 12).fades(2.8, 1.0).with(SECTION),        // Dulcimer
        // Organs are sums of pipes; free reeds are bright and even.
        partials(&[(1, 0), (2, 2), (3, 3), (4, 9), (8, 16)]).onset(2, 0.02, 10).holds(0.0, 1, 0.1, 0.05), // Drawbar Organ
        partials(&[(1, 0), (2, 5), (3, 8)]).onset(8, 0.2, 8).holds(0.0, 4, 0.25, 0.05),              // Percussive Organ
        partials(&[(1, 0), (2, 1), (3, 2), (4, 5), (6, 7), (8, 10), (12, 18)]).holds(0.0, 1, 0.1, 0.06).with(TREMOLO), // Rock Organ
        partials(&[(1, 0), (2, 2), (3, 9), (4, 4), (6, 11), (8, 7), (12, 15), (16, 13)]).onset(-3, 0.1, 6).holds(0.06, 1, 0.2, 0.5), // Church Organ
        slope(7.0).hollow(8.0).formant(1100.0, 5).onset(-3, 0.1, 0).holds(0.08, 1, 0.2, 0.15),       // Reed Organ
        string(0.28, 5.0).cut(14.0).onset(-2, 0.06, 0).holds(0.04, 2, 0.2, 0.1).with(SECTION),       // Accordion
        slope(6.0).formant(1900.0, 10).cut(12.0).onset(-4, 0.1, 6).holds(0.05, 3, 0.3, 0.1).with(VIBRATO), // Harmonica
        string(0.21, 4.5).formant(700.0, 5).onset(-1, 0.04, 0).holds(0.02, 3, 0.15, 0.08),           // Tango Accordion
        // Guitars: where the string is plucked, and what the body or the pickup favours.
        string(0.2, 13.0).formant(200.0, 4).onset(5, 0.14, 6).fades(3.4, 0.25),                      // Nylon
        string(0.13, 8.5).formant(2800.0, 5).onset(3, 0.18, 12).fades(4.4, 0.25),                    // Steel
        string(0.27, 11.0).cut(5.0).onset(4, 0.1, 3).fades(3.8, 0.16),                               // Jazz
        string(0.11, 8.0).formant(2000.0, 8).cut(12.0).onset(2, 0.14, 5).fades(5.2, 0.16),           // Clean
        string(0.15, 12.0).formant(900.0, 5).onset(6, 0.05, 14).fades(0.55, 0.1),                    // Muted
        slope(6.0).hollow(6.0).formant(1500.0, 7).cut(12.0).onset(1, 0.2, 8).holds(0.0, 4, 1.2, 0.12), // Overdriven
        slope(3.5).hollow(3.0).formant(2500.0, 6).cut(14.0).onset(1, 0.1, 16).holds(0.0, 2, 1.5, 0.1).with(SECTION), // Distortion
        partials(&[(1, 7), (2, 0), (4, 8), (6, 18)]).onset(3, 0.1, 5).fades(3.0, 0.4),               // Harmonics
        // Basses
        string(0.25, 14.0).formant(150.0, 3).onset(5, 0.12, 10).swells(0.01, 3.0, 0.16),             // Acoustic
        string(0.19, 12.0).cut(7.0).onset(4, 0.15, 3).fades(4.6, 0.12),                              // Fingered
        string(0.12, 10.5).formant(1000.0, 5).cut(9.0).onset(5, 0.08, 14).fades(4.0, 0.12),          // Picked
        string(0.23, 10.0).formant(700.0, 8).cut(6.0).onset(-4, 0.2, 0).swells(0.03, 5.6, 0.16).with(VIBRATO), // Fretless
        string(0.3, 11.0).formant(2200.0, 9).onset(7, 0.07, 28).fades(3.2, 0.12),                    // Slap 1
        string(0.09, 10.0).formant(1400.0, 9).onset(8, 0.1, 22).fades(2.5, 0.12),                    // Slap 2
        slope(6.0).cut(4.0).onset(8, 0.16, 0).holds(0.0, 5, 0.35, 0.06),                             // Synth Bass 1
        slope(6.0).hollow(14.0).formant(600.0, 9).cut(6.0).onset(7, 0.22, 0).holds(0.0, 7, 0.5, 0.06), // Synth Bass 2
        // Bowed strings are sawtooths through a wooden body, lower as the body is larger.
        slope(6.0).formant(500.0, 4).formant(2800.0, 9).onset(-2, 0.12, 8).holds(0.08, 1, 0.3, 0.22).with(VIBRATO), // Violin
        slope(7.0).formant(400.0, 5).formant(1900.0, 8).onset(-2, 0.14, 8).holds(0.1, 2, 0.3, 0.26).with(VIBRATO), // Viola
        slope(7.0).formant(200.0, 4).formant(1300.0, 8).cut(14.0).onset(-2, 0.16, 7).holds(0.13, 1, 0.3, 0.3).with(VIBRATO), // Cello
        slope(8.0).formant(100.0, 4).formant(700.0, 6).cut(8.0).onset(1, 0.14, 10).holds(0.11, 3, 0.4, 0.3), // Contrabass
        slope(6.5).formant(2200.0, 6).onset(1, 0.08, 10).holds(0.04, 1, 0.2, 0.35).with(TREMOLO),    // Tremolo Strings
        string(0.3, 11.0).formant(500.0, 5).onset(5, 0.06, 8).swells(0.01, 0.7, 0.4),                // Pizzicato
        string(0.42, 13.0).onset(5, 0.14, 3).fades(3.0, 1.2),                                        // Harp
        partials(&[(1, 0), (2, 5), (3, 9), (4, 16), (5, 20)]).onset(2, 0.14, 40).fades(1.9, 1.2).with(SECTION), // Timpani
        // Ensembles
        slope(6.5).formant(450.0, 3).formant(2500.0, 5).onset(-1, 0.15, 4).holds(0.12, 1, 0.3, 0.45).with(SECTION | VIBRATO), // Strings 1
        slope(8.0).formant(1700.0, 5).onset(-3, 0.22, 0).holds(0.4, 1, 0.3, 0.7).with(SECTION | VIBRATO), // Strings 2
        slope(5.5).cut(16.0).holds(0.16, 2, 0.4, 0.55).with(SECTION),                                // Synth Strings 1
        string(0.33, 5.5).cut(9.0).onset(-3, 0.22, 0).holds(0.3, 1, 0.4, 0.8).with(SECTION),         // Synth Strings 2
        slope(11.0).formant(750.0, 14).formant(2700.0, 15).onset(-2, 0.15, 4).holds(0.2, 1, 0.3, 0.45).with(SECTION | VIBRATO), // Choir Aahs
        slope(15.0).formant(350.0, 8).formant(850.0, 10).onset(1, 0.08, 6).holds(0.06, 2, 0.2, 0.25).with(VIBRATO), // Voice Oohs
        slope(12.0).formant(500.0, 9).formant(1900.0, 17).holds(0.14, 2, 0.4, 0.4).with(SECTION),    // Synth Voice
        partials(&[(1, 0), (2, 0), (3, 2), (4, 2), (5, 7), (6, 6), (8, 7), (12, 12), (16, 15)]).onset(2, 0.2, 35).fades(0.9, 0.5).with(SECTION), // Orchestra Hit
        // Brass: the brightness arrives just after the note.
        slope(2.5).formant(1200.0, 6).cut(7.0).onset(-7, 0.07, 3).holds(0.02, 2, 0.2, 0.1),          // Trumpet
        slope(3.5).formant(550.0, 6).cut(6.0).onset(-7, 0.1, 3).holds(0.04, 2, 0.3, 0.12),           // Trombone
        slope(6.0).formant(250.0, 6).cut(3.0).onset(-5, 0.1, 5).holds(0.05, 3, 0.2, 0.14),           // Tuba
        slope(1.0).formant(1700.0, 11).cut(10.0).onset(-4, 0.06, 4).holds(0.02, 3, 0.15, 0.08),      // Muted Trumpet
        slope(8.0).formant(400.0, 6).cut(4.0).onset(-6, 0.14, 0).holds(0.07, 1, 0.3, 0.25),          // French Horn
        slope(3.5).formant(900.0, 4).cut(9.0).onset(-6, 0.09, 3).holds(0.03, 3, 0.25, 0.16).with(SECTION), // Brass Section
        slope(6.0).cut(10.0).onset(4, 0.22, 0).holds(0.02, 4, 0.4, 0.14).with(SECTION),              // Synth Brass 1
        slope(6.0).cut(5.0).onset(-8, 0.22, 0).holds(0.06, 2, 0.5, 0.2).with(SECTION),               // Synth Brass 2
        // Reeds: a cone has every harmonic, and a cylinder only the odd ones.
        slope(8.0).formant(1300.0, 7).cut(8.0).onset(-3, 0.06, 6).holds(0.03, 1, 0.2, 0.1).with(VIBRATO), // Soprano Sax
        slope(6.5).formant(900.0, 7).formant(2100.0, 6).cut(11.0).onset(-3, 0.07, 9).holds(0.03, 2, 0.25, 0.1).with(VIBRATO), // Alto Sax
        slope(6.0).formant(650.0, 8).formant(2600.0, 8).onset(-3, 0.09, 14).holds(0.04, 3, 0.3, 0.12).with(VIBRATO), // Tenor Sax
        slope(4.5).formant(450.0, 7).formant(1600.0, 6).cut(13.0).onset(-2, 0.06, 12).holds(0.02, 4, 0.2, 0.1), // Baritone Sax
        slope(5.0).formant(1100.0, 15).formant(3000.0, 9).cut(9.0).onset(-2, 0.04, 3).holds(0.02, 1, 0.1, 0.08).with(VIBRATO), // Oboe
        slope(6.5).formant(650.0, 13).formant(1900.0, 9).cut(7.0).onset(-2, 0.06, 3).holds(0.04, 1, 0.2, 0.12).with(VIBRATO), // English Horn
        slope(6.0).formant(500.0, 13).formant(1150.0, 7).cut(5.0).onset(-2, 0.05, 4).holds(0.03, 2, 0.15, 0.1), // Bassoon
        slope(5.5).hollow(24.0).cut(7.0).onset(-4, 0.06, 2).holds(0.04, 1, 0.2, 0.1),                // Clarinet
        // Pipes have few harmonics, and breath at the start.
        partials(&[(1, 0), (2, 14), (3, 17), (4, 28)]).onset(3, 0.05, 10).holds(0.03, 1, 0.1, 0.08).with(VIBRATO), // Piccolo
        partials(&[(1, 0), (2, 7), (3, 13), (4, 22), (5, 27)]).onset(2, 0.09, 2).holds(0.06, 1, 0.2, 0.12).with(VIBRATO), // Flute
        partials(&[(1, 0), (2, 24), (3, 14), (5, 26)]).onset(6, 0.04, 8).holds(0.02, 2, 0.1, 0.06),  // Recorder
        partials(&[(1, 0), (3, 10), (5, 21), (7, 30)]).onset(4, 0.18, 45).holds(0.03, 4, 0.25, 0.2).with(VIBRATO), // Pan Flute
        partials(&[(1, 0), (3, 19), (6, 27)]).onset(2, 0.22, 55).holds(0.07, 3, 0.4, 0.25),          // Blown Bottle
        partials(&[(1, 0), (2, 11), (3, 8), (4, 19), (5, 20), (7, 29)]).onset(-2, 0.22, 50).holds(0.11, 2, 0.5, 0.2).with(VIBRATO), // Shakuhachi
        partials(&[(1, 0), (2, 32)]).onset(0, 0.06, 4).holds(0.06, 1, 0.2, 0.12).with(VIBRATO),      // Whistle
        partials(&[(1, 0), (3, 28)]).holds(0.03, 1, 0.05, 0.1),                                      // Ocarina
        // Leads
        slope(6.0).hollow(60.0).holds(0.0, 1, 0.05, 0.04),                                           // Square
        slope(6.0).holds(0.0, 1, 0.1, 0.05),                                                         // Sawtooth
        partials(&[(1, 0), (2, 6), (3, 16), (4, 13)]).onset(3, 0.12, 25).holds(0.04, 2, 0.2, 0.16).with(SECTION), // Calliope
        slope(10.0).hollow(10.0).onset(8, 0.07, 45).holds(0.0, 5, 0.15, 0.1),                        // Chiff
        string(0.17, 4.0).formant(1200.0, 6).onset(2, 0.15, 5).holds(0.0, 5, 0.7, 0.1),              // Charang
        slope(9.0).formant(600.0, 11).formant(1200.0, 11).holds(0.03, 1, 0.2, 0.14).with(VIBRATO),   // Voice
        partials(&[(1, 3), (2, 3), (3, 0), (4, 9), (6, 5), (9, 9), (12, 12), (15, 14)]).holds(0.01, 2, 0.3, 0.2).with(SECTION), // Fifths
        string(0.25, 5.0).formant(150.0, 7).onset(4, 0.18, 0).holds(0.0, 3, 0.3, 0.06),              // Bass and Lead
        // Pads
        partials(&[(1, 0), (2, 10), (4, 11), (8, 20), (11, 26)]).onset(6, 0.22, 0).holds(0.01, 7, 0.9, 1.0).with(SECTION), // New Age
        slope(10.0).cut(5.0).holds(0.55, 1, 0.5, 1.0).with(SECTION),                                 // Warm
        slope(6.0).hollow(4.0).cut(8.0).onset(4, 0.22, 0).holds(0.01, 6, 0.6, 0.5).with(SECTION),    // Polysynth
        slope(12.0).formant(650.0, 15).formant(1100.0, 11).holds(0.42, 1, 0.5, 1.0).with(SECTION | VIBRATO), // Choir
        partials(&[(1, 0), (2, 16), (3, 11), (5, 15), (8, 22)]).holds(0.35, 3, 0.8, 0.9),            // Bowed
        partials(&[(1, 0), (3, 7), (5, 6), (7, 9), (11, 11), (14, 16), (19, 20)]).holds(0.28, 4, 1.0, 0.9).with(VIBRATO), // Metallic
        slope(9.0).formant(400.0, 6).formant(3200.0, 16).holds(0.2, 2, 0.6, 1.2).with(SECTION),      // Halo
        slope(5.0).formant(1500.0, 10).cut(10.0).onset(-9, 0.22, 0).holds(0.8, 3, 1.0, 1.1).with(SECTION), // Sweep
        // Synthesiser effects
        partials(&[(1, 0), (5, 10), (9, 13), (14, 16)]).onset(6, 0.08, 20).fades(2.6, 1.2).with(TREMOLO), // Rain
        partials(&[(1, 2), (2, 3), (3, 0), (4, 12), (6, 8), (9, 15)]).holds(0.65, 2, 0.8, 1.3).with(SECTION), // Soundtrack
        partials(&[(1, 0), (4, 6), (7, 8), (12, 11), (19, 16)]).onset(3, 0.2, 0).fades(3.4, 1.6).with(SECTION), // Crystal
        string(0.2, 10.0).onset(6, 0.2, 5).holds(0.0, 10, 0.7, 0.9).with(SECTION),                   // Atmosphere
        slope(6.0).formant(4000.0, 10).onset(3, 0.22, 8).fades(6.5, 1.4).with(SECTION),              // Brightness
        slope(8.0).hollow(12.0).formant(800.0, 12).holds(1.0, 3, 1.0, 1.2).with(TREMOLO | VIBRATO),  // Goblins
        slope(10.0).formant(1000.0, 8).onset(3, 0.2, 0).holds(0.02, 8, 0.4, 1.5).with(TREMOLO),      // Echoes
        string(0.07, 7.0).formant(3000.0, 8).onset(-6, 0.22, 0).holds(0.09, 6, 1.2, 0.8).with(VIBRATO), // Sci-fi
        // From around the world
        string(0.07, 6.0).formant(3000.0, 11).onset(-3, 0.22, 10).fades(4.8, 1.0),                   // Sitar
        string(0.1, 7.5).formant(800.0, 7).onset(3, 0.07, 18).fades(1.3, 0.5),                       // Banjo
        string(0.14, 7.0).hollow(6.0).formant(2200.0, 6).onset(5, 0.05, 35).fades(1.0, 0.45),        // Shamisen
        string(0.18, 10.0).hollow(8.0).onset(6, 0.09, 12).fades(1.8, 0.7),                           // Koto
        partials(&[(1, 0), (2, 28), (6, 21), (13, 36)]).onset(7, 0.05, 14).fades(1.2, 0.6),          // Kalimba
        string(0.36, 2.5).formant(2400.0, 7).cut(14.0).holds(0.03, 0, 0.05, 0.06),                   // Bagpipe
        slope(5.0).formant(1000.0, 5).formant(3300.0, 8).onset(2, 0.06, 16).holds(0.03, 3, 0.15, 0.14).with(VIBRATO), // Fiddle
        slope(2.0).formant(1400.0, 10).formant(3600.0, 6).cut(11.0).onset(-2, 0.05, 5).holds(0.02, 2, 0.1, 0.08).with(VIBRATO), // Shanai
        // Percussion
        partials(&[(1, 3), (3, 0), (8, 5), (13, 9), (21, 14)]).onset(3, 0.08, 10).fades(1.6, 0.9),   // Tinkle Bell
        partials(&[(1, 0), (3, 4), (5, 11), (7, 13)]).onset(4, 0.03, 20).fades(0.6, 0.4),            // Agogo
        partials(&[(1, 0), (2, 2), (3, 9), (4, 12), (6, 22)]).onset(-5, 0.08, 10).swells(0.01, 1.5, 0.7), // Steel Drums
        partials(&[(1, 0), (3, 9), (7, 19)]).onset(5, 0.02, 35).fades(0.2, 0.4),                     // Woodblock
        partials(&[(1, 0), (2, 9), (3, 18)]).onset(1, 0.1, 60).fades(1.1, 0.6),                      // Taiko
        partials(&[(1, 0), (2, 13), (4, 21)]).onset(4, 0.06, 45).fades(0.75, 0.5),                   // Melodic Tom
        slope(12.0).hollow(40.0).onset(8, 0.12, 25).fades(0.65, 0.4),                                // Synth Drum
        noise(0.0).swells(1.4, 0.1, 0.1),                                                            // Reverse Cymbal
        // Sound effects
        partials(&[(3, 6), (5, 0), (7, 3), (11, 6), (1, 14)]).onset(4, 0.15, 60).swells(0.04, 0.35, 0.2), // Fret Noise
        noise(0.0).swells(0.1, 0.5, 0.2),                                                            // Breath Noise
        noise(6.0).swells(1.1, 5.0, 1.5),                                                            // Seashore
        partials(&[(1, 16), (8, 0)]).swells(0.03, 0.8, 0.2).with(TREMOLO | VIBRATO),                 // Bird Tweet
        partials(&[(1, 10), (4, 0), (5, 1), (11, 9)]).holds(0.0, 1, 0.05, 0.1).with(TREMOLO),        // Telephone Ring
        noise(6.0).holds(0.4, 1, 0.2, 0.6).with(TREMOLO),                                            // Helicopter
        noise(0.0).holds(0.6, 2, 0.5, 1.0),                                                          // Applause
        noise(6.0).fades(0.8, 0.6),                                                                  // Gunshot
    ]
}
