-- Makes a session in the home folder, with Halfdome on its one track.
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(os.getenv("HOME") .. "/song", "song", 48000)
local midi = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1)
local stereo = ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
local tracks = session:new_midi_track(midi, stereo, true, ARDOUR.PluginInfo(), nil, nil, 1, "Part",
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true)
local plugin = ARDOUR.LuaAPI.new_plugin(session, "Halfdome", ARDOUR.PluginType.VST3, "")
assert(not plugin:isnil(), "Ardour has not found Halfdome")
tracks:front():add_processor_by_index(plugin, 0, nil, true)
session:save_state("")
close_session()
