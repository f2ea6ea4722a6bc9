"""Plays the VST3 bundle in DawDreamer, which is a JUCE host, and measures what comes out.

Usage: vst3.py BUNDLE HALFDOME SHARED
"""

import json
import runpy
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import dawdreamer
import mido
import numpy as np
import soundfile
from numpy.typing import NDArray

RATE_HZ = 44_100
BLOCK_FRAMES = 64
CLASS_ID = b"HalfdomeSierraSt"

Result = tuple[bool, str]


def write_preset(path: Path, game: Path) -> None:
    """A .vstpreset: a header, the plugin's state, and a list that points to that state."""
    fields = {"session": json.dumps({"version": 1, "open": {"path": str(game)}})}
    state = json.dumps({"version": "0.1.0", "params": {}, "fields": fields}).encode()
    start, class_id = 48, CLASS_ID.hex().upper().encode()
    header = struct.pack("<4si32sq", b"VST3", 1, class_id, start + len(state))
    chunks = struct.pack("<4si4sqq", b"List", 1, b"Comp", start, len(state))
    path.write_bytes(header + state + chunks)


class Host:
    """One instance of the plugin."""

    def __init__(self, bundle: Path) -> None:
        self.engine = dawdreamer.RenderEngine(RATE_HZ, BLOCK_FRAMES)
        self.plugin = self.engine.make_plugin_processor("halfdome", str(bundle))
        self.engine.load_graph([(self.plugin, [])])

    def choose_device(self, label: str) -> None:
        """Turns the parameter until it reads right, as a user would."""
        count = self.plugin.get_plugin_parameter_size()
        index = next(i for i in range(count) if self.plugin.get_parameter_name(i) == "Device")
        for value in np.linspace(0, 1, 101):
            self.plugin.set_parameter(index, float(value))
            if label in self.plugin.get_parameter_text(index):
                return
        raise LookupError(f"Device has no value with {label} in it")

    def render(self, seconds: float) -> NDArray[np.float32]:
        self.engine.render(seconds)
        return np.asarray(self.engine.get_audio()).T


def cents_from_a4(audio: NDArray[np.float32]) -> float:
    """Where the strongest partial within half an octave of A4 lies."""
    mono, size = audio.sum(axis=1), 1 << 20
    spectrum = np.abs(np.fft.rfft(mono * np.hanning(len(mono)), size))
    hertz = np.fft.rfftfreq(size, 1 / RATE_HZ)
    near = (hertz > 311) & (hertz < 622)
    return float(1200 * np.log2(hertz[near][spectrum[near].argmax()] / 440))


def pitches(bundle: Path) -> Iterator[Result]:
    heard: list[NDArray[np.float32]] = []
    for label in ["AdLib", "Tandy", "Amiga", "IIgs"]:
        host = Host(bundle)
        host.choose_device(label)
        host.plugin.add_midi_note(69, 100, 0.0, 0.8)
        audio = host.render(0.8)
        cents, peak = cents_from_a4(audio), float(np.abs(audio).max())
        is_new = not any(np.array_equal(audio, other) for other in heard)
        heard.append(audio)
        holds = is_new and abs(cents) < 10 and 0.02 < peak < 1
        yield holds, f"{label}: A4 is {cents:+.1f} cents off, peak {peak:.2f}"


def start_seconds(clip: Path) -> float:
    """Where the music begins, after the rest that puts it on the bar."""
    seconds = 0.0
    for message in mido.MidiFile(clip):
        seconds += float(message.time)
        if message.type == "marker" and message.text == "start":
            return seconds
    return 0.0


def clips(bundle: Path, halfdome: Path, shared: Path, scratch: Path) -> Iterator[Result]:
    compare = runpy.run_path(str(shared / "tools/compare-audio"))["compare"]
    direct, played, clip = scratch / "direct.wav", scratch / "played.wav", scratch / "clip.mid"
    for name, sound, device in [
        ("sci/betrayed-alliance-1", "25", "AdLib"),
        ("made/sci1-amiga", "2", "Amiga"),
        ("agi/sierra-demo3", "61", "Tandy"),
    ]:
        game = shared / "corpus" / name
        choice = [str(game), "--sound", sound, "--device", device.lower(), "--force"]
        subprocess.run(
            [halfdome, "render", *choice, "--max-seconds=20", "-o", direct],
            check=True,
            capture_output=True,
        )
        subprocess.run([halfdome, "export", *choice, "-o", clip], check=True, capture_output=True)
        host = Host(bundle)
        write_preset(scratch / "game.vstpreset", game)
        host.plugin.load_vst3_preset(str(scratch / "game.vstpreset"))
        host.choose_device(device)
        host.plugin.load_midi(str(clip), all_events=True)
        lead_seconds = start_seconds(clip)
        frames = host.render(lead_seconds + soundfile.info(direct).duration)
        soundfile.write(played, frames[round(lead_seconds * RATE_HZ) :], RATE_HZ)
        similarity = compare(direct, played, 0.0).similarity
        yield (
            similarity >= 0.97,
            f"{name} {sound} on {device}, exported and played: {similarity:.3f}",
        )


def main() -> int:
    bundle, halfdome, shared = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        results = [*pitches(bundle), *clips(bundle, halfdome, shared, Path(folder))]
    for holds, line in results:
        print("ok  " if holds else "FAIL", line)
    failed = sum(not holds for holds, _ in results)
    print(f"vst3: {len(results) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
