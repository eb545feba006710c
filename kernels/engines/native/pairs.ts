// The kernels over pairs of rows: cpp/pairwise.h, cpp/nearest.h and cpp/pair_gradient.h.
import { cached } from '#kernels/cached.js';
import type { NearestJob, Ranking } from '#kernels/contracts/nearest.js';
import type { PairGradientJob } from '#kernels/contracts/pair-gradient.js';
import { outputOffset, type PairwiseJob } from '#kernels/contracts/pairwise.js';
import type { Formula } from '#kernels/formula/trace.js';
import { allocate, type Precision } from '#kernels/storage.js';
import { pairTile, searchTile } from '../cpu/cutting.js';
import type { CpuKernel } from '../cpu/engine.js';
import { rootingLast } from '../cpu/nearest.js';
import { toFloats, type Addon, type Description } from './addon.js';
import { compile } from './code.js';
import { describeMetric } from './metric.js';

/** The innermost loop of the widest build, in float32. */
const UNIT = { height: 4, width: 64 };
/** In the order of `PairGradient::Layout`. */
const LAYOUTS: readonly PairGradientJob['layout'][] = ['rows', 'columns', 'condensed'];

const compiled = new Map<string, Description>();

/** A formula without parameters, all of whose inputs vary. */
function describeFormula(
  key: string,
  formula: Formula,
  inputs: number,
  precision: Precision,
): Description {
  const varying = new Array<boolean>(inputs).fill(true);
  return cached(compiled, precision + key, () => compile(formula, precision, varying)([]));
}

function describeRanking(
  { tags, adjust, horizon, signature }: Ranking,
  precision: Precision,
): Description {
  return [
    describeFormula(`adjust ${signature}`, adjust, 1 + 2 * tags, precision),
    describeFormula(`horizon ${signature}`, horizon, 1 + tags, precision),
  ];
}

export function pairwise(addon: Addon): CpuKernel<PairwiseJob> {
  return (job, [a, b, weights], precision) => {
    const output = job.into ?? allocate(precision, job.batch * outputOffset(job, job.rowEnd));
    const { height, width } = pairTile(job, precision, UNIT);
    const shape = [job.batch, job.aRows, job.bRows, job.rowStart, job.rowEnd];
    const form = [job.condensed, job.symmetric ?? false];
    const arrays = [weights, a, b, output].map((values) => toFloats(values, precision));
    addon.run('pairwise', [describeMetric(job, precision), shape, form, height, width], arrays);
    return [output];
  };
}

export function nearest(addon: Addon): CpuKernel<NearestJob> {
  return rootingLast((job, inputs, precision) => {
    const { aRows, bRows, k, ranking } = job;
    const outputs = [allocate(precision, aRows * k), allocate(precision, aRows * k)];
    const { height, width } = searchTile(job, precision, UNIT.height);
    const description = [
      describeMetric(job, precision),
      [aRows, bRows, k, height, width, ranking?.tags ?? 0],
      ranking ? [true, describeRanking(ranking, precision)] : false,
    ];
    const [a, b, weights] = inputs;
    const [aTags, bTags] = ranking ? inputs.slice(-2) : [];
    const arrays = [weights, a, b, aTags, bTags].map((values) => toFloats(values, precision));
    addon.run('nearest', description, [...arrays, ...outputs]);
    return outputs;
  });
}

export function pairGradient(addon: Addon): CpuKernel<PairGradientJob> {
  return ({ term, batch, ownRows, otherRows, dims, layout }, inputs, precision) => {
    const output = allocate(precision, batch * ownRows * dims);
    const description = [
      [batch, ownRows, otherRows, dims, LAYOUTS.indexOf(layout)],
      describeFormula(`slope ${term.signature}`, term, 3, precision),
    ];
    const arrays = inputs.map((values) => toFloats(values, precision));
    addon.run('pairGradient', description, [...arrays, output]);
    return [output];
  };
}
