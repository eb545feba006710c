// Tries the bad calls of one entry at a time. It has a thread to itself, so that a call that hangs
// or runs out of memory can be stopped and named.
import { parentPort, workerData } from 'node:worker_threads';
import * as tf from '@tensorflow/tfjs';
import * as library from 'tensorstats';
import { CALLS } from './calls.js';
import { judge, outcomeOf } from './judge.js';
import { hasData, isRecord, onDevice, variantsOf } from './variants.js';

const { currentCall, seed, share } = workerData;
const encoder = new TextEncoder();

function announce(label) {
  currentCall.fill(0);
  encoder.encodeInto(label, currentCall);
}

/** Whether the seed picks a call. It goes by the label, so one entry does not shift another's. */
function isPicked(label) {
  let hash = seed;
  for (let i = 0; i < label.length; i++) {
    hash = Math.imul(hash ^ label.charCodeAt(i), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return (hash >>> 0) / 2 ** 32 < share;
}

/** An entry of the table, bound to the function `owner[key]`. */
async function subjectOf(owner, key, names, entry) {
  const { args, call, ...traits } = Array.isArray(entry) ? { args: entry } : entry;
  const fn = call ?? owner[key];
  const isClass = /^class\b/.test(Function.prototype.toString.call(fn));
  const given = typeof args === 'function' ? await args() : args;
  const lacksOptions = fn.length > given.length && !isRecord(given.at(-1));
  return {
    ...traits,
    names,
    args: lacksOptions ? [...given, {}] : given,
    invoke: (values) => (isClass ? new fn(...values) : fn.apply(owner, values)),
  };
}

const methodOf = ({ methods, names }, result, key) =>
  subjectOf(result, key, [key, ...names], methods[key]);

/** The options and the words that each may be, as the errors for unknown ones list them. */
async function optionsOf({ invoke, args, except = [] }) {
  if (!isRecord(args.at(-1))) {
    return {};
  }
  async function complaintAbout(key) {
    const { error } = await outcomeOf(invoke, args.with(-1, { ...args.at(-1), [key]: Symbol() }));
    return error?.message ?? '';
  }
  const names = (await complaintAbout('unheardOf')).match(/the options are (.*)/)?.[1].split(', ');
  const options = {};
  for (const name of (names ?? []).filter((key) => !except.includes(key))) {
    const words = (await complaintAbout(name)).matchAll(/'([\w+-]+)'/g);
    options[name] = Array.from(words, ([, word]) => word);
  }
  return options;
}

/** Selects a backend that never finishes starting. */
function stallBackend() {
  tf.registerBackend('stalled', () => new Promise(() => {}));
  void tf.setBackend('stalled');
}

async function restoreBackend() {
  if (tf.findBackendFactory('stalled')) {
    tf.removeBackend('stalled');
  }
  await tf.setBackend('cpu');
}

class Trial {
  faults = [];
  calls = 0;

  async run(label, subject, variant, use) {
    announce(label);
    this.calls++;
    const fault = await judge(subject, variant, use);
    if (fault) {
      this.faults.push(`${label}: ${fault}`);
    }
  }

  /** What a doubtful argument has made must be fit for use too. */
  async useMethods(title, subject, result) {
    for (const key of Object.keys(subject.methods ?? {})) {
      const label = `${title}, then ${key}`;
      if (key in result && isPicked(label)) {
        const method = await methodOf(subject, result, key);
        await this.run(label, { ...method, isVoid: true }, { make: () => method.args });
      }
    }
  }

  async tryAll(title, subject) {
    const { args } = subject;
    announce(title);
    const valid = await outcomeOf(subject.invoke, args);
    if ('error' in valid) {
      this.faults.push(`${title}: the valid call threw ${valid.error}`);
      return;
    }
    const known = { ...subject, isAsync: valid.isAsync, isVoid: valid.result === undefined };
    const variants = variantsOf(subject, await optionsOf(subject));
    const paths = hasData(args)
      ? { arrays: (given) => given, tensors: onDevice }
      : { arrays: (given) => given };
    for (const [path, place] of Object.entries(paths)) {
      for (const variant of variants) {
        const label = `${title} on ${path}, with ${variant.label}`;
        if (variant.always || isPicked(label)) {
          const placed = { ...variant, make: () => place(variant.make()) };
          await this.run(label, known, placed, (result) => this.useMethods(label, subject, result));
        }
      }
      const invoke = (given) => {
        stallBackend();
        return subject.invoke(given);
      };
      const early = {
        make: () => place(args),
        mustAnswer: path === 'arrays' && !subject.needsBackend,
      };
      const label = `${title} on ${path}, before the backend is ready`;
      await this.run(label, { ...known, invoke }, early, restoreBackend);
      await restoreBackend();
    }
    for (const key of Object.keys(subject.methods ?? {})) {
      await this.tryAll(`${title}().${key}`, await methodOf(subject, valid.result, key));
    }
  }
}

parentPort.on('message', async ({ namespace, name }) => {
  await tf.setBackend('cpu');
  const previous = library.configure({ onWarning() {}, threads: 1 });
  const path = name.split(' ')[0].split('.');
  const owner = path
    .slice(0, -1)
    .reduce((parent, key) => parent[key], library[namespace] ?? library);
  const trial = new Trial();
  await trial.tryAll(name, await subjectOf(owner, path.at(-1), path, CALLS[namespace][name]));
  library.configure(previous);
  parentPort.postMessage({ ...trial });
});

tf.env().set('PROD', true);
// Most calls throw, and would spend most of their time on the stack trace.
Error.stackTraceLimit = 3;
