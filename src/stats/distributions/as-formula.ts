// Lets a statistic use a frozen distribution inside its own formula.
import { lift, type Expr } from '#kernels/formula/expr.js';
import { foldConstants } from '#kernels/formula/interpret.js';
import type { Path } from '#core/evaluate.js';
import { FrozenDistribution } from './frozen/distribution.js';
import { placedFormula } from './frozen/evaluate.js';
import type { Curve } from './generic/definition.js';
import type { Distribution } from './types.js';

export function isDistribution(value: unknown): value is Distribution {
  return FrozenDistribution.stateOf(value) !== undefined;
}

/**
 * One of a distribution's functions at `x`. There is none unless its parameters are numbers and it has
 * a closed form, which on the host must also be accurate to float64: call its method then.
 */
export function distributionFormula(
  distribution: Distribution,
  curve: Curve,
  x: Expr,
  path: Path,
): Expr | undefined {
  const frozen = FrozenDistribution.stateOf(distribution);
  if (!frozen?.numbers || !frozen.model.formulas[curve]) {
    return undefined;
  }
  const expr = placedFormula(frozen.model, curve, x, frozen.numbers.map(lift));
  return foldConstants(expr, path === 'tensor' ? 'float32' : 'float64', { kept: [x] });
}
