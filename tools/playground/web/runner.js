// Asking the worker, one request at a time, and stopping it. The module is loaded at the first request.

class Stopped extends Error {}

/** @type {Promise<string> | undefined} */
let loading;
/** @type {Worker | undefined} */
let worker;
/** Fails the request that is under way. @type {((cause: Error) => void) | undefined} */
let abandon;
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

/** Ends the request that is under way, if one is. A worker that is busy hears nothing, so it is replaced. */
function stopRun() {
  if (abandon) {
    worker?.terminate();
    worker = undefined;
    abandon(new Stopped("stopped"));
    abandon = undefined;
  }
}

/**
 * It stops any earlier request, and fails if it is stopped itself or refused.
 * @template {keyof Requests} Kind
 * @param {Kind} kind
 * @param {Requests[Kind]} details
 * @returns {Promise<Replies[Kind]>}
 */
function ask(kind, details) {
  stopRun();
  return new Promise((resolve, reject) => {
    abandon = reject;
    const isWanted = () => abandon === reject;
    /** @param {string} module */
    const send = (module) => {
      /** @type {Order} */
      const order = {
        request: JSON.stringify({ ask: kind, ...details }),
        module: worker ? undefined : module,
      };
      worker ??= new Worker(workerAddress);
      worker.onmessage = (/** @type {MessageEvent<string>} */ { data }) => {
        abandon = isWanted() ? undefined : abandon;
        const reply = JSON.parse(data);
        return reply.refusal ? reject(new Error(reply.refusal)) : resolve(reply);
      };
      worker.onerror = () => reject(new Error("the browser has refused or ended the worker"));
      worker.postMessage(order);
    };
    loadModule()
      .then((module) => isWanted() && send(module))
      .catch(reject);
  });
}
