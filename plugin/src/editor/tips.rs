//! What one hears of each field of an instrument.

/// `name` is empty for a row of bars.
pub fn of(group: &str, name: &str) -> &'static str {
    let group = if group.ends_with(", modulator") { "Modulator" } else { group };
    let group = if group.ends_with(", carrier") { "Carrier" } else { group };
    match (group, name) {
        ("Modulator", "Attack") => "How long the tone takes to grow bright.",
        ("Modulator", "Decay") => "How long it then takes to mellow.",
        ("Modulator", "Sustain") => "How bright it stays while the key is down.",
        ("Modulator", "Release") => "How long it stays bright after the key.",
        ("Modulator", "Level") => "More overtones: from pure, through brassy, to harsh.",
        ("Modulator", "Ratio") => {
            "Which overtones: ×1 is full, ×2 hollow, and high ones ring like metal."
        }
        ("Modulator", "Key level") => "Notes grow this much duller across the keyboard.",
        ("Modulator", "Tremolo") => "A slight flutter of the brightness.",
        ("Carrier", "Ratio") => "Its pitch against the key: ×2 is an octave up.",
        ("Cycle", _) => "One cycle of the wave. Sharper corners sound brighter.",
        ("Envelope levels" | "Levels", _) => "How loud the note is at each stage.",
        ("How fast it reaches each", _) => {
            "Higher is quicker. At 0 the note stays there until its key is let go."
        }
        ("Ticks that each is held", _) => "How long each level lasts, in sixtieths of a second.",
        (_, "") => "How loud a note is for each velocity.",
        (_, name) => of_field(name),
    }
}

fn of_field(name: &str) -> &'static str {
    match name {
        "Attack" => "How long a note takes to swell.",
        "Decay" => "How long it takes to fall from its peak.",
        "Sustain" => "How loud it stays while the key is down.",
        "Release" => "How long it rings after the key.",
        "Level" | "Volume" | "Peak" => "How loud it is at its loudest.",
        "Wave" => "Each shape after the sine adds a buzz.",
        "Key level" => "Notes grow this much quieter across the keyboard.",
        "Holds" => "Off, it dies away even while the key is down.",
        "Key rate" => "High notes die sooner, as on a piano.",
        "Tremolo" => "A slight flutter of the loudness.",
        "Vibrato" => "A slight waver of the pitch.",
        "Connection" => {
            "FM colours one tone with the other. Additive plays both, like organ pipes."
        }
        "Feedback" => "Roughens the modulator: from a sine, through a sawtooth, to noise.",
        "Key shift" | "Transpose" | "Semitones" => "Higher or lower, in semitones.",
        "Octave" => "Higher or lower, in octaves.",
        "Tuning" | "Tuning, 16ths" | "Tuning, 256ths" => "A little sharper or flatter.",
        "Plays note" | "Fixed note" => "The pitch that it has, whichever key is played.",
        "Root key" => "The key on which it is heard as it was recorded.",
        "Start" => "Later, it loses the beginning of the sample.",
        "Loop from" | "Loop to" => "The stretch that goes round while the key is down.",
        "Loops" => "Off, it plays once and stops.",
        "One-shot" => "It plays once to its end, whatever the key does.",
        "Follows key" => "Off, every key plays it at one pitch.",
        "Lowest key" | "Highest key" | "Below key" => "The keys on which this wave is heard.",
        "Ticks a step" => "More makes this stage slower.",
        "Fall a step" => "More makes it fade faster, and below 0 it swells.",
        "To level" => "How loud it is at the end of this stage.",
        "Mode" => {
            "It repeats, plays once, restarts its partner for a harder tone, or hands over to it."
        }
        "Starts halted" => "It is silent until its partner hands over to it.",
        "Release from" => "The stage that is heard when the key is let go.",
        "Vibrato depth" | "Vibrato step" => "How far the pitch wavers.",
        "Vibrato speed" | "Vibrato ticks" => "How quickly the pitch wavers.",
        "Waits at step" => "The level at which a held note stays.",
        "Sounds" => "Off, this voice is silent.",
        "Doubled" | "Second voice" => "A second voice thickens each note.",
        "Other side" => "It is heard opposite the first voice.",
        "Delay" => "It comes in this many ticks late, as an echo.",
        "Program" | "Timbre" | "Timbres" => "Which of the synthesiser's sounds is heard.",
        "Velocity curve" => "How much louder a harder key is.",
        "Sent as key" => "Which of the synthesiser's drums is heard.",
        "Bend range" => "How far the pitch wheel goes, in semitones.",
        "Reverb" => "It is heard in the module's room.",
        "Algorithm" => {
            "How the operators feed each other: 1 is one deep chain, and 8 four organ pipes."
        }
        "Transposition" => "Higher or lower, in semitones.",
        "Fade" => "How long it takes to die away after that, with the key still down.",
        "Clang" => "Puts it out of harmony with the others, for bells and drums.",
        "Detune" => "A slow beating against the other operators.",
        "Velocity" => "How much stronger it is for a harder key.",
        "Attack by velocity" => "A harder key starts more sharply.",
        "Softens" => "Which end of the keyboard Key level weakens it at.",
        "Trim" => "A little weaker still.",
        "On" => "Off, this operator is silent.",
        "Carrier" => "It follows the volume and the tremolo, as those that are heard should.",
        "LFO rate" => "How quickly the vibrato and the tremolo waver.",
        "LFO wave" => "A siren, a trill, a smooth waver or a random warble.",
        "Vibrato range" => "How far the pitch wavers at the fullest depth.",
        "Tremolo depth" => "How much the loudness flutters.",
        "Tremolo range" => "How much the loudness flutters at the fullest depth.",
        "Sets the LFO" => {
            "Off, it wavers as the last voice did, since the chip has one LFO for all."
        }
        "LFO restarts" => "Every note begins the waver afresh.",
        "Mono" => "One note at a time, and overlapping keys are joined.",
        "Glide" => "How long it takes to slide from the last note.",
        "Vibrato from" => "What the player moves for more vibrato.",
        "Pan" => "Its place between the speakers.",
        _ => "",
    }
}

#[cfg(test)]
#[test]
fn every_field_of_the_built_in_banks_has_one() {
    use halfdome_core::{Bank, Look, Subject};
    for bank in Bank::all_built_in() {
        let sheets = [Some(0), None].map(|program| bank.sheet(Subject { program, key: 38 }));
        for group in sheets.iter().flatten().flat_map(|sheet| &sheet.groups) {
            for field in group.fields.iter().filter(|_| !matches!(group.look, Look::Bars)) {
                assert_ne!(of(&group.title, &field.name), "", "{}", field.name);
            }
        }
    }
}
