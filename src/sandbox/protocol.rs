//! Tells a child's replies from the rest of what it writes.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::io::BufRead;

/// A mark starts with this control character, so that plain output can be skipped quickly.
const MARK_START: u8 = 0x1e;

/// Of output that is too long to keep, the start shows what the program was doing, and the end how it died.
const KEPT_START: usize = 1 << 20;
const KEPT_END: usize = 1 << 10;

/// A transcript sorts the bytes from a child as they arrive.
pub struct Transcript {
    /// Each child has its own mark, so that nothing that a program prints is taken for a reply.
    pub mark: String,
    unsorted: VecDeque<u8>,
    /// This holds a reply whose line has not ended yet.
    reply: Option<Vec<u8>>,
    pub output: Vec<u8>,
    pub output_bytes: usize,
    pub reply_bytes: usize,
}

impl Transcript {
    pub fn new() -> Transcript {
        let mark = format!("{}{:016x}", char::from(MARK_START), RandomState::new().hash_one(()));
        let (unsorted, reply, output, output_bytes, reply_bytes) = Default::default();
        Transcript { mark, unsorted, reply, output, output_bytes, reply_bytes }
    }

    pub fn receive(&mut self, bytes: Vec<u8>) {
        self.unsorted.extend(bytes);
    }

    /// Gives the next reply if all of it has arrived. The output then holds only what came before that reply.
    pub fn next_reply(&mut self) -> Option<String> {
        while self.reply.is_none() {
            let plain = self.unsorted.iter().position(|byte| *byte == MARK_START).unwrap_or(self.unsorted.len());
            self.take_as_output(plain);
            match self.unsorted.iter().zip(self.mark.bytes()).take_while(|(byte, wanted)| *byte == wanted).count() {
                matched if matched == self.mark.len() => {
                    self.unsorted.drain(..matched);
                    self.reply = Some(Vec::new());
                }
                // The rest of the mark may be on its way.
                matched if matched == self.unsorted.len() => return None,
                matched => self.take_as_output(matched),
            }
        }
        self.reply_bytes += self.unsorted.read_until(b'\n', self.reply.as_mut()?).ok()?;
        let line = self.reply.take_if(|line| line.ends_with(b"\n"))?;
        Some(String::from_utf8_lossy(&line).trim_end_matches(['\n', '\r']).to_owned())
    }

    fn take_as_output(&mut self, bytes: usize) {
        self.output.extend(self.unsorted.drain(..bytes));
        self.output_bytes += bytes;
        if self.output.len() > KEPT_START + KEPT_END {
            self.output.drain(KEPT_START..self.output.len() - KEPT_END);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_are_found_wherever_the_bytes_are_cut_and_nothing_else_is() {
        for piece in 1..60 {
            let (mut transcript, mut replies) = (Transcript::new(), Vec::new());
            let stream = "one\n@first\r\ntwo\x1eforged\n\x1e@second\nthree".replace('@', &transcript.mark);
            for bytes in stream.as_bytes().chunks(piece) {
                transcript.receive(bytes.to_vec());
                replies.extend(std::iter::from_fn(|| transcript.next_reply()));
            }
            assert_eq!(replies, ["first", "second"]);
            assert_eq!(transcript.output, b"one\ntwo\x1eforged\n\x1ethree");
        }
    }
}
