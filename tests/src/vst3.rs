//! A small VST3 host, for systems on which no other can be scripted.
// The standard's constants are signed on Windows alone.
#![allow(unsafe_code, clippy::unnecessary_cast)]

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ffi::c_void;
use std::sync::LazyLock;

use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use crate::audio::Audio;

const RATE_HZ: u32 = 48_000;
const BLOCK_FRAMES: usize = 480;

/// `HALFDOME_VST3_LIBRARY`, or else the library that this build made.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let path = std::env::var_os("HALFDOME_VST3_LIBRARY").unwrap_or(crate::built_plugin().into());
    // SAFETY: it is our own plugin, whose initialisation is sound.
    unsafe { Library::new(&path) }.unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
});

/// What is written to it can be read back once.
#[derive(Default)]
struct Stream(RefCell<VecDeque<u8>>, RefCell<i64>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin gives room for what it wants, and for the count.
        unsafe {
            let buffer = std::slice::from_raw_parts_mut(buffer.cast(), wanted as usize);
            *count = std::io::Read::read(&mut *self.0.borrow_mut(), buffer).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, count: *mut i32) -> tresult {
        // SAFETY: the plugin gives so many bytes, and room for the count.
        unsafe {
            self.0.borrow_mut().extend(std::slice::from_raw_parts(buffer.cast(), length as usize));
            *count = length;
        }
        kResultOk
    }

    /// The plugin seeks only to learn the length.
    unsafe fn seek(&self, offset: i64, whence: i32, position: *mut i64) -> tresult {
        let is_from_end = whence == IBStream_::IStreamSeekMode_::kIBSeekEnd as i32;
        self.1.replace(if is_from_end { self.0.borrow().len() as i64 + offset } else { offset });
        // SAFETY: the caller's promise is the same.
        unsafe { self.tell(position) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: it is null or valid.
        if let Some(position) = unsafe { position.as_mut() } {
            *position = *self.1.borrow();
        }
        kResultOk
    }
}

/// Notes that begin at the start of a block, each a channel and a key.
struct Notes(Vec<(i16, i16)>);

impl Class for Notes {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Notes {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        let (channel, pitch) = self.0[index as usize];
        let on = NoteOnEvent { channel, pitch, tuning: 0.0, velocity: 0.8, length: 0, noteId: -1 };
        // SAFETY: the plugin gives room for an event, which is plain data.
        unsafe {
            event.write_bytes(0, 1);
            (*event).r#type = Event_::EventTypes_::kNoteOnEvent as u16;
            (*event).__field0.noteOn = on;
        }
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// One parameter's value at the start of a block.
struct Point(ParamID, ParamValue);

impl Class for Point {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Point {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, frame: *mut i32, value: *mut ParamValue) -> tresult {
        // SAFETY: the plugin gives room for both.
        unsafe {
            frame.write(0);
            value.write(self.1);
        }
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: ParamValue, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

struct Automation(Option<ComWrapper<Point>>);

impl Class for Automation {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Automation {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.is_some().into()
    }

    unsafe fn getParameterData(&self, _: i32) -> *mut IParamValueQueue {
        self.0.as_ref().unwrap().as_com_ref().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}

/// The stereo plugin, running.
pub struct Vst3 {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    waiting: Cell<Option<Point>>,
}

impl Default for Vst3 {
    fn default() -> Self {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: BLOCK_FRAMES as i32,
            sampleRate: RATE_HZ.into(),
        };
        // SAFETY: these are the calls of the standard, in its order, on objects that are alive.
        unsafe {
            type GetFactory = unsafe extern "system" fn() -> *mut IPluginFactory;
            let factory = LIBRARY.get::<GetFactory>(b"GetPluginFactory").unwrap()();
            let factory = ComPtr::from_raw(factory).unwrap();
            let mut class: PClassInfo = std::mem::zeroed();
            assert_eq!(factory.getClassInfo(0, &mut class), kResultOk);
            let mut made = std::ptr::null_mut();
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut made);
            let component = ComPtr::<IComponent>::from_raw(made.cast()).unwrap();
            let processor = component.cast::<IAudioProcessor>().unwrap();
            assert_eq!(component.initialize(std::ptr::null_mut()), kResultOk);
            assert_eq!(processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(component.setActive(1), kResultOk);
            processor.setProcessing(1);
            Self { component, processor, waiting: Cell::default() }
        }
    }
}

impl Vst3 {
    /// The framework's JSON.
    pub fn save(&self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: the stream outlives the call.
        let result = unsafe { self.component.getState(stream.as_com_ref().unwrap().as_ptr()) };
        assert_eq!(result, kResultOk);
        stream.0.take().into()
    }

    pub fn load(&self, state: Vec<u8>) {
        let stream = ComWrapper::new(Stream(RefCell::new(state.into()), RefCell::default()));
        // SAFETY: the stream outlives the call.
        let result = unsafe { self.component.setState(stream.as_com_ref().unwrap().as_ptr()) };
        assert_eq!(result, kResultOk);
    }

    /// Moves a parameter to a share of its range, with the next block.
    pub fn automate(&self, name: &str, share: f64) {
        let controller = self.component.cast::<IEditController>().unwrap();
        // SAFETY: zeros are a description with nothing in it, and the controller is alive.
        let mut all = (0..unsafe { controller.getParameterCount() }).map(|index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            controller.getParameterInfo(index, &mut info);
            info
        });
        let wanted: Vec<u16> = name.encode_utf16().chain([0]).collect();
        let found = all.find(|info| info.title.starts_with(&wanted)).unwrap();
        self.waiting.set(Some(Point(found.id, share)));
    }

    /// Strikes notes, each a channel and a key, and renders.
    pub fn play(&self, seconds: f64, notes: &[(i16, i16)]) -> Audio {
        let mut audio = Audio { rate_hz: RATE_HZ, frames: Vec::new() };
        let mut notes = notes.to_vec();
        while audio.seconds() < seconds {
            let events = ComWrapper::new(Notes(std::mem::take(&mut notes)));
            let automation = ComWrapper::new(Automation(self.waiting.take().map(ComWrapper::new)));
            let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
            let mut sides = [left.as_mut_ptr(), right.as_mut_ptr()];
            // SAFETY: zeros are a block with nothing in it, and all that is added outlives the call.
            unsafe {
                let mut output: AudioBusBuffers = std::mem::zeroed();
                output.numChannels = 2;
                output.__field0.channelBuffers32 = sides.as_mut_ptr();
                let mut block: ProcessData = std::mem::zeroed();
                block.numSamples = BLOCK_FRAMES as i32;
                block.numOutputs = 1;
                block.outputs = &mut output;
                block.inputEvents = events.as_com_ref().unwrap().as_ptr();
                block.inputParameterChanges = automation.as_com_ref().unwrap().as_ptr();
                assert_eq!(self.processor.process(&mut block), kResultOk);
            }
            audio.frames.extend(left.into_iter().zip(right).map(<[f32; 2]>::from));
        }
        audio
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        // SAFETY: it undoes the start, in the standard's order.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}
