//! The keys of `play`: from the terminal as they are pressed, or as letters through a pipe.

use std::io::{IsTerminal, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crossterm::event::{self, KeyCode, KeyModifiers};
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

#[derive(Clone, Copy)]
pub enum Key {
    Pause,
    Next,
    Previous,
    Machine,
    Loudness,
    Quit,
}

fn key_of_letter(letter: char) -> Option<Key> {
    Some(match letter.to_ascii_lowercase() {
        ' ' => Key::Pause,
        'n' => Key::Next,
        'p' => Key::Previous,
        'm' => Key::Machine,
        'l' => Key::Loudness,
        'q' => Key::Quit,
        _ => return None,
    })
}

fn key_from_terminal(wait: Duration) -> Option<Key> {
    let pressed = event::poll(wait).ok()?.then(event::read)?.ok()?.as_key_press_event()?;
    match pressed.code {
        KeyCode::Char('c') if pressed.modifiers.contains(KeyModifiers::CONTROL) => Some(Key::Quit),
        KeyCode::Char(letter) => key_of_letter(letter),
        KeyCode::Right | KeyCode::Down => Some(Key::Next),
        KeyCode::Left | KeyCode::Up => Some(Key::Previous),
        KeyCode::Esc => Some(Key::Quit),
        _ => None,
    }
}

pub enum Keyboard {
    /// In raw mode, until this is dropped.
    Terminal,
    Pipe(Receiver<Key>),
}

impl Keyboard {
    pub fn new() -> Self {
        if std::io::stdin().is_terminal() && enable_raw_mode().is_ok() {
            return Self::Terminal;
        }
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let letters = std::io::stdin().lock().bytes().map_while(Result::ok).map(char::from);
            letters.filter_map(key_of_letter).try_for_each(|key| sender.send(key))
        });
        Self::Pipe(receiver)
    }

    pub fn next(&self, wait: Duration) -> Option<Key> {
        match self {
            Self::Terminal => key_from_terminal(wait),
            Self::Pipe(keys) => match keys.recv_timeout(wait) {
                // Only a pause waits, and nothing could end it now.
                Err(RecvTimeoutError::Disconnected) if !wait.is_zero() => Some(Key::Quit),
                received => received.ok(),
            },
        }
    }

    /// In raw mode a new line would not return to the margin.
    pub fn paused(&self, print: impl FnOnce()) {
        let is_raw = matches!(self, Self::Terminal) && disable_raw_mode().is_ok();
        print();
        if is_raw {
            enable_raw_mode().ok();
        }
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        disable_raw_mode().ok();
    }
}
