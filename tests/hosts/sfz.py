"""sfz.py HALFDOME: do our SFZ files sound in sfizz as their banks do in Halfdome?"""

import subprocess
import sys
import tempfile
from pathlib import Path

import mido
import numpy as np
import numpy.typing as npt
import pysfizz
import soundfile

RATE_HZ = 48_000
KEY = 60
HELD_SECONDS = 2
# A piano, a guitar and an organ.
PROGRAMS = (0, 24, 16)
# Each machine's envelope has a shape of its own, which an SFZ can only come near.
MOST_ERROR_DB = 4

Samples = npt.NDArray[np.float64]


def in_sfizz(path: Path, key: int) -> Samples:
    synth = pysfizz.Synth(sample_rate=RATE_HZ)
    synth.load_sfz_file(str(path))
    sides = synth.render_note(key, 127, HELD_SECONDS, HELD_SECONDS)
    return np.asarray(np.sum(sides, axis=0), dtype=np.float64)


def in_halfdome(halfdome: str, folder: Path, device: str, program: int) -> Samples:
    messages = [
        mido.Message("program_change", program=program),
        mido.Message("note_on", note=KEY, velocity=127),
        mido.Message("note_off", note=KEY, time=960 * HELD_SECONDS),
    ]
    mido.MidiFile(tracks=[mido.MidiTrack(messages)]).save(folder / "note.mid")
    options = ["--device", device, "--rate", str(RATE_HZ), "--force", "-o", "note.wav"]
    subprocess.run([halfdome, "render", "note.mid", *options], cwd=folder, check=True)
    frames, _ = soundfile.read(folder / "note.wav")
    return np.asarray(np.sum(frames, axis=1), dtype=np.float64)


def fall_db(samples: Samples, seconds: float) -> float:
    """From just after the attack."""
    early, late = (samples[int(at * RATE_HZ) :][: RATE_HZ // 10].std() for at in (0.05, seconds))
    return float(20 * np.log10(max(late, 1e-9) / early))


def faults(halfdome: str, folder: Path, device: str) -> list[str]:
    main_file = folder / f"{device}.sfz"
    subprocess.run([halfdome, "export", "demo", "--device", device, "-o", main_file], check=True)
    files = {program: next(folder.glob(f"{device}/{program:03}*.sfz")) for program in PROGRAMS}
    found = []
    for program, path in files.items():
        theirs = in_sfizz(path, KEY)
        ours = in_halfdome(halfdome, folder, device, program)
        for seconds in (0.4, 0.85):
            error_db = fall_db(theirs, seconds) - fall_db(ours, seconds)
            line = f"{device} program {program} at {seconds} s is off by {error_db:+.1f} dB"
            print(line)
            if abs(error_db) > MOST_ERROR_DB:
                found.append(line)
    snare_key = 38
    if not np.allclose(in_sfizz(main_file, snare_key), in_sfizz(files[0], snare_key), atol=1e-4):
        found.append(f"{main_file.name} plays more than program 0")
    return found


def main() -> None:
    halfdome = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as folder:
        devices = ("amiga", "mac", "iigs")
        found = [fault for device in devices for fault in faults(halfdome, Path(folder), device)]
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
