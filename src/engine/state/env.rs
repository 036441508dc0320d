//! Holds the state around a program: its input and output, random numbers and global variables.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::store::Cell;

#[derive(Clone)]
pub struct Environment {
    pub input: Input,
    pub output: String,
    pub output_limit: usize,
    /// Each running `with_output_to/2` diverts the output to a string here.
    pub captures: Vec<String>,
    /// The seed is fixed and a clone keeps the state, so every test draws the same numbers.
    pub random: fastrand::Rng,
    /// The answers that `distinct/2` has seen are kept among the global variables.
    pub globals: FxHashMap<Cell, Cell>,
    /// A fatal assertion has failed, so its ball passes every handler.
    pub is_past_catching: bool,
}

impl Default for Environment {
    fn default() -> Environment {
        Environment {
            input: Input::default(),
            output: String::new(),
            output_limit: 0,
            captures: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            globals: FxHashMap::default(),
            is_past_catching: false,
        }
    }
}

#[derive(Clone, Default)]
pub struct Input {
    text: Rc<str>,
    at: usize,
}

impl Input {
    pub fn reset(&mut self, text: &str) {
        *self = Input { text: text.into(), at: 0 };
    }

    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    pub fn take(&mut self, bytes: usize) -> String {
        self.at += bytes;
        self.text[self.at - bytes..self.at].to_owned()
    }
}
