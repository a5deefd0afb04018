//! The module's two exports and five imports, which are all that it can reach. web/worker.js is the other side.

use std::ffi::c_void;

use serde_json::{Value, json};
use smal::internals::snobol4::{lend_clock, lend_stacks};

/// What a command has. It holds only what the compiler keeps in memory: the calls themselves are on the
/// browser's stack.
const STACK: usize = 8 << 20;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Writes the request, whose length [`serve`] was told.
    fn read_request(to: *mut u8);
    fn write_reply(from: *const u8, length: usize);
    /// The milliseconds since 1970 began in local time.
    pub safe fn clock() -> f64;
    /// Whether the browser can make new stacks. If so, [`serve`] runs on one.
    pub safe fn makes_stacks() -> bool;
    /// Gives `work` to [`call`] and waits for it, on a new stack if the browser can make one.
    fn call_on_new_stack(work: *mut c_void);
}

/// # Safety
///
/// `work` is what [`call_on_new_stack`] was given, and that has not returned. Nothing else has this name.
#[unsafe(no_mangle)]
unsafe extern "C" fn call(work: *mut c_void) {
    unsafe { (*work.cast::<&mut dyn FnMut()>())() }
}

/// Answers one request. An instance is not used again, since a trap leaves it in any state.
// SAFETY: nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn serve(length: usize) {
    std::panic::set_hook(Box::new(|panic| reply(&json!({ "refusal": format!("smal has a bug: {panic}") }))));
    lend_clock(|| clock());
    // SAFETY: the page only hands the pointer back, while `work` lives.
    lend_stacks(|mut work| unsafe { call_on_new_stack((&raw mut work).cast()) });
    let mut request = vec![0; length];
    // SAFETY: the page writes `length` bytes.
    unsafe { read_request(request.as_mut_ptr()) };
    // Only on a stack of stacker's own can the library tell how much is left.
    reply(&stacker::grow(STACK, || crate::answer(&request)));
}

fn reply(reply: &Value) {
    let text = reply.to_string();
    // SAFETY: the page copies these bytes before it returns.
    unsafe { write_reply(text.as_ptr(), text.len()) };
}
