//! Our choice of General MIDI programs for the MT-32's timbres. It is made from their names, not
//! by ear, which is why the result is called a preview.

/// The 128 built-in timbres.
#[rustfmt::skip]
pub const PRESETS: [(&str, u8); 128] = [
    ("AcouPiano1", 0), ("AcouPiano2", 0), ("AcouPiano3", 1), ("ElecPiano1", 4),
    ("ElecPiano2", 5), ("ElecPiano3", 4), ("ElecPiano4", 2), ("Honkytonk", 3),
    ("Elec Org 1", 16), ("Elec Org 2", 17), ("Elec Org 3", 18), ("Elec Org 4", 16),
    ("Pipe Org 1", 19), ("Pipe Org 2", 19), ("Pipe Org 3", 20), ("Accordion", 21),
    ("Harpsi 1", 6), ("Harpsi 2", 6), ("Harpsi 3", 6), ("Clavi 1", 7),
    ("Clavi 2", 7), ("Clavi 3", 7), ("Celesta 1", 8), ("Celesta 2", 8),
    ("Syn Brass1", 62), ("Syn Brass2", 63), ("Syn Brass3", 62), ("Syn Brass4", 63),
    ("Syn Bass 1", 38), ("Syn Bass 2", 39), ("Syn Bass 3", 38), ("Syn Bass 4", 39),
    ("Fantasy", 88), ("Harmo Pan", 90), ("Chorale", 52), ("Glasses", 92),
    ("Soundtrack", 97), ("Atmosphere", 99), ("Warm Bell", 100), ("Funny Vox", 85),
    ("Echo Bell", 98), ("Ice Rain", 96), ("Oboe 2001", 68), ("Echo Pan", 102),
    ("DoctorSolo", 81), ("Schooldaze", 87), ("BellSinger", 112), ("SquareWave", 80),
    ("Str Sect 1", 48), ("Str Sect 2", 49), ("Str Sect 3", 48), ("Pizzicato", 45),
    ("Violin 1", 40), ("Violin 2", 41), ("Cello 1", 42), ("Cello 2", 42),
    ("Contrabass", 43), ("Harp 1", 46), ("Harp 2", 46), ("Guitar 1", 24),
    ("Guitar 2", 25), ("Elec Gtr 1", 26), ("Elec Gtr 2", 27), ("Sitar", 104),
    ("Acou Bass1", 32), ("Acou Bass2", 32), ("Elec Bass1", 33), ("Elec Bass2", 34),
    ("Slap Bass1", 36), ("Slap Bass2", 37), ("Fretless 1", 35), ("Fretless 2", 35),
    ("Flute 1", 73), ("Flute 2", 73), ("Piccolo 1", 72), ("Piccolo 2", 72),
    ("Recorder", 74), ("Pan Pipes", 75), ("Sax 1", 64), ("Sax 2", 65),
    ("Sax 3", 66), ("Sax 4", 67), ("Clarinet 1", 71), ("Clarinet 2", 71),
    ("Oboe", 68), ("Engl Horn", 69), ("Bassoon", 70), ("Harmonica", 22),
    ("Trumpet 1", 56), ("Trumpet 2", 56), ("Trombone 1", 57), ("Trombone 2", 57),
    ("Fr Horn 1", 60), ("Fr Horn 2", 60), ("Tuba", 58), ("Brs Sect 1", 61),
    ("Brs Sect 2", 61), ("Vibe 1", 11), ("Vibe 2", 11), ("Syn Mallet", 108),
    ("Wind Bell", 112), ("Glock", 9), ("Tube Bell", 14), ("Xylophone", 13),
    ("Marimba", 12), ("Koto", 107), ("Sho", 20), ("Shakuhachi", 77),
    ("Whistle 1", 78), ("Whistle 2", 79), ("BottleBlow", 76), ("BreathPipe", 75),
    ("Timpani", 47), ("MelodicTom", 117), ("Deep Snare", 118), ("Elec Perc1", 118),
    ("Elec Perc2", 118), ("Taiko", 116), ("Taiko Rim", 115), ("Cymbal", 119),
    ("Castanets", 115), ("Triangle", 112), ("Orche Hit", 55), ("Telephone", 124),
    ("Bird Tweet", 123), ("OneNoteJam", 103), ("WaterBells", 98), ("JungleTune", 75),
];

/// The 30 rhythm timbres, each with a drum key, and a program for when a patch plays it.
#[rustfmt::skip]
pub const RHYTHM: [(&str, u8, u8); 30] = [
    ("Acou BD", 36, 116), ("Acou SD", 38, 118), ("Acou HiTom", 48, 117), ("AcouMidTom", 45, 117),
    ("AcouLowTom", 41, 117), ("Elec SD", 40, 118), ("Clsd HiHat", 42, 120), ("OpenHiHat1", 46, 119),
    ("Crash Cym", 49, 119), ("Ride Cym", 51, 112), ("Rim Shot", 37, 115), ("Hand Clap", 39, 127),
    ("Cowbell", 56, 113), ("Mt HiConga", 62, 117), ("High Conga", 63, 117), ("Low Conga", 64, 117),
    ("Hi Timbale", 65, 117), ("LowTimbale", 66, 117), ("High Bongo", 60, 117), ("Low Bongo", 61, 117),
    ("High Agogo", 67, 113), ("Low Agogo", 68, 113), ("Tambourine", 54, 112), ("Claves", 75, 115),
    ("Maracas", 70, 121), ("SmbaWhis L", 72, 78), ("SmbaWhis S", 71, 78), ("Cabasa", 69, 121),
    ("Quijada", 58, 120), ("OpenHiHat2", 44, 119),
];

/// Fragments of names for each program. The first match counts, so the specific come first.
#[rustfmt::skip]
const PROGRAM_WORDS: &[(&str, u8)] = &[
    ("harpsi hrpsi", 6), ("harmonica hrmnca", 22), ("basoon bassoon", 70), ("bagpipe", 109),
    ("enghorn englhorn enghrn", 69), ("bassdr kick taiko thud boom thump", 116), ("steeldr stldr", 114),
    ("picc", 72), ("panfl panpi", 75), ("flut", 73),
    ("slap", 36), ("fretl frtl", 35), ("synbass synbs", 38), ("basspizz acoubass uprt", 32),
    ("pizz", 45), ("contra", 43), ("brass brs fanfar", 61), ("bass", 33), ("honky", 3), ("rhode elecpi epian", 4),
    ("piano pno", 0), ("clarin clrnt", 71), ("clav", 7), ("celest", 8), ("glock", 9), ("musicb box", 10), ("vibe", 11),
    ("marimb", 12), ("xylo", 13), ("tube chime church gong", 14), ("calliop caliop", 82), ("pipeorg", 19), ("org", 16),
    ("accord", 21), ("rockg dist fuzz", 30), ("banjo", 105), ("guit gtr lute mandol", 24), ("sitar", 104), ("koto", 107),
    ("kalim", 108), ("harp", 46), ("violin vln", 40), ("fiddle", 110), ("viola", 41), ("cello", 42), ("trem", 44),
    ("strin strng strs str", 48), ("timp", 47), ("choir chor voice vox ooh aah", 52), ("orch stab", 55),
    ("mute", 59), ("trump trpt tpt", 56), ("tromb", 57), ("tuba", 58), ("horn hrn", 60), ("sax", 65), ("oboe reed", 68),
    ("pipe", 75), ("record", 74), ("bottle", 76), ("shaku", 77), ("whist", 78),
    ("squar beep blip", 80), ("saw lead laser lazer", 81), ("fanta", 88), ("warm pad", 89), ("glass", 92), ("sweep", 95),
    ("rain", 96), ("ice crystal spark", 98), ("atmos space", 99), ("echo", 102), ("phone", 124), ("cowbell agogo", 113),
    ("bell bel triang ting ding", 112), ("block wood click knock tick claw lock", 115), ("tom conga bongo tabla", 117),
    ("snare drum perc", 118), ("cym swell", 119), ("breath hiss swish whoosh swoosh", 121),
    ("wind ocean surf wave water splash bubbl", 122), ("bird tweet chirp crick frog owl", 123),
    ("heli motor engine ship", 125), ("applau crowd clap", 126), ("gun shot explo thund crash punch slam hit fire", 127),
    ("syn", 90),
];

#[rustfmt::skip]
const DRUM_WORDS: &[(&str, u8)] = &[
    ("kick bassdr bd thud", 36), ("rim stick", 37), ("snare snr sd", 38), ("clap slap", 39), ("open", 46), ("hat", 42),
    ("ride", 51), ("cym crash gong swell", 49), ("tamb sleigh", 54), ("cowbell", 56), ("bongo", 60),
    ("conga tabla", 63), ("timbal", 65), ("timp taiko", 41), ("tom drum", 45), ("shak marac cabas", 70),
    ("clave click", 75), ("block wood", 76), ("triang bell fing", 81),
];

fn by_name(name: &str, table: &[(&str, u8)]) -> Option<u8> {
    let name = name.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "");
    table
        .iter()
        .find(|(words, _)| words.split(' ').any(|word| name.contains(word)))
        .map(|entry| entry.1)
}

/// A timbre whose name says nothing gets a plain synthesiser pad, so that its part is not lost.
pub fn program_by_name(name: &str) -> Option<u8> {
    by_name(name, PROGRAM_WORDS).or((!name.is_empty()).then_some(90))
}

/// An unknown effect on a drum key is better left out than played as a drum.
pub fn drum_by_name(name: &str) -> Option<u8> {
    by_name(name, DRUM_WORDS)
}
