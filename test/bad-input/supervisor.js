import { Worker } from 'node:worker_threads';

/** Runs worker.js, and replaces it when a call hangs or brings it down. */
export class Supervisor {
  #worker;
  #currentCall = new Uint8Array(new SharedArrayBuffer(256));

  /** `script` is the bundled worker. A call that outlasts `patience` milliseconds has hung. */
  constructor(script, { patience, ...sampling }) {
    Object.assign(this, { script, patience, sampling });
  }

  /** The `faults` that the bad calls of an entry show, and the number of `calls`. */
  async try(namespace, name) {
    this.#worker ??= new Worker(this.script, {
      eval: true,
      workerData: { ...this.sampling, currentCall: this.#currentCall },
      resourceLimits: { maxOldGenerationSizeMb: 512 },
    });
    const worker = this.#worker;
    const label = () => Buffer.from(this.#currentCall).toString().replaceAll('\0', '');
    this.#currentCall.fill(0);
    let watchdog;
    try {
      return await new Promise((resolve, reject) => {
        let seen;
        watchdog = setInterval(() => {
          if (seen && seen === label()) {
            reject(new Error('did not return'));
          }
          seen = label();
        }, this.patience);
        worker.on('message', resolve).on('error', reject).postMessage({ namespace, name });
      });
    } catch (error) {
      // Waiting could hang too, since a thread does not stop within a built-in function.
      void this.stop();
      return { faults: [`${label()}: ${error.message}`], calls: 1 };
    } finally {
      clearInterval(watchdog);
      worker.removeAllListeners('message').removeAllListeners('error');
    }
  }

  async stop() {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }
}
