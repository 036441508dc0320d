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
    pub random: Random,
    /// The answers that `distinct/2` has seen are kept among the global variables.
    pub globals: FxHashMap<Cell, Cell>,
}

/// Cloning `fastrand::Rng` keeps its state, so every test draws the same numbers.
type Random = fastrand::Rng;

impl Default for Environment {
    fn default() -> Environment {
        Environment {
            input: Input::default(),
            output: String::new(),
            output_limit: 0,
            captures: Vec::new(),
            random: Random::with_seed(0),
            globals: FxHashMap::default(),
        }
    }
}

impl Environment {
    pub fn limit_output(&mut self, bytes: usize) {
        self.output_limit = bytes;
        self.captures.clear();
    }

    pub fn feed(&mut self, input: &str) {
        self.input = Input::new(input);
    }

    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }
}

#[derive(Clone, Default)]
pub struct Input {
    text: Rc<str>,
    at: usize,
}

impl Input {
    pub fn new(text: &str) -> Input {
        Input { text: text.into(), at: 0 }
    }

    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    pub fn take(&mut self, bytes: usize) -> String {
        self.at += bytes;
        self.text[self.at - bytes..self.at].to_owned()
    }
}
