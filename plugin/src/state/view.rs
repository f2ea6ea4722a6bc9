//! The editor's size, which is saved with the project.

use serde::{Deserialize, Serialize};

/// The editor's size in points, before the zoom.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub width: f32,
    pub height: f32,
    pub zoom: f32,
}

impl View {
    pub const SMALLEST: Self = Self { width: 980.0, height: 660.0, zoom: 1.0 };

    pub fn within_reason(self) -> Self {
        let within = |value: f32, low: f32, high: f32| {
            if value.is_finite() { value.clamp(low, high) } else { low }
        };
        Self {
            width: within(self.width, Self::SMALLEST.width, 4000.0),
            height: within(self.height, Self::SMALLEST.height, 3000.0),
            zoom: within(self.zoom, 0.75, 2.0),
        }
    }
}

impl Default for View {
    fn default() -> Self {
        Self { width: 1120.0, height: 720.0, zoom: 1.0 }
    }
}
