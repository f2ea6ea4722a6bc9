//! The speakers on Linux: through PulseAudio's library, which PipeWire serves too, or else ALSA's.
//! Both are looked for at run time, so that building needs neither.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_ulong, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Result, anyhow, bail};
use libloading::Library;

/// How long a key takes to be heard.
const LATENCY_MS: u32 = 150;

type Handle = *mut c_void;
type Describe = unsafe extern "C" fn(c_int) -> *const c_char;

trait Stream {
    fn write(&mut self, frames: &[[f32; 2]]) -> Result<()>;

    /// Waits until all has been heard.
    fn drain(&mut self);
}

/// The library stays loaded, so its functions stay valid.
fn load(name: &str) -> Result<&'static Library> {
    // SAFETY: these system libraries have no initialisers with conditions.
    let library = unsafe { Library::new(name) }.map_err(|_| anyhow!("{name} is not installed"))?;
    Ok(Box::leak(Box::new(library)))
}

/// # Safety
/// `F` must be the function's type.
unsafe fn function<F: Copy>(library: &'static Library, name: &str) -> Result<F> {
    // SAFETY: the caller vouches for the type.
    Ok(*unsafe { library.get::<F>(name.as_bytes()) }?)
}

fn described(describe: Describe, code: c_int) -> String {
    // SAFETY: both libraries take any code, and give a static string or null.
    let text = unsafe { describe(code).as_ref().map(|start| CStr::from_ptr(start)) };
    text.map_or(format!("error {code}"), |text| text.to_string_lossy().into())
}

#[repr(C)]
struct SampleSpec {
    format: c_int,
    rate_hz: u32,
    channels: u8,
}

/// In bytes. `u32::MAX` leaves one to the server.
#[repr(C)]
struct BufferAttributes {
    most: u32,
    target: u32,
    before_starting: u32,
    least_request: u32,
    fragment: u32,
}

struct Pulse {
    stream: Handle,
    write: unsafe extern "C" fn(Handle, *const c_void, usize, *mut c_int) -> c_int,
    drain: unsafe extern "C" fn(Handle, *mut c_int) -> c_int,
    describe: Describe,
}

impl Pulse {
    fn open(rate_hz: u32) -> Result<Box<dyn Stream>> {
        type Text = *const c_char;
        type New = unsafe extern "C" fn(
            Text,
            Text,
            c_int,
            Text,
            Text,
            &SampleSpec,
            *const c_void,
            &BufferAttributes,
            &mut c_int,
        ) -> Handle;
        const PLAYBACK: c_int = 1;
        const FLOAT_32_LE: c_int = 5;
        let library = load("libpulse-simple.so.0")?;
        let spec = SampleSpec { format: FLOAT_32_LE, rate_hz, channels: 2 };
        let target = rate_hz * LATENCY_MS / 1000 * size_of::<[f32; 2]>() as u32;
        let buffer = BufferAttributes {
            most: u32::MAX,
            target,
            before_starting: u32::MAX,
            least_request: u32::MAX,
            fragment: u32::MAX,
        };
        let mut code = 0;

        // SAFETY: the types are those of `pulse/simple.h`, and every pointer outlives the call.
        let pulse = unsafe {
            let new: New = function(library, "pa_simple_new")?;
            Self {
                stream: new(
                    null(),
                    c"Halfdome".as_ptr(),
                    PLAYBACK,
                    null(),
                    c"Music".as_ptr(),
                    &spec,
                    null(),
                    &buffer,
                    &mut code,
                ),
                write: function(library, "pa_simple_write")?,
                drain: function(library, "pa_simple_drain")?,
                describe: function(library, "pa_strerror")?,
            }
        };
        if pulse.stream.is_null() {
            bail!(described(pulse.describe, code));
        }
        Ok(Box::new(pulse))
    }
}

impl Stream for Pulse {
    fn write(&mut self, frames: &[[f32; 2]]) -> Result<()> {
        let mut code = 0;
        // SAFETY: the stream is open, and the length is the slice's.
        if unsafe {
            (self.write)(self.stream, frames.as_ptr().cast(), size_of_val(frames), &mut code)
        } < 0
        {
            bail!("the sound server has failed: {}", described(self.describe, code));
        }
        Ok(())
    }

    fn drain(&mut self) {
        // SAFETY: the stream is open, and the error may be null.
        unsafe { (self.drain)(self.stream, null_mut()) };
    }
}

struct Alsa {
    device: Handle,
    write: unsafe extern "C" fn(Handle, *const c_void, c_ulong) -> c_long,
    recover: unsafe extern "C" fn(Handle, c_int, c_int) -> c_int,
    drain: unsafe extern "C" fn(Handle) -> c_int,
    describe: Describe,
}

impl Alsa {
    fn open(rate_hz: u32) -> Result<Box<dyn Stream>> {
        type Open = unsafe extern "C" fn(&mut Handle, *const c_char, c_int, c_int) -> c_int;
        type SetUp =
            unsafe extern "C" fn(Handle, c_int, c_int, c_uint, c_uint, c_int, c_uint) -> c_int;
        type SetReporter = unsafe extern "C" fn(extern "C" fn()) -> *const c_void;
        const PLAYBACK: c_int = 0;
        const FLOAT_LE: c_int = 14;
        const INTERLEAVED: c_int = 3;
        const MAY_RESAMPLE: c_int = 1;
        /// With no card, the library would print a dozen lines of its own.
        extern "C" fn say_nothing() {}
        let library = load("libasound.so.2")?;
        let mut device = null_mut();

        // SAFETY: the types are those of `alsa/pcm.h`, and a C function may ignore its arguments.
        let (alsa, code) = unsafe {
            function::<SetReporter>(library, "snd_lib_error_set_local")?(say_nothing);
            let mut code = function::<Open>(library, "snd_pcm_open")?(
                &mut device,
                c"default".as_ptr(),
                PLAYBACK,
                0,
            );
            if code >= 0 {
                let set_up: SetUp = function(library, "snd_pcm_set_params")?;
                code = set_up(
                    device,
                    FLOAT_LE,
                    INTERLEAVED,
                    2,
                    rate_hz,
                    MAY_RESAMPLE,
                    1000 * LATENCY_MS,
                );
            }
            let alsa = Self {
                device,
                write: function(library, "snd_pcm_writei")?,
                recover: function(library, "snd_pcm_recover")?,
                drain: function(library, "snd_pcm_drain")?,
                describe: function(library, "snd_strerror")?,
            };
            (alsa, code)
        };
        if code < 0 {
            bail!(described(alsa.describe, code));
        }
        Ok(Box::new(alsa))
    }
}

impl Stream for Alsa {
    fn write(&mut self, mut frames: &[[f32; 2]]) -> Result<()> {
        const QUIETLY: c_int = 1;
        while !frames.is_empty() {
            // SAFETY: the device is open, and the count is the slice's.
            let written = unsafe {
                (self.write)(self.device, frames.as_ptr().cast(), frames.len() as c_ulong)
            };
            if let Ok(count) = usize::try_from(written) {
                frames = &frames[count..];
                continue;
            }
            let error = written as c_int;
            // SAFETY: the device is open. After a pause it has run dry, which this mends.
            let recovered = unsafe { (self.recover)(self.device, error, QUIETLY) };
            if recovered < 0 {
                bail!("the sound card has failed: {}", described(self.describe, error));
            }
        }
        Ok(())
    }

    fn drain(&mut self) {
        // SAFETY: the device is open.
        unsafe { (self.drain)(self.device) };
    }
}

/// They stay open until the process ends.
pub struct Speakers {
    stream: Box<dyn Stream>,
    rate_hz: u32,
}

impl Speakers {
    pub fn open(rate_hz: u32) -> Result<Self> {
        let stream = Pulse::open(rate_hz).or_else(|of_pulse| {
            Alsa::open(rate_hz).map_err(|of_alsa| {
                anyhow!("there is no sound system to play on (PulseAudio or PipeWire: {of_pulse}; ALSA: {of_alsa}); `render` writes a file instead")
            })
        })?;
        Ok(Self { stream, rate_hz })
    }

    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Waits until there is room for them.
    pub fn write(&mut self, frames: &[[f32; 2]]) -> Result<()> {
        self.stream.write(frames)
    }

    pub fn drain(&mut self) {
        self.stream.drain();
    }
}
