import type { Call } from '#core/call.js';
import { checkRank, toHostArray } from '#core/input.js';
import type { RealFunction } from '#core/roots.js';
import { FrozenDiscrete } from '../frozen/distribution.js';
import { family } from '../frozen/family.js';
import type { Curve, RandomSource } from '../generic/definition.js';
import { DiscreteLaw } from '../generic/discrete-law.js';
import { isQuantile } from '../generic/formulas.js';
import type { Law } from '../generic/law.js';
import type { Weight } from '../generic/measure.js';
import { Model } from '../generic/model.js';
import { firstInteger } from '../generic/search.js';

interface Table {
  /** In ascending order. */
  readonly values: readonly number[];
  readonly masses: readonly number[];
}

function readTable(call: Call, xk: unknown, pk: unknown): Table {
  const [values, masses] = Object.entries({ xk, pk }).map(([name, given]) => {
    const array = toHostArray(call, name, given);
    checkRank(call, name, array, 1, 'a flat list');
    return array.data;
  });
  if (values.length !== masses.length) {
    throw call.error(
      `xk and pk must have one length, but have ${values.length} and ${masses.length}`,
    );
  }
  if (!values.every(Number.isFinite) || new Set(values).size < values.length) {
    throw call.error('xk must be finite and distinct');
  }
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  if (masses.some((mass) => mass < 0) || !(Math.abs(total - 1) <= 1e-5)) {
    throw call.error(`pk must be probabilities that sum to 1, but their sum is ${total}`);
  }
  const order = [...values.keys()].sort((i, j) => values[i] - values[j]);
  return { values: order.map((i) => values[i]), masses: order.map((i) => masses[i] / total) };
}

function runningTotals(masses: readonly number[]): number[] {
  let total = 0;
  return masses.map((mass) => Math.min((total += mass), 1));
}

/** The distribution of the position in the table. */
function positionLaw(name: string, masses: readonly number[]): Law {
  const upTo = runningTotals(masses);
  const from = runningTotals([...masses].reverse()).reverse();
  const definition = {
    name,
    support: [0, masses.length - 1] as const,
    pdf: (i: number) => masses[i],
    cdf: (i: number) => upTo[i],
    sf: (i: number) => from[i + 1],
  };
  return new Model(definition, DiscreteLaw).law([]);
}

/** The family of one distribution on the values `xk`, which have the probabilities `pk`. */
export function tableFamily<Family>(call: Call, name: string, xk: unknown, pk: unknown): Family {
  const { values, masses } = readTable(call, xk, pk);
  const positions = positionLaw(name, masses);

  class TableLaw extends DiscreteLaw {
    override curve(curve: Curve): RealFunction {
      const ofPosition = positions.curve(curve);
      if (isQuantile(curve)) {
        return (p) => {
          const position = ofPosition(p);
          return position < 0 ? this.low - 1 : (values[position] ?? NaN);
        };
      }
      return (x) => {
        const position = firstInteger((i) => values[i] > x, 0, values.length, 0) - 1;
        // Halfway to the next position there is no mass, and the tails are the same.
        return Number.isNaN(x)
          ? NaN
          : ofPosition(values[position] === x ? position : position + 0.5);
      };
    }

    override expect(
      _: Call,
      func: RealFunction,
      from: number,
      to: number,
      conditional: boolean,
    ): number {
      return this.integrate({ at: func }, from, to, conditional);
    }

    protected override middle(): number {
      return this.at('ppf', 0.5);
    }

    protected override integrate(
      weight: Weight,
      from = -Infinity,
      to = Infinity,
      conditional = false,
    ): number {
      let [sum, mass] = [0, 0];
      values.forEach((value, i) => {
        if (value >= from && value <= to && masses[i] > 0) {
          sum += weight.at(value) * masses[i];
          mass += masses[i];
        }
      });
      return conditional ? sum / mass : sum;
    }
  }

  const support = [values[0], values[values.length - 1]] as const;
  const draw = (random: RandomSource): number => values[positions.draw(random)];
  return family({ name, support, draw }, TableLaw, FrozenDiscrete);
}
