import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Metric, PairwiseJob } from '#kernels/contracts/pairwise.js';
import { operand } from '#kernels/formula/expr.js';
import { trace } from '#kernels/formula/trace.js';
import { carefulInputs, carefulJoin } from './careful.js';
import { withTemporaries, type Device, type Shader } from './device.js';
import { packInputs } from './packed-rows.js';
import { distanceHelper } from './pair-distance.js';
import {
  bindGrid,
  gridOf,
  layerCount,
  locateCell,
  returnSettled,
  type PairPass,
} from './pair-grid.js';
import { packedSize, runPacked } from './pair-packed.js';
import { finishPair, isBoundByReads } from './pair-sums.js';
import { tiledShader } from './pair-tiles.js';
import { foldInSegments, joinBy, MAX_WHOLE, wholeSpan, type Join } from './segments.js';

/** Whether the pass fills the tiles and the device, and is long enough to repay their set-up. */
function isLarge(pass: PairPass): boolean {
  const { height, width, cells } = gridOf(pass);
  return pass.dims >= 12 && Math.min(height, width) >= 16 && layerCount(pass) * cells >= 2 ** 14;
}

/** The metric whose distance is the total of one term of another. */
function totalOf(metric: Metric, term: number): Metric {
  const terms = { nodes: metric.terms.nodes, results: [metric.terms.results[term]] };
  const signature = `term ${term} of ${metric.signature}`;
  return { ...metric, terms, finish: trace([operand(0)]), signature };
}

/** Measures pairs of rows, for any number of jobs over the same inputs. */
export class PairMeasurer {
  private packed?: readonly TensorInfo[];

  /**
   * `device` has to dispose of temporaries, and `inputs` are those of `carefulInputs`. For `split`,
   * see `NearestJob`.
   */
  constructor(
    private readonly device: Device,
    private readonly inputs: readonly TensorInfo[],
    private readonly split = false,
  ) {}

  distances(job: PairwiseJob): TensorInfo {
    const { device } = this;
    const { metric, dims } = job;
    const cells = job.batch * gridOf(job).cells;
    const measure = (part: Metric, join: Join): TensorInfo =>
      foldInSegments(device, join, { length: dims, cells }, (span) =>
        this.run({ ...job, metric: part, span }),
      );
    if (dims <= MAX_WHOLE) {
      return this.run({ ...job, span: wholeSpan(dims) });
    }
    if (metric.careful) {
      return measure(metric, carefulJoin(metric.careful));
    }
    const totals = metric.terms.results.map((_, term) =>
      measure(totalOf(metric, term), joinBy(metric.combine)),
    );
    const distances = device.run({
      inputs: totals,
      integers: {},
      parameters: metric.parameters,
      invocations: cells,
      body: `${finishPair(metric, 'found', (term) => `read${term}(index)`)} return found;`,
    });
    totals.forEach((total) => device.dispose(total));
    return distances;
  }

  /** Uses each value that it reads for several pairs, if the pass suits that. */
  private run(pass: PairPass): TensorInfo {
    const { device, inputs } = this;
    const sharesReads = !this.split && isLarge(pass) && isBoundByReads(pass.metric);
    if (sharesReads && device.runWorkgroups) {
      const found = device.runWorkgroups(tiledShader(pass, inputs));
      if (!pass.metric.careful) {
        return found;
      }
      const settled = device.run(this.plainShader(pass, found));
      device.dispose(found);
      return settled;
    }
    if (sharesReads && packedSize(pass) <= device.capacity) {
      this.packed ??= packInputs(device, inputs, pass.dims);
      return runPacked(device, pass, this.packed);
    }
    return device.run(this.plainShader(pass));
  }

  /** An invocation for each pair, which reads the inputs as they are. It settles distances already `found`. */
  private plainShader(pass: PairPass, found?: TensorInfo): Shader {
    const { inputs } = this;
    const grid = gridOf(pass);
    const bound = bindGrid(pass, grid);
    const ordinary = found
      ? `read${inputs.length}(index)`
      : 'ordinaryDistance(rowOfA(place.z, place.x), rowOfB(place.z, place.y), start, stop)';
    return {
      ...bound,
      inputs: found ? [...inputs, found] : inputs,
      helpers: bound.helpers + distanceHelper(pass.metric, this.split ? 'split' : 'plain'),
      invocations: layerCount(pass) * grid.cells,
      cost: 2 * pass.span.length,
      body: locateCell() + returnSettled(pass, ordinary),
    };
  }
}

export function runPairwiseOnGpu(
  job: PairwiseJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  return withTemporaries(gpu, (device) => [
    new PairMeasurer(device, carefulInputs(device, job, inputs)).distances(job),
  ]);
}
