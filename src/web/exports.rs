//! The module's functions. The page writes a request into the buffer, and reads the reply from it.

#![expect(unsafe_code, reason = "a function is exported by its plain name only with `no_mangle`")]

use std::cell::RefCell;

use super::grading::PageGrader;
use super::requests::answer;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static GRADER: RefCell<Option<PageGrader>> = const { RefCell::new(None) };
}

/// Resizes the buffer, and gives its address.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Answers the request in the buffer, and gives the length of the reply.
#[unsafe(no_mangle)]
extern "C" fn reply() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = GRADER.with_borrow_mut(|grader| answer(grader, buffer)).to_string().into_bytes();
        buffer.len()
    })
}
