// Importing this module puts every distribution in a bundle.
import { show, type Call } from '#core/call.js';
import * as catalogue from './catalogue.js';
import { modelOf } from './frozen/family.js';
import type { Distribution } from './types.js';

/**
 * The distribution that has SciPy's name or ours, `'gumbel_r'` or `'gumbelR'`. As in SciPy, `args` are
 * its shapes and then, optionally, `loc` and `scale`. `argument` is what errors call the name.
 */
export function distributionNamed(
  call: Call,
  argument: string,
  name: string,
  args: readonly number[] = [],
): Distribution {
  const key = name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  const found = Object.entries(catalogue).find(([own]) => own === key);
  if (!found) {
    const names = Object.keys(catalogue).join(', ');
    throw call.error(
      `${argument} must name one of the distributions ${names}, but is ${show(name)}`,
    );
  }
  const freeze = found[1] as (...args: unknown[]) => Distribution;
  const { shapeCount, parameters } = modelOf(freeze);
  if (args.length < shapeCount || args.length > parameters.names.length) {
    throw call.error(
      `args must be ${key}'s ${parameters.names.join(', ')}, of which the first ${shapeCount} are required, but is ${show(args)}`,
    );
  }
  parameters.check(call, args);
  const placement = parameters.names.map((own, i) => [own, args[i]]).slice(shapeCount);
  return freeze(...args.slice(0, shapeCount), Object.fromEntries(placement));
}
