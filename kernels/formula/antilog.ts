import type { Node } from './trace.js';

/** For a term `log x` or `where(c, log x, 0)`, the node of which it is the logarithm. May add nodes. */
export function antilog(nodes: Node[], term: number): number | undefined {
  const { op, args } = nodes[term];
  if (op === 'log') {
    return args[0];
  }
  const [, chosen, other] = args.map((arg) => nodes[arg]);
  if (op !== 'where' || chosen.op !== 'log' || other.op !== 'constant' || other.value !== 0) {
    return undefined;
  }
  const one = nodes.push({ op: 'constant', args: [], value: 1 }) - 1;
  return nodes.push({ op: 'where', args: [args[0], chosen.args[0], one], value: 0 }) - 1;
}
