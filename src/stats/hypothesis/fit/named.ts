// Importing this module puts every distribution in a bundle.
import type { Call } from '#core/call.js';
import { distributionNamed } from '../../distributions/lookup.js';
import { curveOf, readCdf, type Curve } from './curves.js';

/** As `readCdf`, but also for the name of a distribution. */
export function readNamedCdf(call: Call, cdf: unknown, args: readonly number[]): Curve {
  return typeof cdf === 'string'
    ? curveOf(distributionNamed(call, 'cdf', cdf, args), 'cdf')
    : readCdf(call, cdf, args);
}
