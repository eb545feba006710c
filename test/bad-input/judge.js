// Makes one call, and says what is wrong with how it ends.
import * as tf from '@tensorflow/tfjs';
import { TensorStatsError } from 'tensorstats';

// `tf.memory()` needs a backend that is ready.
const tensorCount = () => tf.engine().state.numTensors;

/** A value and what it holds, a few levels deep. */
function partsOf(value, depth = 3) {
  const opens =
    depth > 0 &&
    typeof value === 'object' &&
    value !== null &&
    !(value instanceof tf.Tensor) &&
    !ArrayBuffer.isView(value);
  const items = opens ? Object.values(value) : [];
  return [value, ...items.flatMap((item) => partsOf(item, depth - 1))];
}

const tensorsIn = (value) =>
  partsOf(value).filter((part) => part instanceof tf.Tensor && !part.isDisposed);

async function collect(stream) {
  const items = [];
  for await (const item of stream) {
    items.push(item);
  }
  return items;
}

/** `{ result }` or `{ error }`, and whether it came through a promise. */
export async function outcomeOf(invoke, args) {
  let isAsync = false;
  try {
    const returned = invoke(args);
    isAsync = returned instanceof Promise;
    const result = await (returned?.[Symbol.asyncIterator] ? collect(returned) : returned);
    return { result, isAsync };
  } catch (error) {
    return { error, isAsync };
  }
}

function faultOfError(subject, { error, isAsync }) {
  if (!(error instanceof TensorStatsError)) {
    return `threw ${String(error.stack).split('\n').slice(0, 3).join(' ').slice(0, 300)}`;
  }
  const source = error.message.split(/[:.] /)[0].split('.');
  if (!subject.names.some((name) => source.includes(name))) {
    return `threw in another's name: ${error.message}`;
  }
  return subject.isAsync && !isAsync ? `threw, and did not reject: ${error.message}` : undefined;
}

function faultOfResult(subject, { mustThrow }, result) {
  if (mustThrow && !subject.lenient) {
    return 'was answered';
  }
  if (typeof result === 'string' && /<svg.*="[^"]*(NaN|Infinity|undefined)/s.test(result)) {
    return 'drew at a place that is no number';
  }
  return result === undefined && !subject.isVoid ? 'returned nothing' : undefined;
}

/**
 * The fault of a call, if it has one. `use` gets the result of a call that has none, while the
 * arguments are alive.
 */
export async function judge(subject, variant, use) {
  const before = tensorCount();
  const args = variant.make();
  const inputs = tensorsIn(args);
  const outcome = await outcomeOf(subject.invoke, args);
  let fault;
  if ('error' in outcome) {
    fault = variant.mustAnswer ? `threw ${outcome.error}` : faultOfError(subject, outcome);
  } else {
    fault = faultOfResult(subject, variant, outcome.result);
    if (!fault) {
      await use?.(outcome.result);
    }
  }
  if (!subject.lenient) {
    tf.dispose(tensorsIn(outcome.result));
  }
  if (inputs.some((input) => input.isDisposed)) {
    fault ??= 'disposed an input, or returned it';
  }
  tf.dispose(inputs);
  return fault ?? (tensorCount() === before ? undefined : 'leaked a tensor');
}
