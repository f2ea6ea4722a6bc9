//! What the command tells the user besides its result.

use std::io::Write;

/// A call that makes no sense, as opposed to one that failed.
#[derive(Debug)]
pub struct WrongCall(pub String);

impl std::fmt::Display for WrongCall {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongCall {}

/// Says something on standard error. If nobody is listening, that is no reason to stop.
pub fn say(text: impl std::fmt::Display) {
    // A file's name must not steer the terminal.
    let text = text.to_string().replace(|letter: char| letter.is_control() && letter != '\n', "?");
    writeln!(std::io::stderr(), "{text}").ok();
}
