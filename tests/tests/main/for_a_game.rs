//! Writing sounds and banks with the command, and other programs' opinion of them.

use halfdome_core::{Device, Game, Job, OpenOptions, Rack, Settings};
use halfdome_tests::command::{Scratch, column};
use halfdome_tests::{fixture, shared};

#[test]
fn a_midi_file_becomes_a_game_that_plays_on_four_devices_with_no_options() {
    let scratch = Scratch::default();
    scratch.expect(0, "export", "demo", "--sound 1 -o song.mid");
    let said =
        scratch.expect(0, "export", "song.mid", "--dry-run --parts speaker=2 -o sci0/sound.012");
    assert!(said.contains("speaker plays part 2\n") && !scratch.path("sci0").exists(), "{said}");
    for name in ["sci0/sound.012", "sci0/patch.003", "sci1/12.snd", "sci1/3.pat", "sci1/101.pat"] {
        scratch.expect(0, "export", "song.mid", &format!("-o {name}"));
    }
    for game in ["sci0", "sci1"] {
        for device in ["adlib", "mt32", "tandy", "speaker"] {
            let said = scratch.expect(
                0,
                "render",
                game,
                &format!("--device {device} --max-seconds 6 --force -o out.wav"),
            );
            assert!(said.contains("Period rules") && !said.contains("silent"), "{said}");
        }
    }
}

#[test]
fn a_refused_export_leaves_the_old_file_whole() {
    let scratch = Scratch::default();
    scratch.write("3.pat", "old");
    assert!(scratch.expect(1, "export", "demo", "-o 3.pat").contains("--force"));
    let said = scratch.expect(1, "export", fixture("made/sci1-amiga"), "--force -o 3.pat");
    assert!(said.contains("no bank that can become"), "{said}");
    assert_eq!(scratch.read("3.pat"), b"old");
}

#[test]
fn a_damaged_bank_is_named_with_its_fault() {
    let scratch = Scratch::default();
    for name in ["a.sbi", "a.ibk", "a.wopl"] {
        scratch.expect(0, "export", "demo", &format!("-o {name}"));
        assert!(scratch.list(name)["banks"][0]["names"].to_string().contains("Acoustic"));
        scratch.write(name, &scratch.read(name)[..40]);
        let said = scratch.expect(1, "list", name, "");
        assert!(said.contains(name) && said.contains("cut short"), "{said}");
    }
}

#[test]
fn an_sfz_names_samples_that_are_there_with_their_loops_inside_them() {
    let scratch = Scratch::default();
    for device in ["amiga", "iigs"] {
        scratch.expect(0, "export", "demo", &format!("--device {device} -o {device}.sfz"));
        let text = String::from_utf8(scratch.read(&format!("{device}.sfz"))).unwrap();
        assert_eq!(text.matches("<group>").count(), 128);
        for region in text.lines().filter(|line| line.starts_with("<region>")) {
            let value =
                |opcode: &str| Some(region.split_once(opcode)?.1.split(' ').next()?.to_owned());
            let frames = hound::WavReader::open(scratch.path(&value("sample=").unwrap()))
                .unwrap()
                .duration();
            assert!(
                value("loop_end=").is_none_or(|end| end.parse::<u32>().unwrap() < frames),
                "{region}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn three_formats_of_one_bank_give_the_same_registers() {
    let scratch = Scratch::default();
    let records = ["fatman-2op.wopl", "fatman-ail.opl", "fatman-converted.bnk"].map(|name| {
        scratch.expect(0, "export", shared("corpus/banks").join(name), "--force -o out.ibk");
        let bank = scratch.read("out.ibk");
        let mut records: Vec<_> =
            bank[4..].chunks(16).take(128).map(|record| record[..11].to_vec()).collect();
        // A BNK is sorted by name.
        records.sort();
        records
    });
    assert!(records[0].contains(&vec![0x01, 0x01, 0x8F, 0x06, 0xF2, 0xF2, 0xF4, 0xF7, 0, 0, 0x08]));
    assert!(records[0] == records[1] && records[0] == records[2]);
}

fn corpus_games() -> Vec<Game> {
    Game::open(shared("corpus"), &OpenOptions::default()).unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn every_unedited_patch_is_written_back_byte_for_byte() {
    let scratch = Scratch::default();
    let mut count = 0;
    for bank in corpus_games().iter().flat_map(Game::banks) {
        let names = [
            "patch.001",
            "patch.002",
            "patch.003",
            "patch.004",
            "patch.005",
            "patch.007",
            "patch.009",
            "patch.101",
            "patch.200",
            "bank.001",
        ];
        let id = bank.id().to_lowercase();
        let numbered = id.strip_suffix(".pat").map(|number| format!("patch.{number:0>3}"));
        let name = numbered.unwrap_or(id);
        if !names.contains(&&name[..])
            || bank.devices().is_empty()
            || name == "patch.007" && bank.devices() != [Device::Mac]
        {
            continue;
        }
        let mut rack = Rack::default();
        rack.insert(bank.clone());
        let mut job = Job::new(rack, Settings::new(bank.devices()[0]));
        job.overwrite = true;
        job.export(&scratch.path(&name)).unwrap();
        let again = Game::open(scratch.path(&name), &OpenOptions::default()).unwrap().remove(0);
        let data = |bank| serde_json::to_value(bank).unwrap()["data"].take();
        assert!(data(&again.banks()[0]) == data(bank), "{} {name}", bank.origin());
        std::fs::remove_file(scratch.path(&name)).unwrap();
        count += 1;
    }
    println!("{count} banks");
    assert!(count > 40);
}

/// Each note's tick and key, from a summary's own start.
fn onsets(rack: &Rack, device: Device) -> Vec<(u64, u8)> {
    let notes = rack.summary(&Settings::new(device)).unwrap().notes;
    let mut onsets: Vec<_> =
        notes.iter().map(|note| ((60.0 * note.seconds.start).round() as u64, note.key)).collect();
    onsets.sort_unstable();
    onsets
}

#[test]
#[ignore = "needs the corpus"]
fn every_sound_keeps_its_notes_on_their_ticks_through_midi_and_back() {
    let scratch = Scratch::default();
    let mut count = 0;
    let mut faults = Vec::new();
    for game in corpus_games() {
        for entry in
            game.sounds().iter().filter(|entry| entry.is_sequence && !entry.suits_any_device())
        {
            let Some(device) = [Device::AdLib, Device::Tandy]
                .into_iter()
                .find(|device| entry.devices.contains(device))
            else {
                continue;
            };
            let mut rack = game.rack();
            let sound = game.sound(entry, Some(device)).unwrap();
            let name = match sound.generation().id() {
                "early" | "sci0" | "sci0-1989" => "sound.001",
                "sci01" | "sci1" | "sci1.1" => "1.snd",
                _ => "1.ags",
            };
            rack.clip = Some(sound);
            let before = onsets(&rack, device);
            if before.is_empty() {
                continue;
            }
            let through = |rack: &mut Rack, name: &str| {
                let path = scratch.path(name);
                Job::new(rack.clone(), Settings::new(device)).export(&path)?;
                let written = Game::open(&path, &OpenOptions::default())?.remove(0);
                rack.clip = Some(written.sound(&written.sounds()[0], Some(device))?);
                std::fs::remove_file(path).map_err(halfdome_core::Error::from)
            };
            let result = through(&mut rack, "1.mid").and_then(|()| through(&mut rack, name));
            count += 1;
            match result.map(|()| onsets(&rack, device)) {
                Ok(after) if after == before => {}
                Ok(after) => {
                    let first = before.iter().zip(&after).find(|(a, b)| a != b);
                    faults.push(format!(
                        "{} {} {name}: {} to {}, {first:?}",
                        game.name(),
                        entry.id,
                        before.len(),
                        after.len()
                    ));
                }
                Err(cause) => faults.push(format!("{} {}: {cause}", game.name(), entry.id)),
            }
        }
    }
    println!("{count} sounds");
    assert!(count > 300 && faults.is_empty(), "{} of {count}: {faults:#?}", faults.len());
}

#[test]
#[ignore = "needs ScummVM and the reference tools"]
fn scummvm_plays_what_we_write_as_we_do() {
    let scratch = Scratch::default();
    let games = [
        ("sci0", "adlib", "sound.001", Some("patch.003")),
        ("sci1", "adlib", "1.snd", Some("3.pat")),
        ("sci0", "amiga", "sound.001", Some("bank.001")),
        ("agi", "pcjr", "1.ags", None),
    ];
    for (format, device, sound, bank) in games {
        let folder = format!("{format}-{device}");
        let driver = if format == "sci1" { "--driver sci1" } else { "" };
        scratch.expect(0, "export", "demo", &format!("--device {device} --force -o song.mid"));
        for name in [sound].into_iter().chain(bank) {
            scratch.expect(0, "export", "song.mid", &format!("{driver} -o {folder}/{name}"));
        }
        assert_eq!(column(&scratch.list(&folder)["sounds"], "id"), ["1"]);
        scratch.expect(
            0,
            "render",
            &folder,
            &format!("--device {device} --max-seconds 16 --force -o ours.wav"),
        );
        let tool = |name: &str, arguments: &str| {
            let command = format!("{} {arguments}", shared("tools").join(name).display());
            String::from_utf8(scratch.tool("python3", &command)).unwrap()
        };
        // The recorder knows an AGI sound only by this name.
        if format == "agi" {
            scratch
                .write(&format!("{folder}/sound.001"), scratch.read(&format!("{folder}/{sound}")));
        }
        tool(
            "record-reference",
            &format!("{folder} 1 --format {format} --device {device} --seconds 15 -o {folder}.wav"),
        );
        let verdict = tool("compare-audio", &format!("{folder}.wav ours.wav"));
        let likeness = verdict.split([' ', ',']).find_map(|word| word.parse::<f64>().ok());
        println!("{folder}: {verdict}");
        assert!(likeness.unwrap() >= 0.93, "{folder}: {verdict}");
    }
}
