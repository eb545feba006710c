import { pairCount } from '#kernels/contracts/condensed.js';
import type { Call } from '#core/call.js';
import { showShape, sameShape, type Shape } from '#core/shape.js';
import type { Tree } from './tree.js';

/** Throws unless an argument has the shape of the condensed distances between a tree's leaves. */
export function checkCondensed(call: Call, name: string, shape: Shape, { n }: Tree): void {
  if (!sameShape(shape, [pairCount(n)])) {
    throw call.error(
      `${name} must be the ${pairCount(n)} condensed distances between the ${n} observations of Z, ` +
        `but has shape ${showShape(shape)}`,
    );
  }
}
