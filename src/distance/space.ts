import { toMetric, type Metric, type PairwiseJob } from '../../kernels/pairwise/job.js';
import type { Call } from '../core/call.js';
import { evaluate } from '../core/evaluate.js';
import { checkRank, isTensor, toInput, type Input } from '../core/input.js';
import { lastAxisRows } from '../core/rearrange.js';
import { sizeOf } from '../core/shape.js';
import { METRICS, type MetricDefinition, type MetricName } from './metrics.js';

export function toObservations(call: Call, name: string, value: unknown): Input {
  const input = toInput(call, name, value);
  checkRank(call, name, input, 2, 'a matrix with one observation to a row');
  return input;
}

/** A metric, ready for the pairwise kernel. */
export class Space {
  private readonly definition: MetricDefinition;
  private readonly metric: Metric;

  constructor(
    private readonly call: Call,
    name: MetricName,
  ) {
    this.definition = METRICS[name];
    this.metric = toMetric(this.definition, false);
  }

  /** Observations in the form that the kernel takes: the input itself, or a new array. */
  prepare(observations: Input): Input {
    const { shape } = observations;
    if (!this.definition.prepare) {
      return observations;
    }
    const expr = this.definition.prepare(lastAxisRows(observations));
    const path = isTensor(observations) ? 'tensor' : 'host';
    return evaluate(this.call, path, sizeOf(shape.slice(0, -1)), [{ expr, shape }])[0];
  }

  /** The job for all pairs of a row of `a` and one of `b`, or without `b`, of two rows of `a`. */
  job(a: Input, b?: Input): PairwiseJob {
    const [aRows, dims] = a.shape;
    return {
      metric: this.metric,
      batch: 1,
      aRows,
      bRows: (b ?? a).shape[0],
      dims,
      rowStart: 0,
      rowEnd: aRows,
      condensed: !b,
    };
  }
}
