import { Call } from '#core/call.js';
import { ConvergenceError } from '#core/errors.js';
import type { RealFunction } from '#core/roots.js';
import type {
  CentredMoments,
  Curve,
  Definition,
  DistributionMoments,
  Formulas,
  RandomSource,
} from './definition.js';
import { scanWeight } from './breaks.js';
import { isQuantile, OUTSIDE } from './formulas.js';
import type { Measure, Weight } from './measure.js';
import { Centred } from './centred.js';
import { findPeaks } from './peaks.js';

/** What a law takes from its family's `Model`. */
export interface LawSource {
  readonly name: string;
  readonly discrete: boolean;
  readonly definition: Definition;
  readonly formulas: Formulas;
  given(curve: Curve, shapes: readonly number[]): RealFunction | undefined;
  support(shapes: readonly number[]): readonly number[];
}

/** `f` with its shapes filled in. The usual counts are spelled out, since spreading is slow in a loop. */
export function withShapes<First>(
  f: (first: First, ...shapes: number[]) => number,
  shapes: readonly number[],
): (first: First) => number {
  const [a, b] = shapes;
  switch (shapes.length) {
    case 0:
      return (first) => f(first);
    case 1:
      return (first) => f(first, a);
    case 2:
      return (first) => f(first, a, b);
    default:
      return (first) => f(first, ...shapes);
  }
}

export type Tail = 'cdf' | 'sf';

const OTHER = { cdf: 'sf', sf: 'cdf' } as const;
const LOG = { cdf: 'logcdf', sf: 'logsf' } as const;
/** A probability below this may have lost digits to underflow. */
const TINY = 1e-300;
/** Above this, one minus the other tail keeps twelve digits. */
const SAFE_COMPLEMENT = 1e-3;
/** The relative spacings at which a density is scanned for peaks, until all its mass is found. */
const SCAN_SPACINGS = [0.02, 1e-3, 4e-5];

/**
 * One distribution with `loc` 0 and `scale` 1, as float64 functions of numbers. Each is taken from
 * the definition if that has it, and otherwise derived, when first used.
 */
export abstract class Law {
  readonly low: number;
  readonly high: number;
  private readonly curves: Partial<Record<Curve, RealFunction>> = {};
  private closedMoments?: Partial<DistributionMoments>;
  private moments?: Partial<DistributionMoments>;
  private knots?: readonly number[];
  private centred?: CentredMoments;
  private sampler?: (random: RandomSource) => number;

  constructor(
    protected readonly model: LawSource,
    protected readonly shapes: readonly number[],
  ) {
    [this.low, this.high] = model.support(shapes);
  }

  protected abstract measure(): Measure;
  /** The log density from the tails, for a definition that has no density. */
  protected abstract logDensityFromTails(x: number): number;
  /** The point at which `tail` is `p`. */
  protected abstract solve(tail: Tail, p: number): number;
  /** `ppf` for many calls in a row. */
  protected abstract repeatedPpf(): RealFunction;

  at(curve: Curve, x: number): number {
    return this.curve(curve)(x);
  }

  /** A function that takes any `x`. */
  curve(curve: Curve): RealFunction {
    return (this.curves[curve] ??= this.extend(
      curve,
      this.model.given(curve, this.shapes) ?? this.derive(curve),
    ));
  }

  draw(random: RandomSource): number {
    this.sampler ??= this.makeSampler();
    return this.sampler(random);
  }

  /** As a call of `draw` for each place in turn. */
  fillWithDraws(random: RandomSource, into: Float64Array): void {
    if (into.length > 0) {
      const sampler = (this.sampler ??= this.makeSampler());
      for (let i = 0; i < into.length; i++) {
        into[i] = sampler(random);
      }
    }
  }

  /** One of the first four moments. */
  summary(name: keyof DistributionMoments): number {
    this.moments ??= { ...this.givenMoments() };
    if (this.moments.variance === 0 && (name === 'skewness' || name === 'kurtosis')) {
      return NaN;
    }
    return (this.moments[name] ??= this.aboutCentre().summary(name));
  }

  /** The mean of `loc + scale X`, which keeps its digits where `loc` all but cancels the rest. */
  movedMean(loc: number, scale: number): number {
    const mean = this.summary('mean');
    const moved = loc + scale * mean;
    if (!(Math.abs(moved) < 1e-3 * Math.abs(loc))) {
      return moved;
    }
    const { meanAboveOne } = this.model.definition;
    if (meanAboveOne && Math.abs(mean - 1) < 0.5) {
      return loc + scale + scale * meanAboveOne(...this.shapes);
    }
    return this.givenMoments().mean === undefined
      ? this.aboutCentre().movedMean(loc, scale)
      : moved;
  }

  /** The mean of `X ** order`. */
  moment(order: number): number {
    const { moment, moments } = this.model.definition;
    if (order === 0) {
      return 1;
    }
    const known = moment?.(order, ...this.shapes);
    if (known !== undefined) {
      return known;
    }
    if (moments && order <= 2) {
      return this.summary('mean') ** order + (order === 2 ? this.summary('variance') : 0);
    }
    return this.aboutCentre().movedMoment(order, 0, 1);
  }

  entropy(): number {
    const known = this.model.definition.entropy?.(...this.shapes);
    return known ?? this.aboutCentre().entropy();
  }

  /** The mean of a user's function, which is first scanned for narrow features. */
  expect(call: Call, func: RealFunction, from: number, to: number, conditional: boolean): number {
    const [low, high] = [Math.max(from, this.low), Math.min(to, this.high)];
    const { discrete } = this.model;
    const terrain = {
      logDensity: this.curve('logpdf'),
      low,
      high,
      knots: this.landmarks(),
      discrete,
    };
    const { breaks, isBlank } =
      low < high ? scanWeight(func, terrain) : { breaks: [], isBlank: false };
    const value = this.integrate({ at: func, breaks }, from, to, conditional);
    if (isBlank && value === 0) {
      call.warn(
        'func was 0 wherever it was tried; if it has a narrow window, give that as lb and ub',
      );
    }
    return value;
  }

  /** The integral or sum of `weight` times the density, from `from` to `to` inclusive. */
  protected integrate(
    weight: Weight,
    from = -Infinity,
    to = Infinity,
    conditional = false,
  ): number {
    const measure = this.measure();
    const { value, logScale } = measure.integrate(from, to, this.landmarks(), weight);
    if (!conditional) {
      return value * Math.exp(logScale / 2) * Math.exp(logScale / 2);
    }
    const mass = measure.integrate(from, to, this.landmarks(), {
      at: () => 1,
      breaks: weight.breaks,
    });
    return (value / mass.value) * Math.exp(logScale - mass.logScale);
  }

  /** A point in the bulk of the distribution. */
  protected middle(): number {
    return this.hasTail('cdf') || this.hasTail('sf') ? this.at('ppf', 0.5) : this.landmarks()[0];
  }

  protected has(curve: Curve): boolean {
    return (this.model.definition[curve] ?? this.model.formulas[curve]) !== undefined;
  }

  protected hasTail(tail: Tail): boolean {
    return this.has(tail) || this.has(LOG[tail]);
  }

  /** A point near the bulk of the distribution, from which to search for quantiles. */
  protected centre(): number | undefined {
    if (!this.hasTail('cdf') && !this.hasTail('sf')) {
      return this.landmarks()[0];
    }
    const { mean } = this.givenMoments();
    return Number.isFinite(mean) ? mean : undefined;
  }

  /** Extends a function beyond the support, as `everywhere` does for formulas. */
  private extend(curve: Curve, inside: RealFunction): RealFunction {
    const { low, high } = this;
    const { discrete } = this.model;
    if (isQuantile(curve)) {
      const least = discrete ? low - 1 : low;
      const [atZero, atOne] = curve === 'ppf' ? [least, high] : [high, least];
      return (p) => {
        if (p > 0 && p < 1) {
          return Math.min(Math.max(inside(p), low), high);
        }
        return p === 0 ? atZero : p === 1 ? atOne : NaN;
      };
    }
    const [below, above] = OUTSIDE[curve];
    if (curve === 'pdf' || curve === 'logpdf') {
      return (x) => {
        const isPossible =
          x >= low && x <= high && (discrete ? Number.isInteger(x) : Number.isFinite(x));
        return isPossible ? inside(x) : Number.isNaN(x) ? NaN : below;
      };
    }
    return (x) => {
      if (discrete ? x < low || x === -Infinity : x <= low) {
        return below;
      }
      return x < high ? inside(discrete ? Math.floor(x) : x) : x >= high ? above : NaN;
    };
  }

  private derive(curve: Curve): RealFunction {
    switch (curve) {
      case 'pdf':
        return (x) => Math.exp(this.at('logpdf', x));
      case 'logpdf':
        return this.has('pdf')
          ? (x) => Math.log(this.at('pdf', x))
          : (x) => this.logDensityFromTails(x);
      case 'cdf':
      case 'sf':
        return (x) => this.deriveTail(curve, x);
      case 'logcdf':
        return (x) => this.deriveLogTail('cdf', x);
      case 'logsf':
        return (x) => this.deriveLogTail('sf', x);
      case 'ppf':
        return (p) => this.solve('cdf', p);
      case 'isf':
        return (p) => this.solve('sf', p);
    }
  }

  private deriveTail(tail: Tail, x: number): number {
    const other = OTHER[tail];
    if (this.has(LOG[tail])) {
      return Math.exp(this.at(LOG[tail], x));
    }
    if (this.has(LOG[other])) {
      return -Math.expm1(this.at(LOG[other], x));
    }
    if (this.model.definition.symmetric && this.has(other)) {
      return this.at(other, -x);
    }
    if (this.has(other)) {
      const complement = 1 - this.at(other, x);
      const isSafe = complement > SAFE_COMPLEMENT || !this.hasDensity();
      return isSafe ? complement : Math.exp(this.integrateTail(tail, x, this.givenPoints()));
    }
    return Math.min(1, Math.exp(this.integrateTail(tail, x, this.landmarks())));
  }

  private deriveLogTail(tail: Tail, x: number): number {
    const value = this.at(tail, x);
    if (value > 0.5) {
      return Math.log1p(-this.at(OTHER[tail], x));
    }
    return value < TINY && this.hasDensity()
      ? this.integrateTail(tail, x, this.givenPoints())
      : Math.log(value);
  }

  protected hasDensity(): boolean {
    return this.has('pdf') || this.has('logpdf');
  }

  /** The logarithm of a tail. */
  private integrateTail(tail: Tail, x: number, knots: readonly number[]): number {
    const [from, to] =
      tail === 'cdf' ? [-Infinity, x] : [x + Number(this.model.discrete), Infinity];
    return this.measure().logMass(from, to, knots);
  }

  aboutCentre(): CentredMoments {
    return (this.centred ??= this.model.definition.centred?.(...this.shapes) ?? this.aboutMiddle());
  }

  private aboutMiddle(): Centred {
    const origin = this.middle();
    return new Centred(
      origin,
      (f) => this.integrate({ at: (x) => f(x - origin) }),
      () => 0 - this.integrate({ at: (x) => this.at('logpdf', x) }),
    );
  }

  private givenMoments(): Partial<DistributionMoments> {
    return (this.closedMoments ??= this.model.definition.moments?.(...this.shapes) ?? {});
  }

  private givenPoints(): readonly number[] {
    return this.model.definition.points?.(...this.shapes) ?? [];
  }

  /** Where the mass lies: quantiles if a tail is known, and the peaks of the density if those miss some. */
  private landmarks(): readonly number[] {
    return (this.knots ??= this.locateMass());
  }

  private locateMass(): number[] {
    const { low, high, model } = this;
    const hasQuantiles = this.hasTail('cdf') || this.hasTail('sf');
    const quantiles = hasQuantiles ? [0.1, 0.5, 0.9].map((p) => this.at('ppf', p)) : [];
    // A tail needs room beyond the last knot, from which to be extrapolated.
    const known = [...this.givenPoints(), ...quantiles.filter((x) => Math.abs(x) < 1e150)];
    const missing = (knots: readonly number[]): number =>
      -Math.expm1(this.measure().logMass(low, high, knots));
    let lack = hasQuantiles ? missing(known) : 1;
    let knots = known;
    for (const [tries, spacing] of SCAN_SPACINGS.entries()) {
      // The finer scans are slow, and are not for a density that is merely rounded.
      if (!(lack > (tries > 0 ? 1e-6 : 1e-9)) || (tries > 0 && !this.hasDensity())) {
        break;
      }
      knots = [...findPeaks(this.curve('logpdf'), low, high, model.discrete, spacing), ...known];
      lack = missing(knots);
    }
    if (Math.abs(lack) < 1e-6) {
      return knots;
    }
    const call = new Call(model.name);
    throw hasQuantiles
      ? call.error(
          `its density integrates to ${1 - lack}; it may be too narrow for float64`,
          ConvergenceError,
        )
      : call.error(
          `the total probability must be 1, but is ${1 - lack}; check the density and the support, and list any narrow peaks in points`,
        );
  }

  private makeSampler(): (random: RandomSource) => number {
    const { draw } = this.model.definition;
    if (draw) {
      return withShapes(draw, this.shapes);
    }
    const ppf = this.has('ppf') ? this.curve('ppf') : this.repeatedPpf();
    return (random) => ppf(random.uniform());
  }
}
