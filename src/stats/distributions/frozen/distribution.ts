import { where } from '#kernels/formula/expr.js';
import { allocate } from '#kernels/storage.js';
import { show, type Call } from '#core/call.js';
import { mapElements } from '#core/elementwise.js';
import { formatNumber } from '#core/format.js';
import { isTensor } from '#core/input.js';
import {
  boolean,
  callback,
  either,
  integer,
  listOf,
  nullable,
  number,
  readOptions,
  Rule,
} from '#core/options.js';
import { publishHost } from '#core/evaluate.js';
import { Random, seedRule } from '#core/random.js';
import type { RealFunction } from '#core/roots.js';
import { joinShapes, sameShape, showShape, sizeOf } from '#core/shape.js';
import type { Curve, DistributionMoments } from '../generic/definition.js';
import type { Law } from '../generic/law.js';
import { movedMoment } from '../generic/moved-moment.js';
import { broadcast, fuse } from './evaluate.js';
import type { Frozen, Placement } from './frozen.js';

const INSPECT = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

const AS_POINT: Placement = {
  scalar: (value, loc, scale) => loc + scale * value,
  formula: (value, loc, scale) => value.mul(scale).add(loc),
};
const AS_LENGTH: Placement = {
  scalar: (value, _, scale) => scale * value,
  formula: (value, _, scale) => value.mul(scale),
};
const AS_AREA: Placement = {
  scalar: (value, _, scale) => scale * value * scale,
  formula: (value, _, scale) => value.mul(scale).mul(scale),
};
const AS_ENTROPY: Placement = {
  scalar: (value, _, scale) => value + Math.log(scale),
  formula: (value, _, scale) => value.add(scale.log()),
};
const UNMOVED: Placement = { scalar: (value) => value, formula: (value) => value };

/** The methods behind the public interface `Distribution`, which documents them. */
export class FrozenDistribution {
  readonly #frozen: Frozen;

  constructor(frozen: Frozen) {
    this.#frozen = frozen;
  }

  /** The state behind a value, if that is a frozen distribution. */
  static stateOf(value: unknown): Frozen | undefined {
    return value instanceof FrozenDistribution ? value.#frozen : undefined;
  }

  // These are bound, so that they can be passed as functions: `quad(d.pdf, 0, 1)`, `xs.map(d.cdf)`.
  get cdf(): (x: unknown) => unknown {
    return this.curve('cdf', 'x');
  }
  get sf(): (x: unknown) => unknown {
    return this.curve('sf', 'x');
  }
  get logcdf(): (x: unknown) => unknown {
    return this.curve('logcdf', 'x');
  }
  get logsf(): (x: unknown) => unknown {
    return this.curve('logsf', 'x');
  }
  get ppf(): (q: unknown) => unknown {
    return this.curve('ppf', 'q');
  }
  get isf(): (q: unknown) => unknown {
    return this.curve('isf', 'q');
  }

  rvs(options?: unknown): unknown {
    const frozen = this.#frozen;
    const call = frozen.call('rvs');
    const { size, seed } = readOptions(call, options, {
      size: nullable(either(integer(0), listOf(integer(0)))).or(null),
      seed: seedRule(),
    });
    const own = broadcast(call, frozen.parameters).shape;
    const shape = typeof size === 'number' ? [size] : (size ?? own);
    if (!sameShape(joinShapes([own, shape]) ?? [NaN], shape)) {
      throw call.error(`the parameters ${showShape(own)} do not broadcast to size ${show(size)}`);
    }
    const random = new Random(seed);
    const draws = { data: call.guard(() => allocate('float64', sizeOf(shape))), shape };
    if (!frozen.numbers) {
      return frozen.summary(call, (law) => law.draw(random), AS_POINT, draws);
    }
    frozen.fillWithDraws(frozen.numbers, random, draws.data);
    return publishHost(draws);
  }

  mean(): unknown {
    return this.movedMean('mean');
  }

  variance(): unknown {
    return this.summary('variance', (law) => law.summary('variance'), AS_AREA);
  }

  std(): unknown {
    return this.summary('std', (law) => Math.sqrt(law.summary('variance')), AS_LENGTH);
  }

  median(): unknown {
    return this.#frozen.curve(this.#frozen.call('median'), 'ppf', 'q', 0.5);
  }

  entropy(): unknown {
    return this.summary('entropy', (law) => law.entropy(), AS_ENTROPY);
  }

  stats(options?: unknown): DistributionMoments<unknown> {
    const letters = new Rule<string>(
      "some of the letters 'mvsk'",
      (value) => typeof value === 'string' && /^[mvsk]+$/.test(value),
    );
    const { moments } = readOptions(this.#frozen.call('stats'), options, {
      moments: letters.or('mvsk'),
    });
    const field = (name: keyof DistributionMoments, place: Placement): unknown =>
      this.summary('stats', (law) => (moments.includes(name[0]) ? law.summary(name) : NaN), place);
    return this.#frozen.together(undefined, () => ({
      mean: moments.includes('m') ? this.movedMean('stats') : field('mean', AS_POINT),
      variance: field('variance', AS_AREA),
      skewness: field('skewness', UNMOVED),
      kurtosis: field('kurtosis', UNMOVED),
    }));
  }

  moment(order: unknown): unknown {
    const call = this.#frozen.call('moment');
    const power = integer(0, 1000).read(call, 'order', order);
    return this.#frozen.map(call, (law, loc, scale) => () => movedMoment(law, power, loc, scale));
  }

  interval(confidence: unknown): { low: unknown; high: unknown } {
    const frozen = this.#frozen;
    const call = frozen.call('interval');
    return frozen.together(confidence, () => {
      const tail = tailOutside(call, confidence);
      return {
        low: frozen.curve(call, 'ppf', 'confidence', tail),
        high: frozen.curve(call, 'isf', 'confidence', tail),
      };
    });
  }

  support(): { low: unknown; high: unknown } {
    return this.#frozen.together(undefined, () => ({
      low: this.summary('support', (law) => law.low, AS_POINT),
      high: this.summary('support', (law) => law.high, AS_POINT),
    }));
  }

  expect(first?: unknown, second?: unknown): unknown {
    const call = this.#frozen.call('expect');
    const isPositional = typeof first === 'function' || second !== undefined;
    const funcRule = callback<(x: number) => unknown>().or((x: number) => x);
    const limits = {
      lb: nullable(number()).or(null),
      ub: nullable(number()).or(null),
      conditional: boolean().or(false),
    };
    const { func, lb, ub, conditional } = isPositional
      ? { func: funcRule.read(call, 'func', first), ...readOptions(call, second, limits) }
      : readOptions(call, first, { func: funcRule, ...limits });
    const [from, to] = [lb ?? -Infinity, ub ?? Infinity];
    if (from > to) {
      throw call.error(`lb must be at most ub, but they are ${lb} and ${ub}`);
    }
    const weight: RealFunction = (x) => {
      const value = func(x);
      if (typeof value !== 'number' && typeof value !== 'boolean') {
        throw call.error(`func must return a number, but returned ${show(value)} at ${x}`);
      }
      return Number(value);
    };
    return this.#frozen.map(call, (law, loc, scale) => () => {
      // A limit at an end of the support must not round to within it, where a pole has much mass.
      const lower = from <= loc + scale * law.low ? -Infinity : (from - loc) / scale;
      const upper = to >= loc + scale * law.high ? Infinity : (to - loc) / scale;
      return law.expect(call, (z) => weight(loc + scale * z), lower, upper, conditional);
    });
  }

  toString(): string {
    const { model, parameters } = this.#frozen;
    const shown = Object.entries(parameters).map(([name, value]) =>
      typeof value === 'number'
        ? `${name} = ${formatNumber(value)}`
        : `${name} = ${isTensor(value) ? 'tensor' : 'array'} ${showShape(value.shape)}`,
    );
    return `${model.name}(${shown.join(', ')})`;
  }

  [INSPECT](): string {
    return this.toString();
  }

  protected curve(curve: Curve, argument: string, method: string = curve): (x: unknown) => unknown {
    const frozen = this.#frozen;
    return (x) => frozen.curve(frozen.call(method), curve, argument, x);
  }

  private movedMean(method: string): unknown {
    const frozen = this.#frozen;
    return Object.values(frozen.parameters).some(isTensor)
      ? this.summary(method, (law) => law.summary('mean'), AS_POINT)
      : frozen.map(frozen.call(method), (law, loc, scale) => () => law.movedMean(loc, scale));
  }

  private summary(method: string, standard: (law: Law) => number, place: Placement): unknown {
    return this.#frozen.summary(this.#frozen.call(method), standard, place);
  }
}

/** The probability on each side of an interval. A tensor is not read, and gives NaN if out of range. */
function tailOutside(call: Call, confidence: unknown): unknown {
  if (isTensor(confidence)) {
    return fuse(call, { confidence }, (level) => where(level.ge(0), level.mul(-0.5).add(0.5), NaN));
  }
  const scalar = (level: number): number => (1 - number(0, 1).read(call, 'confidence', level)) / 2;
  return mapElements(call, { confidence }, { scalar });
}

export class FrozenContinuous extends FrozenDistribution {
  get pdf(): (x: unknown) => unknown {
    return this.curve('pdf', 'x');
  }
  get logpdf(): (x: unknown) => unknown {
    return this.curve('logpdf', 'x');
  }
}

export class FrozenDiscrete extends FrozenDistribution {
  get pmf(): (k: unknown) => unknown {
    return this.curve('pdf', 'k', 'pmf');
  }
  get logpmf(): (k: unknown) => unknown {
    return this.curve('logpdf', 'k', 'logpmf');
  }
}
