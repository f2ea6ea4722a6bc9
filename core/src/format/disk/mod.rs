//! File systems and wrappers that games arrive in.

pub mod fork;
pub mod prodos;
