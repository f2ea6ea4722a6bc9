//! On Windows and macOS the system runs the drag, from the window's thread, once the file exists.

use std::sync::Arc;

use ::drag::{DragItem, DragResult, Image, Options, start_drag};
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
            let on_drop = {
                let export = export.clone();
                let parameters = parameters.clone();
                let path = path.clone();
                move |result: DragResult, _| {
                    if matches!(result, DragResult::Dropped) {
                        parameters.state.notices.tell(export.hand_over(&parameters, &path));
                        parameters.state.repaint.request_repaint();
                    }
                }
            };
            start_drag(
                frame.baseview_window(),
                item,
                Image::Raw(ICON.into()),
                on_drop,
                Options::default(),
            )
            .map_err(|cause| format!("{} could not be dragged: {cause}", path.display()))
        });
        if let Err(cause) = dragged {
            parameters.state.notices.report(cause);
        }
    }
}
