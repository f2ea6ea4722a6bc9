//! VOPM's `.opm` files: up to 128 voices for the YM2151, as text.
//!
//! ```text
//! @:number name
//! LFO: rate AMD PMD wave noise-rate
//! CH: pan feedback algorithm AMS PMS operators noise-on
//! M1: attack decay-1 decay-2 release sustain level key-scale multiplier detune coarse-detune tremolo
//! ```
//!
//! `C1:`, `M2:` and `C2:` follow, as operators 2 to 4. `//` starts a comment.

use crate::error::{Result, ensure, error, printable};
use crate::model::bank::fb01::Fb01Voice;
use crate::model::modulation::{Fb01Field, OperatorField, VoiceField};

const LABELS: [&str; 6] = ["LFO", "CH", "M1", "C1", "M2", "C2"];
/// The firmware turns a modulator down by so much.
const MODULATOR_HEADROOM: u8 = 8;

pub struct Entry {
    pub program: u8,
    pub name: String,
    pub voice: Fb01Voice,
}

/// A line's label, and what follows its colon.
type Line<'a> = (&'a str, &'a str);

fn numbers<const N: usize>(lines: &[Line], label: &str) -> Result<[u8; N]> {
    let line = lines.iter().find(|(own, _)| own.eq_ignore_ascii_case(label));
    let (_, text) = line.ok_or_else(|| error!(Malformed, "it has no {label}: line"))?;
    let parsed: Option<Vec<u8>> =
        text.split_whitespace().take(N).map(|word| word.parse().ok()).collect();
    let numbers = parsed.and_then(|numbers| numbers.try_into().ok());
    numbers.ok_or_else(|| error!(Malformed, "its {label}: line needs {N} numbers from 0 to 255"))
}

fn set(voice: &mut Fb01Voice, field: Fb01Field, value: u8) -> Result<()> {
    let about = field.about();
    let highest = about.range.end();
    ensure!(
        i16::from(value) <= *highest,
        "{} is {value}, and can be at most {highest}",
        about.name
    );
    voice.set(field, value);
    Ok(())
}

/// Says whether it has tremolo.
fn read_operator(voice: &mut Fb01Voice, operator: usize, lines: &[Line]) -> Result<bool> {
    use OperatorField::*;
    let [values @ .., tremolo] = numbers::<11>(lines, LABELS[2 + operator])?;
    let fields = [
        Attack,
        Decay,
        SecondDecay,
        Release,
        Sustain,
        Attenuation,
        KeyRate,
        Multiplier,
        Detune,
        CoarseDetune,
    ];
    for (field, value) in fields.into_iter().zip(values) {
        set(voice, Fb01Field::Operator(operator as u8, field), value)?;
    }
    if !voice.is_heard(operator) {
        let level = voice.of_operator(operator, Attenuation).saturating_sub(MODULATOR_HEADROOM);
        voice.set_operator(operator, Attenuation, level);
    }
    Ok(tremolo != 0)
}

/// On the FB-01 the carriers, and only they, have tremolo.
fn read_voice(lines: &[Line]) -> Result<Fb01Voice> {
    use VoiceField::*;
    let [rate, tremolo_depth, vibrato_depth, wave] = numbers(lines, LABELS[0])?;
    let [_pan, feedback, algorithm, tremolo_range, vibrato_range, operators] =
        numbers(lines, LABELS[1])?;
    let mut voice = Fb01Voice::EMPTY;
    let values = [
        (LfoRate, rate),
        (TremoloDepth, tremolo_depth),
        (VibratoDepth, vibrato_depth),
        (LfoWave, wave),
        (LoadsLfo, u8::from(tremolo_depth != 0 || vibrato_depth != 0)),
        (Feedback, feedback),
        (Algorithm, algorithm),
        (TremoloRange, tremolo_range),
        (VibratoRange, vibrato_range),
        (BendRange, 2),
    ];
    for (field, value) in values {
        set(&mut voice, field.into(), value)?;
    }

    // They are as in register 08h, though some writers put them in the low bits.
    let keys = if operators & 7 != 0 { operators } else { operators >> 3 };
    let mut has_tremolo = false;
    for operator in 0..4 {
        has_tremolo |= read_operator(&mut voice, operator, lines)? && voice.is_heard(operator);
        voice.set_operator(operator, OperatorField::On, keys >> operator & 1);
    }
    if !has_tremolo {
        voice.set(TremoloRange, 0u8);
    }
    voice.mark_carriers();
    Ok(voice)
}

fn read_entry(lines: &[Line]) -> Result<Entry> {
    let heading = lines[0].1.trim();
    let (number, name) = heading.split_once(char::is_whitespace).unwrap_or((heading, ""));
    let program = number.parse().ok().filter(|&program| program < 128);
    let program = program
        .ok_or_else(|| error!(Malformed, "@:{} is no number from 0 to 127", printable(number)))?;
    let name = printable(name.trim());
    let mut voice =
        read_voice(lines).map_err(|cause| cause.within(format_args!("voice {program}")))?;
    voice.set_name(&name);
    Ok(Entry { program, name, voice })
}

/// Each voice, or what is wrong with it. Those that VOPM marks as unused are left out.
pub fn parse(text: &str) -> Vec<Result<Entry>> {
    let uncommented = text.split(['\n', '\r']).filter_map(|line| line.split("//").next());
    let labelled = uncommented.filter_map(|line| line.trim().split_once(':'));
    let lines: Vec<Line> = labelled.skip_while(|&(label, _)| label != "@").collect();
    let voices = lines.chunk_by(|_, (label, _)| *label != "@");
    voices.filter(|lines| !lines[0].1.trim_end().ends_with("no Name")).map(read_entry).collect()
}
