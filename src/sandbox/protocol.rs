//! Tells a child's replies from the rest of what it writes.

use std::collections::VecDeque;
use std::io::BufRead;

/// This control character starts a reply. No ordinary program prints it.
pub const REPLY_MARK: u8 = 0x1e;

/// Of output that is too long to keep, the start shows what the program was doing, and the end how it died.
const KEPT_START: usize = 1 << 20;
const KEPT_END: usize = 1 << 10;

/// A transcript sorts the bytes from a child as they arrive.
#[derive(Default)]
pub struct Transcript {
    unsorted: VecDeque<u8>,
    /// This holds a reply whose line has not ended yet.
    reply: Option<Vec<u8>>,
    pub output: Vec<u8>,
    pub output_bytes: usize,
    pub reply_bytes: usize,
}

impl Transcript {
    pub fn receive(&mut self, bytes: Vec<u8>) {
        self.unsorted.extend(bytes);
    }

    /// Gives the next reply if all of it has arrived. The output then holds only what came before that reply.
    pub fn next_reply(&mut self) -> Option<String> {
        if self.reply.is_none() {
            let read = self.unsorted.read_until(REPLY_MARK, &mut self.output).ok()?;
            self.reply = self.output.pop_if(|last| *last == REPLY_MARK).map(|_| Vec::new());
            self.output_bytes += read;
            if self.output.len() > KEPT_START + KEPT_END {
                self.output.drain(KEPT_START..self.output.len() - KEPT_END);
            }
        }
        self.reply_bytes += self.unsorted.read_until(b'\n', self.reply.as_mut()?).ok()?;
        let line = self.reply.take_if(|line| line.ends_with(b"\n"))?;
        Some(String::from_utf8_lossy(&line).trim_end_matches(['\n', '\r']).to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_are_found_wherever_the_bytes_are_cut() {
        let stream = b"one\n\x1efirst\r\ntwo\x1esecond\nthree";
        for piece in 1..stream.len() {
            let (mut transcript, mut replies) = (Transcript::default(), Vec::new());
            for bytes in stream.chunks(piece) {
                transcript.receive(bytes.to_vec());
                replies.extend(std::iter::from_fn(|| transcript.next_reply()));
            }
            assert_eq!((replies.join(" "), &transcript.output[..]), ("first second".into(), &b"one\ntwothree"[..]));
        }
    }
}
