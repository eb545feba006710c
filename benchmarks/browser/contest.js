import * as tf from '@tensorflow/tfjs';
import { formatBytes } from '../../kernels/errors.js';
import { readable, showRatio, showTime, time, worstError } from '../measure.js';
import { countWork } from '../../test/support/work.js';
import { TOLERANCE } from './accuracy.js';
import { withTensors } from './device.js';
import { jobsFor } from './jobs.js';

const COLUMNS = [
  'job',
  'computed by',
  'time',
  'our speed-up',
  'error',
  'passes',
  'read back',
  'peak memory',
];

/** A contender whose first run takes longer than this is not run again. */
const SLOW_MILLISECONDS = 5000;

/** The first run compiles the shaders, and is the one that is counted. */
async function measure(compute, tensors) {
  let answer;
  const run = async () => {
    [answer] = await Promise.all(tf.tidy(() => compute(...tensors)).map(readable));
  };
  const started = performance.now();
  const counts = await countWork(run);
  const first = performance.now() - started;
  const once = first > SLOW_MILLISECONDS;
  const { milliseconds } = once ? { milliseconds: first } : await time(run, { budget: 500 });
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
async function contest({ name, inputs, ours, stock, fromStock, goals }) {
  const arrays = inputs();
  const expected = ours(...arrays)[0].data;
  const own = await withTensors(arrays, (tensors) => measure(ours, tensors));
  const error = worstError(own.answer, expected);
  const rows = [[name, 'tensorstats', ...toCells(own, '', error)]];
  const faults = error <= TOLERANCE ? [] : [`${name} is off by ${error}`];

  for (const [form, compute] of Object.entries(stock)) {
    const rival = await withTensors(arrays, (tensors) => measure(compute, tensors));
    const ratio = rival.milliseconds / own.milliseconds;
    const rivalError = worstError(fromStock?.(rival.answer) ?? rival.answer, expected);
    rows.push(['', `tfjs: ${form}`, ...toCells(rival, showRatio(ratio), rivalError)]);
    if (ratio < (goals?.[form] ?? 0)) {
      faults.push(`${name} is not ${goals[form]}× as fast as ${form}`);
    }
  }
  return { rows, faults };
}

export const speed = { title: 'Speed', columns: COLUMNS, jobs: jobsFor, run: contest };
