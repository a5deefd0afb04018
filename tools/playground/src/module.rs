//! The module's one export and its three imports, which are all that it can reach. web/worker.js is the other side.

use serde_json::{Value, json};

/// What a command has. It holds only what the compiler keeps in memory: the calls themselves are on the
/// browser's stack, which cannot grow.
const STACK: usize = 8 << 20;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Writes the request, whose length [`serve`] was told.
    fn read_request(to: *mut u8);
    fn write_reply(from: *const u8, length: usize);
    /// The milliseconds since 1970 began in local time.
    safe fn clock() -> f64;
}

/// Answers one request. An instance is not used again, since a trap leaves it in any state.
// SAFETY: nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn serve(length: usize) {
    std::panic::set_hook(Box::new(|panic| reply(&json!({ "refusal": format!("smal has a bug: {panic}") }))));
    smal::internals::snobol4::lend_clock(|| clock());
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
