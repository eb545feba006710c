import { either, oneOf, type Rule } from '../../../core/options.js';
import { deviance } from '../../../special/scalar/index.js';
import { finiteNumber } from '../../summary/arguments.js';

const POWERS = {
  pearson: 1,
  'log-likelihood': 0,
  'freeman-tukey': -1 / 2,
  'mod-log-likelihood': -1,
  neyman: -2,
  'cressie-read': 2 / 3,
};

export type Lambda = number | keyof typeof POWERS;

export function lambdaRule(): Rule<Lambda> {
  return either(finiteNumber(), oneOf(Object.keys(POWERS) as Lambda[])).or(1);
}

/** One cell's part of the statistic of Cressie and Read (1984), in a form that is never negative. */
export function divergenceTerm(observed: number, expected: number, lambda: Lambda): number {
  const power = typeof lambda === 'number' ? lambda : POWERS[lambda];
  if (observed === 0) {
    return power > -1 ? (2 * expected) / (power + 1) : Infinity;
  }
  if (power === 0 || power === -1) {
    return 2 * (power === 0 ? deviance(observed, expected) : deviance(expected, observed));
  }
  const excess = (observed - expected) / expected;
  const curvature = Math.expm1((power + 1) * Math.log1p(excess)) - (power + 1) * excess;
  return (2 * expected * curvature) / (power * (power + 1));
}
