// Sends requests to the worker, one at a time, and stops runs. The module is loaded at the first request.

class Stopped extends Error {}

/** @typedef {{ request: string, isRun: boolean, resolve: (reply: any) => void, reject: (cause: Error) => void }} Pending */

/** @type {Promise<string> | undefined} */
let loading;
/** @type {Worker | undefined} */
let worker;
/** The requests that have no reply yet. The first is under way. @type {Pending[]} */
let queue = [];
const workerAddress = URL.createObjectURL(new Blob([`(${work})()`], { type: "text/javascript" }));

/** @returns {Promise<string>} */
function loadModule() {
  loading ??= new Promise((resolve, reject) => {
    const script = element("script", { src: `${path_to_root}run/module.js` });
    script.onload = () => resolve(smalModule);
    script.onerror = () => {
      loading = undefined;
      reject(new Error("the module could not be loaded"));
    };
    document.head.append(script);
  });
  return loading;
}

function endWorker() {
  worker?.terminate();
  worker = undefined;
}

/**
 * Takes a request out of the queue, and starts the next if it was under way.
 * @param {Pending} pending
 */
function retire(pending) {
  const wasFirst = queue[0] === pending;
  queue = queue.filter((other) => other !== pending);
  if (wasFirst && queue.length) {
    send(queue[0]);
  }
}

/** @param {Pending} pending */
async function send(pending) {
  try {
    const module = await loadModule();
    if (queue[0] !== pending) {
      return;
    }
    /** @type {Order} */
    const order = { request: pending.request, module: worker ? undefined : module };
    const asked = (worker ??= new Worker(workerAddress));
    const reply = await new Promise((resolve, reject) => {
      asked.onmessage = (/** @type {MessageEvent<string>} */ { data }) => resolve(JSON.parse(data));
      asked.onerror = () => {
        if (worker === asked) {
          endWorker();
        }
        reject(new Error("the browser has refused or ended the worker"));
      };
      asked.postMessage(order);
    });
    if (reply.refusal) {
      throw new Error(reply.refusal);
    }
    pending.resolve(reply);
  } catch (trouble) {
    pending.reject(/** @type {Error} */ (trouble));
  }
  retire(pending);
}

/** Ends the run, if there is one. Requests for examples go on, since the form needs their replies. */
function stopRun() {
  const run = queue.find(({ isRun }) => isRun);
  if (run) {
    // A worker that is busy receives no message, so it is replaced.
    if (run === queue[0]) {
      endWorker();
    }
    run.reject(new Stopped("stopped"));
    retire(run);
  }
}

/**
 * Stops any earlier run. It fails if the module refuses the request, or if this is a run and is stopped.
 * @template {keyof Requests} Kind
 * @param {Kind} kind
 * @param {Requests[Kind]} details
 * @returns {Promise<Replies[Kind]>}
 */
function ask(kind, details) {
  stopRun();
  return new Promise((resolve, reject) => {
    queue.push({
      request: JSON.stringify({ ask: kind, ...details }),
      isRun: kind === "run",
      resolve,
      reject,
    });
    if (queue.length === 1) {
      send(queue[0]);
    }
  });
}
