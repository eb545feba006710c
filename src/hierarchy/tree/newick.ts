import { Call } from '#core/call.js';
import { readOptions } from '#core/options.js';
import type { Data } from '#core/types.js';
import { labelsRule, readLabels, type Labels } from './labels.js';
import { Tree } from './tree.js';

export interface ToNewickOptions {
  /** A name for each observation; by default its index. */
  labels?: Labels | null;
}

/** Readers turn a bare underscore into a blank, and no quoting admits a line break. */
function quote(label: string): string {
  if (/^[A-Za-z0-9.+-]+$/.test(label)) {
    return label;
  }
  return `'${label.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ').replaceAll("'", "''")}'`;
}

/**
 * A tree in the Newick format, which phylogenetics programs and tree viewers read. A branch's length
 * is the difference between the heights of its ends, and so is negative at an inversion.
 *
 * @example
 * ```ts
 * hierarchy.toNewick([[0, 1, 1, 2], [2, 3, 4, 3]], { labels: ['a', 'b', 'c d'] }); // "('c d':4,(a:1,b:1):3);"
 * ```
 */
export function toNewick(Z: Data, options?: ToNewickOptions): string {
  const call = new Call('toNewick');
  const { labels } = readOptions(call, options, { labels: labelsRule() });
  const tree = new Tree(call, Z);
  tree.checkFinite(call);
  const names = readLabels(call, 'labels', labels, tree.n);
  const parts: string[] = [];
  // Nodes that are yet to be written, between the punctuation that follows them.
  const pending: (number | string)[] = [';', tree.root];
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (typeof item === 'string') {
      parts.push(item);
    } else if (tree.isLeaf(item)) {
      parts.push(quote(names[item]));
    } else {
      const [left, right, height] = [tree.left(item), tree.right(item), tree.height(item)];
      pending.push(`:${height - tree.height(right)})`, right);
      pending.push(`:${height - tree.height(left)},`, left, '(');
    }
  }
  return parts.join('');
}
