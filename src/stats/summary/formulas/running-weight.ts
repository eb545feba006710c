import { where, type Expr } from '#kernels/formula/expr.js';
import type { Sample } from '#core/sample.js';
import { byPrecision, unitOf } from '#core/scaling.js';
import { sortedWeights } from './cumulative.js';
import { Position } from './position.js';

/** The total is from one to two times this many steps, which float32 counts exactly. */
const STEPS = 2 ** 22;
/** A gap is put down to rounding only if it is below this share of the weights on both its sides. */
const NEGLIGIBLE_SHARE = 2 ** -4;

/** Up to here, the type holds every whole number. */
export function greatestCount(): Expr {
  return byPrecision(2 ** 24, 2 ** 53);
}

/** How far, relatively, a sum of weights that were rounded a few times may be from what was meant. */
function roundingOfWeights(): Expr {
  return byPrecision(2 ** -22, 2 ** -51);
}

/**
 * The running total of positive weights, in the order of the sorted sample. It is kept in whole steps,
 * which add up exactly, and their fractions, so neither many weights nor unequal ones blur it.
 */
export class RunningWeight {
  /** Each weight in steps. */
  private readonly sizes: Expr;
  /** The running total of the fractions of `sizes`. */
  private readonly fractions: Expr;
  /** The whole steps of the running total, with those that the fractions add up to. */
  private readonly steps: Expr;
  /** A step is the product of these, which may itself be out of range. */
  private readonly units: readonly [Expr, Expr];
  private readonly areCounts: Expr;

  constructor(
    private readonly sample: Sample,
    weights: Expr,
  ) {
    const unit = unitOf(sample.max(weights));
    const step = unitOf(sample.sum(weights.div(unit))).div(STEPS);
    this.units = [step, unit];
    this.sizes = sortedWeights(sample, weights.div(unit).div(step));
    this.fractions = fractionOf(this.sizes).cumsum();
    this.steps = this.sizes.floor().cumsum().add(this.fractions.floor());
    this.areCounts = sample.any(fractionOf(weights).gt(0).or(weights.gt(greatestCount()))).not();
  }

  /** The running total as a count. One that is whole but for rounding is made whole. */
  counts(): Expr {
    const [step, unit] = this.units;
    const running = this.steps.add(fractionOf(this.fractions)).mul(step).mul(unit);
    const whole = running.floor().add(fractionOf(running).ge(0.5));
    return where(running.sub(whole).abs().le(whole.mul(roundingOfWeights())), whole, running);
  }

  /**
   * The first entry at which the total reaches the share `p` of all the weight, and the first at which
   * it exceeds it. `p` is in the parts that `Position` takes.
   */
  crossing(p: readonly Expr[]): { reaches: Expr; exceeds: Expr } {
    const { steps, fractions, sizes, sample } = this;
    const share = p.reduce((sum, part) => sum.add(part));
    const position = new Position(steps.take(sample.length - 1), p);
    const rest = position.fraction.add(share.mul(fractionOf(fractions.take(sample.length - 1))));
    const [whole, fraction] = [position.floor.add(rest.floor()), fractionOf(rest)];

    // Among the entries that end in the same step, the fractions decide.
    const [from, to] = [steps.countBelow(whole), steps.countUpTo(whole)];
    const sought = fractions.take(from).floor().add(fraction);
    const first = fractions.countBelow(sought).atLeast(from).atMost(to);

    // Counts are exact, and only their product with `p` rounds, as it does without weights.
    const target = whole.add(fraction);
    const slack = where(
      this.areCounts,
      unitOf(target).mul(2 ** -53),
      target.mul(roundingOfWeights()),
    );
    function endsOnTarget(entry: Expr): Expr {
      const gap = steps
        .take(entry)
        .sub(whole)
        .add(fractionOf(fractions.take(entry)).sub(fraction));
      const lesser = sizes.take(entry).atMost(sizes.take(entry.add(1)));
      return entry.ge(0).and(gap.abs().le(slack.atMost(lesser.mul(NEGLIGIBLE_SHARE))));
    }
    const reaches = first.sub(endsOnTarget(first.sub(1)));
    const exceeds = reaches.add(endsOnTarget(reaches));
    // The ends belong to the extremes, however little those weigh.
    const atEnds = (entry: Expr): Expr =>
      where(p[0].eq(1), sample.count, where(share.eq(0), 0, entry));
    return { reaches: atEnds(reaches), exceeds: atEnds(exceeds) };
  }
}

function fractionOf(x: Expr): Expr {
  return x.sub(x.floor());
}
