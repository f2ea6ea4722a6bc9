//! A clip as a log: a line of text for each write to the hardware, with its tick.

use std::fmt::Write as _;

use super::job::Job;
use super::offline::Performance;
use crate::chip::opl2::{LEFT_ONLY, RIGHT_ONLY};
use crate::chip::speaker;
use crate::driver::Write;
use crate::error::{Result, error};
use crate::limits;
use crate::model::device::Port;

const TICKS_PER_SECOND: f64 = 60.0;
/// Lets releases run to their end.
const TAIL_SECONDS: f64 = 1.0;

/// What follows the tick on each of a write's lines.
fn lines(port: Port, Write { chip, register, value }: Write) -> [Option<String>; 2] {
    let opl = |kind: &str, other_side: u16| {
        (register & other_side == 0).then(|| format!("{kind} {:02X} {value:02X}", register as u8))
    };
    let only = match (port, register) {
        // The driver sends the right side to the first chip.
        (Port::TwoOpl2s, _) => return [opl("opl", LEFT_ONLY), opl("opl2nd", RIGHT_ONLY)],
        (Port::Opl2, _) => opl("opl", RIGHT_ONLY),
        (Port::Sn76496, _) => Some(format!("psg {value:02X}")),
        (Port::Saa1099s, _) => Some(format!("saa {chip} {register:02X} {value:02X}")),
        (Port::Speaker, speaker::COUNT) => Some(format!("pit {:04X}", value as u16)),
        (Port::Speaker, speaker::GATE) => Some(format!("gate {}", value & 1)),
        (Port::Registers(kind), _) => Some(format!("{kind} {register:02X} {value:02X}")),
        (Port::Speaker | Port::None, _) => None,
    };
    [only, None]
}

pub fn file(job: &Job) -> Result<Vec<u8>> {
    let device = job.settings.device;
    let port = device.info().port;
    if port == Port::None {
        return Err(error!(
            Unsupported,
            "a .log file is of a chip's registers, and {device} is played by MIDI; export a .mid"
        ));
    }
    let mut job = job.clone();
    job.settings.chips = 1;
    let arrangement = job.rack.arrangement(&job.settings)?;
    let seconds =
        arrangement.tick_rate(&job.settings).to_seconds(arrangement.total_ticks(job.passes));
    limits::check(seconds as usize, limits::SECONDS, "seconds")?;

    let driver = arrangement.setup(&job.settings, 0).generation.id();
    let mut text =
        format!("# device {device}\n# driver Halfdome, as {driver}\n# sound {}\n", job.clip_name());
    let performance = Performance {
        job: &job,
        arrangement: &arrangement,
        passes: job.passes,
        tail_seconds: TAIL_SECONDS,
    };
    performance.register_writes(|seconds, writes| {
        // A write that is due on a tick may be reckoned a rounding error before it.
        let tick = (seconds * TICKS_PER_SECOND + 1e-3) as u64;
        for line in writes.iter().flat_map(|&write| lines(port, write)).flatten() {
            writeln!(text, "{tick} {line}").ok();
        }
    });
    Ok(text.into_bytes())
}
