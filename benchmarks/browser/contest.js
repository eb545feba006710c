import * as tf from '@tensorflow/tfjs';
import { formatBytes } from '../../kernels/errors.js';
import { readable, showRatio, showTime, time, worstError } from '../measure.js';
import { countWork } from '../../test/support/work.js';

export const COLUMNS = [
  'job',
  'computed by',
  'time',
  'our speed-up',
  'error',
  'passes',
  'read back',
  'peak memory',
];

/** The accuracy that the library promises for tensors. */
const TOLERANCE = 5e-5;
/** A contender whose first run takes longer than this is not run again. */
const SLOW_MILLISECONDS = 5000;

/** A tensor that, like the result of an earlier op, has no copy in main memory. */
function onDevice(array) {
  const tensor = tf.tensor(new Float32Array(array.data), array.shape);
  tf.backend().uploadToGPU(tensor.dataId);
  return tensor;
}

/** The first run compiles the shaders, and is the one that is counted. */
async function measure(compute, inputs) {
  const tensors = inputs.map(onDevice);
  let answer;
  const run = async () => {
    [answer] = await Promise.all(tf.tidy(() => compute(...tensors)).map(readable));
  };
  const started = performance.now();
  const counts = await countWork(run);
  const first = performance.now() - started;
  const once = first > SLOW_MILLISECONDS;
  const { milliseconds } = once ? { milliseconds: first } : await time(run, { budget: 500 });
  tf.dispose(tensors);
  return { ...counts, milliseconds, once, answer };
}

function toCells({ milliseconds, once, passes, bytesRead, peakBytes }, speedUp, error) {
  return [
    `${showTime(milliseconds)}${once ? ', one run' : ''}`,
    speedUp,
    error.toExponential(0),
    String(passes),
    formatBytes(bytesRead),
    formatBytes(peakBytes),
  ];
}

/** A row of the table for each contender, and a sentence for each promise or goal that we miss. */
export async function contest({ name, inputs, ours, stock, fromStock, goals }) {
  const arrays = inputs();
  const expected = ours(...arrays)[0].data;
  const own = await measure(ours, arrays);
  const error = worstError(own.answer, expected);
  const rows = [[name, 'tensorstats', ...toCells(own, '', error)]];
  const faults = error <= TOLERANCE ? [] : [`${name} is off by ${error}`];

  for (const [form, compute] of Object.entries(stock)) {
    const rival = await measure(compute, arrays);
    const ratio = rival.milliseconds / own.milliseconds;
    const rivalError = worstError(fromStock?.(rival.answer) ?? rival.answer, expected);
    rows.push(['', `tfjs: ${form}`, ...toCells(rival, showRatio(ratio), rivalError)]);
    if (ratio < (goals?.[form] ?? 0)) {
      faults.push(`${name} is not ${goals[form]}× as fast as ${form}`);
    }
  }
  return { rows, faults };
}
