// The page's end of the worker, where all reading, computing and drawing happens.
const worker = new Worker('/worker.js', { type: 'module' });
const pending = new Map();
let nextId = 0;
let failure;

worker.addEventListener('message', ({ data: { id, percent, result, error } }) => {
  const request = pending.get(id);
  if (percent !== undefined) {
    request?.onPercent?.(percent);
    return;
  }
  pending.delete(id);
  if (error) {
    request?.reject(Object.assign(new Error(), error));
  } else {
    request?.resolve(result);
  }
});

worker.addEventListener('error', () => {
  failure = new Error('The worker that does the computing has stopped. Reload the page.');
  pending.forEach(({ reject }) => reject(failure));
  pending.clear();
});

/** Runs a task of worker/main.js. Aborting rejects at once, while the worker winds the task down. */
export function request(task, args, { signal, onPercent } = {}) {
  if (failure) {
    return Promise.reject(failure);
  }
  const id = nextId++;
  return new Promise((resolve, reject) => {
    pending.set(id, { resolve, reject, onPercent });
    signal?.addEventListener('abort', () => {
      pending.delete(id);
      worker.postMessage({ id, cancel: true });
      reject(signal.reason);
    });
    worker.postMessage({ id, task, args });
  });
}
