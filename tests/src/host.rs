//! A small CLAP host.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString};
use std::ops::{Deref, DerefMut};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;
use serde_json::Value;

use crate::player::{MOST_FRAMES, Player};

pub const STEREO: &CStr = c"halfdome.instrument";
pub const MULTI: &CStr = c"halfdome.multi";

/// `HALFDOME_BUNDLE`, or else the library that this build made, which is what a `.clap` is.
static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let path = std::env::var_os("HALFDOME_BUNDLE").unwrap_or(crate::built_plugin().into());
    // SAFETY: it is our own plugin, whose initialisation is sound.
    unsafe { PluginEntry::load(&path) }
        .unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
});

/// The size that the editor last asked for, or 0.
#[derive(Default)]
pub struct Requests(pub AtomicU64);

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.0.store(size.pack_to_u64(), Relaxed);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
}

pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Requests;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostGui>();
    }
}

/// A plugin, with the audio thread's side of it at hand.
pub struct Plugin {
    // It must go before the instance does.
    pub player: Player,
    pub instance: PluginInstance<Handlers>,
}

impl Deref for Plugin {
    type Target = Player;

    fn deref(&self) -> &Player {
        &self.player
    }
}

impl DerefMut for Plugin {
    fn deref_mut(&mut self) -> &mut Player {
        &mut self.player
    }
}

/// False if the plugin refuses the state.
pub fn load(instance: &mut PluginInstance<Handlers>, mut state: &[u8]) -> bool {
    let handle = instance.plugin_handle();
    handle.get_extension::<PluginState>().unwrap().load(&handle, &mut state).is_ok()
}

impl Plugin {
    pub fn new(id: &CStr) -> Self {
        let info = HostInfo::new("Halfdome tests", "Halfdome", "", "1").unwrap();
        let ports = if id == MULTI { 17 } else { 1 };
        Self {
            player: Player::new(ports),
            instance: PluginInstance::new(|_| Requests::default(), |_| (), &ENTRY, id, &info)
                .unwrap(),
        }
    }

    /// The stereo plugin, running, with a device chosen by its label.
    pub fn playing(device: &str, rate_hz: u32) -> Self {
        let mut plugin = Self::new(STEREO);
        plugin.set_device(device);
        plugin.activate(rate_hz);
        plugin
    }

    /// By its label, in whichever of the two parameters has it.
    pub fn set_device(&mut self, device: &str) {
        if device == "IBM PS/1 Audio" {
            self.set("Other Device", device);
        } else {
            self.set("Other Device", "None");
            self.set("Device", device);
        }
    }

    pub fn activate(&mut self, rate_hz: u32) {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz.into(),
            min_frames_count: 1,
            max_frames_count: MOST_FRAMES as u32,
        };
        self.player.processor = Some(
            self.instance.activate(|_, _| (), configuration).unwrap().start_processing().unwrap(),
        );
        self.rate_hz = rate_hz;
        self.frames_done = 0;
    }

    /// For the start of the next block.
    pub fn queue_sysex(&mut self, message: &[u8]) {
        let kept: &'static [u8] = message.to_vec().leak();
        // SAFETY: the bytes are never freed.
        self.events
            .push(&unsafe { clack_host::events::event_types::MidiSysExEvent::new(0, 0, kept) });
    }

    /// As a host does for a bounce.
    pub fn go_offline(&mut self) {
        self.deactivate();
        let handle = self.instance.plugin_handle();
        handle.get_extension::<PluginRender>().unwrap().set(&handle, RenderMode::Offline).unwrap();
        self.activate(self.rate_hz);
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.player.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Asks for the layout with one channel, which then comes back on the left.
    pub fn choose_mono(&mut self) {
        let handle = self.instance.plugin_handle();
        let layouts = handle.get_extension::<PluginAudioPortsConfig>().unwrap();
        let mut buffer = AudioPortsConfigBuffer::new();
        let if_mono = |index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.main_output?.channel_count == 1).then_some(layout.id)
        };
        let mono = (0..layouts.count(&handle)).find_map(if_mono).expect("a mono layout");
        layouts.select(&handle, mono).unwrap();
        self.channels = 1;
    }

    /// A parameter's value, as the host would show it.
    pub fn text(&mut self, name: &str) -> String {
        let id = self.id_of(name);
        let handle = self.instance.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let value = params.get_value(&handle, id).unwrap();
        let mut buffer = [0; 256];
        String::from_utf8_lossy(params.value_to_text(&handle, id, value, &mut buffer).unwrap())
            .into()
    }

    fn id_of(&mut self, name: &str) -> ClapId {
        let found = self.parameters().into_iter().find(|(known, _)| known == name);
        found.unwrap_or_else(|| panic!("no parameter {name}")).1
    }

    /// Every parameter's name and id.
    pub fn parameters(&mut self) -> Vec<(String, ClapId)> {
        let handle = self.instance.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let named = |index| {
            params
                .get_info(&handle, index, &mut buffer)
                .map(|info| (String::from_utf8_lossy(info.name).into(), info.id))
        };
        (0..params.count(&handle)).filter_map(named).collect()
    }

    /// The event that sets a parameter by name, from text.
    pub fn setting(&mut self, name: &str, text: &str) -> ParamValueEvent {
        let id = self.id_of(name);
        let handle = self.instance.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let value = params
            .text_to_value(&handle, id, &CString::new(text).unwrap())
            .unwrap_or_else(|| panic!("{name} cannot be {text}"));
        ParamValueEvent::new(0, id, Pckn::match_all(), value)
    }

    /// While the plugin runs, this waits for the next block.
    pub fn set(&mut self, name: &str, text: &str) {
        let setting = self.setting(name, text);
        self.player.events.push(&setting);
        let params = self.instance.plugin_handle().get_extension::<PluginParams>().unwrap();
        if let Some(mut inactive) = self.instance.inactive_plugin_handle() {
            params.flush(&mut inactive, &self.player.events.as_input(), &mut OutputEvents::void());
            self.player.events.clear();
        }
    }

    pub fn save(&mut self) -> Vec<u8> {
        let handle = self.instance.plugin_handle();
        let mut state = Vec::new();
        handle.get_extension::<PluginState>().unwrap().save(&handle, &mut state).unwrap();
        state
    }

    /// False if the plugin refuses it.
    pub fn load(&mut self, state: &[u8]) -> bool {
        load(&mut self.instance, state)
    }

    /// The part of the saved state that holds the banks and the clip.
    pub fn session(&mut self) -> Value {
        serde_json::from_str(
            serde_json::from_slice::<Value>(&self.save()[8..]).unwrap()["fields"]["session"]
                .as_str()
                .unwrap(),
        )
        .unwrap()
    }

    /// The present state, with other text for its session.
    pub fn state_with(&mut self, session: &str) -> Vec<u8> {
        let mut state: Value = serde_json::from_slice(&self.save()[8..]).unwrap();
        state["fields"]["session"] = session.into();
        [&(state.to_string().len() as u64).to_le_bytes()[..], state.to_string().as_bytes()].concat()
    }

    /// Restores the present state with some fields of its session changed.
    pub fn change_session(&mut self, fields: Value) {
        let mut session = self.session();
        for (name, value) in fields.as_object().unwrap().iter() {
            session[name] = value.clone();
        }
        let state = self.state_with(&session.to_string());
        assert!(self.load(&state));
    }

    pub fn open(&mut self, path: impl AsRef<std::path::Path>, sound: Option<&str>) {
        self.change_session(serde_json::json!({"open": {"path": path.as_ref(), "sound": sound}}));
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
