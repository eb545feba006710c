// Formulas ask for order statistics and for counts by sorting. Where a long row is sorted only to look
// up a few things, an engine can find them without the sort:
//
//   select(x, at)      is  x.sort().take(at)
//   tally(x, limits)   is  x.sort().countBelow(limits).concat(x.sort().countUpTo(limits))
import { cached } from '../cached.js';
import { columns, Expr } from '../formula/expr.js';
import type { ShortcutOp } from '../formula/ops.js';
import type { Trace } from '../formula/trace.js';
import { toRowProgram, type RowProgram } from './rows.js';

/** Whether an engine gains by a shortcut, for so many lookups in each row. More never gain more. */
export type IsWorthwhile = (op: ShortcutOp, length: number, lookups: number) => boolean;

interface Shortcut {
  readonly op: ShortcutOp;
  readonly sort: number;
  /** The nodes that are looked up, each once. */
  readonly queries: readonly number[];
}

function findShortcut(
  { nodes, exprs }: Trace,
  sort: number,
  isWorthwhile: IsWorthwhile,
): Shortcut | undefined {
  const length = exprs[sort].cols;
  if (!isWorthwhile('select', length, 1) && !isWorthwhile('tally', length, 1)) {
    return undefined;
  }
  const isDerived: boolean[] = [];
  nodes.forEach(
    ({ args }, id) => (isDerived[id] = id === sort || args.some((arg) => isDerived[arg])),
  );
  const users = nodes.filter(({ args }) => args.includes(sort));
  const op = users[0].op === 'take' ? 'select' : 'tally';
  const lookups = op === 'select' ? ['take'] : ['countBelow', 'countUpTo'];
  if (!users.every((user) => lookups.includes(user.op) && !isDerived[user.args[1]])) {
    return undefined;
  }
  const queries = [...new Set(users.map(({ args }) => args[1]))];
  const count = queries.reduce((total, id) => total + exprs[id].cols, 0);
  return isWorthwhile(op, length, count) ? { op, sort, queries } : undefined;
}

/** The program with one shortcut taken. */
function rewrite({ rows, trace }: RowProgram, { op, sort, queries }: Shortcut): RowProgram {
  const { nodes, exprs, results } = trace;
  const rebuilt = new Map<number, Expr>();

  function answers(): Expr {
    const values = rebuild(nodes[sort].args[0]);
    const asked = queries.map(rebuild).reduce((all, query) => all.concat(query));
    const cols = op === 'select' ? asked.cols : 2 * asked.cols;
    return new Expr(op, [values, asked], Math.max(values.rows, asked.rows), cols);
  }

  function lookUp(id: number): Expr {
    const all = cached(rebuilt, sort, answers);
    const earlier = queries.slice(0, queries.indexOf(nodes[id].args[1]));
    const half = nodes[id].op === 'countUpTo' ? all.cols / 2 : 0;
    const start = earlier.reduce((total, query) => total + exprs[query].cols, half);
    return all.take(columns(exprs[id].cols).add(start));
  }

  function rebuild(id: number): Expr {
    return cached(rebuilt, id, () => {
      const [{ args }, old] = [nodes[id], exprs[id]];
      return args[0] === sort
        ? lookUp(id)
        : new Expr(old.op, args.map(rebuild), old.rows, old.cols, old.value, old.source);
    });
  }

  const outputs = results.map((id) => ({
    expr: rebuild(nodes[id].args[0]),
    inner: exprs[id].value,
  }));
  return toRowProgram(outputs, rows);
}

/** A program with every shortcut that is worthwhile, and its inputs in their new order. */
export function takeShortcuts<Input>(
  given: RowProgram,
  inputs: readonly Input[],
  isWorthwhile: IsWorthwhile,
): [RowProgram, Input[]] {
  let program = given;
  for (let id = 0; id < program.trace.nodes.length; id++) {
    const { trace } = program;
    const shortcut = trace.nodes[id].op === 'sort' && findShortcut(trace, id, isWorthwhile);
    if (shortcut) {
      program = rewrite(program, shortcut);
      id = 0;
    }
  }
  const { sources } = program.trace;
  return [program, sources.map((source) => inputs[given.trace.sources.indexOf(source)])];
}
