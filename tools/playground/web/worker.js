// The worker, which gives each request a new instance of the module. ../src/module.rs is the other side.

/** The text of this function is the worker's whole script, so it may use nothing outside itself. */
function work() {
  /** @type {Promise<WebAssembly.Module>} */
  let compiled;

  /** @param {string} base64 */
  function decoded(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at += 1) {
      bytes[at] = text.charCodeAt(at);
    }
    return bytes;
  }

  /** @param {string} text */
  async function answer(text) {
    const request = new TextEncoder().encode(text);
    const origin = Date.now() - performance.now() - new Date().getTimezoneOffset() * 60_000;
    let reply = "";
    /** @type {(at: number, length: number) => Uint8Array} */
    const bytes = (at, length) =>
      new Uint8Array(/** @type {WebAssembly.Memory} */ (exports.memory).buffer, at >>> 0, length >>> 0);
    // A browser that has these gives each call of a `promising` function a stack of its own.
    const { Suspending, promising } = /** @type {Partial<StackSwitching>} */ (WebAssembly);
    /** @type {(name: string, argument: number) => Promise<void> | void} */
    const enter = (name, argument) => {
      const entry = /** @type {(argument: number) => void} */ (exports[name]);
      return (promising?.(entry) ?? entry)(argument);
    };
    /** @type {(work: number) => Promise<void> | void} */
    const call = (work) => enter("call", work);
    const page = {
      /** @type {(to: number) => void} */
      read_request: (to) => bytes(to, request.length).set(request),
      /** @type {(from: number, length: number) => void} */
      write_reply: (from, length) => {
        reply = new TextDecoder().decode(bytes(from, length));
      },
      clock: () => origin + performance.now(),
      makes_stacks: () => Number(Boolean(promising)),
      // The caller is suspended first, or these calls would pile up on the worker's own stack.
      call_on_new_stack: Suspending ? new Suspending((work) => Promise.resolve(work).then(call)) : call,
    };
    const { exports } = await WebAssembly.instantiate(await compiled, { page });
    try {
      await enter("serve", request.length);
    } catch (trap) {
      // A panic has replied already. What else traps is the end of the stack, or of the memory.
      const lack = trap instanceof WebAssembly.RuntimeError ? "memory" : "stack";
      reply ||= JSON.stringify({ refusal: `the browser has no more ${lack} for this run (${trap})` });
    }
    return reply;
  }

  self.onmessage = (/** @type {MessageEvent<Order>} */ { data }) => {
    if (data.module) {
      compiled = WebAssembly.compile(decoded(data.module));
    }
    answer(data.request)
      .catch((trouble) => JSON.stringify({ refusal: `the browser cannot start smal (${trouble})` }))
      .then((reply) => self.postMessage(reply));
  };
}
