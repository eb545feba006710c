import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { isGpuActive } from '#kernels/ops/register.js';
import type { Batch } from '#core/batch.js';
import { evaluateNow } from '#core/evaluate.js';
import type { Sample } from '#core/sample.js';
import { hasManyTurns, turnRemover, TWO_PI_TAIL } from './turns.js';

/** A part of this many bits has exact multiples in float32 for up to a million turns. */
const PART_BITS = 4;
const PARTS = 4;

/** A period as a few short parts, and what they leave. */
function splitPeriod(period: number): { parts: number[]; rest: number } {
  const parts: number[] = [];
  let rest = period;
  for (let i = 1; i <= PARTS; i++) {
    const unit = 2 ** (Math.floor(Math.log2(period)) + 1 - i * PART_BITS);
    parts.push(Math.floor(rest / unit) * unit);
    rest -= parts[i - 1];
  }
  return { parts, rest: period === 2 * Math.PI ? rest + TWO_PI_TAIL : rest };
}

/** A batch's sample as an anchor and the angles from it, all of few turns. */
function withFewTurns(batch: Batch, period: number): { anchor: Expr; sample: Sample } {
  const { call, path, rows } = batch;
  const [sample] = batch.samples;
  const [min, max] = [sample.min(), sample.max()];
  const isFar = hasManyTurns(max.atLeast(min.neg()), period);
  const isInMainMemory = path === 'host' || !isGpuActive();
  if (isInMainMemory && !evaluateNow(call, path, rows, [isFar])[0].includes(1)) {
    return { anchor: lift(0), sample };
  }
  // Differences within a cluster are exact, and keep more of its spread than its angles would.
  const anchor = where(hasManyTurns(min, period).and(max.sub(min).lt(min.abs().mul(0.5))), min, 0);
  const removeTurns = turnRemover(period, path);
  return {
    anchor: removeTurns(anchor),
    sample: sample.with(removeTurns(sample.values.sub(anchor))),
  };
}

/**
 * Values on a circle, as angles from one of them. Whole turns are taken off exactly, so a tight
 * cluster keeps its spread in float32, wherever it lies.
 */
export class Directions {
  /** The value that the angles are measured from, within a period of 0. */
  private readonly origin: Expr;
  private readonly sample: Sample;
  private readonly angles: Expr;
  private readonly meanSine: Expr;
  private readonly meanCosine: Expr;

  constructor(
    batch: Batch,
    private readonly period: number,
  ) {
    const { anchor, sample } = withFewTurns(batch, period);
    this.sample = sample;
    const { parts, rest } = splitPeriod(period);
    const turnsIn = (x: Expr): Expr => x.div(period).add(0.5).floor();
    const unwind = (x: Expr, turns: Expr): Expr =>
      parts.reduce((left, part) => left.sub(turns.mul(part)), x);

    const least = sample.min();
    const start = unwind(least, turnsIn(least));
    const extraTurns = turnsIn(sample.values.sub(least));
    const offsets = unwind(sample.values, turnsIn(least).add(extraTurns))
      .sub(start)
      .sub(extraTurns.mul(rest));
    this.origin = start.sub(turnsIn(least).mul(rest)).add(anchor);
    this.angles = offsets.mul((2 * Math.PI) / period);
    this.meanSine = sample.mean(this.angles.sin());
    this.meanCosine = sample.mean(this.angles.cos());
  }

  /** The direction of the mean unit vector, from `low` to `low + period`. */
  mean(low: number): Expr {
    const { period } = this;
    const beyond = this.origin.add(this.meanAngle().mul(period / (2 * Math.PI))).sub(low % period);
    return beyond.sub(beyond.div(period).floor().mul(period)).add(low);
  }

  /** `1 - R`, for the length `R` of the mean unit vector. Summing `1 - cos` avoids the subtraction. */
  variance(): Expr {
    const halves = this.angles.sub(this.meanAngle()).mul(0.5);
    return this.sample.mean(halves.sin().square()).mul(2).atMost(1);
  }

  /** `√(-2 log R)`, in radians. */
  std(): Expr {
    const variance = this.variance();
    const logSquared = where(
      variance.lt(0.5),
      variance.neg().log1p().mul(2),
      this.meanSine.square().add(this.meanCosine.square()).log(),
    );
    return logSquared.abs().sqrt();
  }

  private meanAngle(): Expr {
    return this.meanSine.atan2(this.meanCosine);
  }
}
