//! The speakers on Windows and macOS.

use std::sync::mpsc::{SyncSender, TrySendError, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};

/// How long a key takes to be heard.
const LATENCY: Duration = Duration::from_millis(150);
/// An output that takes nothing for so long has gone.
const PATIENCE: Duration = Duration::from_secs(5);
const NONE: &str = "there is no sound system to play on; `render` writes a file instead";

pub struct Speakers {
    _stream: cpal::Stream,
    queue: SyncSender<[f32; 2]>,
    rate_hz: u32,
}

impl Speakers {
    /// They keep their own rate, whatever is asked for.
    pub fn open(_wanted_rate_hz: u32) -> Result<Self> {
        let device = cpal::default_host().default_output_device().context(NONE)?;
        let config = device.default_output_config().context(NONE)?.config();
        let rate_hz = config.sample_rate;
        let channels = usize::from(config.channels);
        let (queue, frames) =
            sync_channel::<[f32; 2]>((f64::from(rate_hz) * LATENCY.as_secs_f64()) as usize);

        let fill = move |out: &mut [f32], _: &cpal::OutputCallbackInfo| {
            out.fill(0.0);
            for (out, [left, right]) in out.chunks_mut(channels).zip(frames.try_iter()) {
                match out {
                    [first, second, ..] => [*first, *second] = [left, right],
                    _ => out.fill((left + right) / 2.0),
                }
            }
        };
        let stream = device.build_output_stream(config, fill, drop, None).context(NONE)?;
        stream.play().context(NONE)?;
        Ok(Self { _stream: stream, queue, rate_hz })
    }

    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Waits until there is room for them. It polls, so that the audio thread has nobody to wake.
    pub fn write(&mut self, frames: &[[f32; 2]]) -> Result<()> {
        let start = Instant::now();
        for &frame in frames {
            while let Err(refusal) = self.queue.try_send(frame) {
                if matches!(refusal, TrySendError::Disconnected(_)) || start.elapsed() > PATIENCE {
                    bail!("the sound output has stopped");
                }
                std::thread::sleep(LATENCY / 16);
            }
        }
        Ok(())
    }

    /// Waits until all has been heard.
    pub fn drain(&mut self) {
        std::thread::sleep(2 * LATENCY);
    }
}
