import * as tf from '@tensorflow/tfjs';
import { showRatio, showTime, time, worstError } from './measure.js';

const PROMISED = { tensor: 5e-5, float64: 1e-10 };

export const toTensor = ({ data, shape }) => tf.tensor(new Float32Array(data), shape);

/** Times a job on float32 tensors and on float64 arrays, against a rival's time and answer. */
export async function contest(job, inputs, rival) {
  const tensors = inputs.map(toTensor);
  const runs = [await time(() => job.run(...tensors)), await time(() => job.run(...inputs))];
  tf.dispose(tensors);

  const tolerances = [job.tensorTolerance ?? PROMISED.tensor, job.tolerance ?? PROMISED.float64];
  const errors = runs.map(({ answer }) => worstError(answer, rival.answer));
  const agrees = errors.every((error, i) => error <= Math.max(tolerances[i], rival.tolerance ?? 0));
  if (!agrees) {
    process.exitCode = 1;
  }
  const speeds = runs.map(({ milliseconds }, i) => {
    const ratio = rival.milliseconds / milliseconds;
    const goal = rival.goals?.[i];
    return `${showRatio(ratio)} (${showTime(milliseconds)})${ratio < goal ? `, short of ${goal}×` : ''}`;
  });
  const differences = errors.map((error) => error.toExponential(0)).join(', ');
  return [showTime(rival.milliseconds), ...speeds, agrees ? differences : `WRONG: ${differences}`];
}

export const CONTEST_COLUMNS = ['tensor on cpu', 'float64 array', 'largest differences'];
