//! On Windows and macOS the system runs the drag, from the window's thread, once the file exists.

use std::sync::Arc;

use ::drag::{DragItem, Image, Options, start_drag};
use nice_plug_egui::Frame;

use crate::parameters::Parameters;
use crate::state::Export;

const ICON: &[u8] = include_bytes!("icon.png");

#[derive(Default)]
pub struct Dragger {}

impl Dragger {
    pub fn start(&mut self, export: Export, parameters: &Arc<Parameters>, frame: &Frame) {
        let dragged = export.prepare(parameters).and_then(|(job, path)| {
            export.write(&job, &path, |_| true)?;
            let item = DragItem::Files(vec![path.clone()]);
            start_drag(
                frame.baseview_window(),
                item,
                Image::Raw(ICON.into()),
                |_, _| {},
                Options::default(),
            )
            .map_err(|cause| format!("{} could not be dragged: {cause}", path.display()))
        });
        if let Err(cause) = dragged {
            parameters.state.notices.report(cause);
        }
    }
}
