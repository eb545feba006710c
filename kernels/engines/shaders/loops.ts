// Prints the code of a shader, with a loop for each sweep of the row that its reductions need.
import { cached } from '#kernels/cached.js';
import { antilog } from '#kernels/formula/antilog.js';
import { lower } from '#kernels/formula/lower.js';
import { isReduction, type Fold } from '#kernels/formula/ops.js';
import type { Formula, Node } from '#kernels/formula/trace.js';
import { accumulate, RUN } from './accumulators.js';
import { NodePrinter, type PrintedFormula } from './formula.js';
import type { Code } from './fuse.js';
import { lines } from './view.js';

/** A reduction's fold, and which of the shader's widths it sweeps. */
interface Sweep {
  readonly fold: Fold;
  readonly width: number;
}

/** Gives each reduction the position of its sweep as its value, and the terms that its fold takes. */
function chooseFolds(code: Code): { formula: Formula; sweeps: Sweep[] } {
  const nodes = [...code.nodes];
  const sweeps: Sweep[] = [];
  code.nodes.forEach(({ op, args: [term], value: width }, id) => {
    if (isReduction(op)) {
      const factor = op === 'sum' ? antilog(nodes, term) : undefined;
      sweeps.push({ fold: factor === undefined ? op : 'logarithms', width });
      nodes[id] = { op, args: [factor ?? term], value: sweeps.length - 1 };
    }
  });
  return { formula: { nodes, results: code.results }, sweeps };
}

/** Statements, and the nodes that they declare. */
class Scope {
  readonly statements: string[] = [];
  readonly declared = new Set<number>();
}

class LoopPrinter {
  readonly outer = new Scope();
  readonly printer: NodePrinter;
  private readonly isWide: boolean[] = [];
  private readonly depths: number[] = [];

  constructor(
    private readonly nodes: readonly Node[],
    private readonly slots: Code['slots'],
    private readonly sweeps: readonly Sweep[],
    private readonly inTeams: boolean,
  ) {
    this.printer = new NodePrinter(nodes);
    nodes.forEach(({ op, value }, id) => {
      const args = this.valuesFor(id);
      const isWide = op === 'operand' ? slots[value].isWide : args.some((arg) => this.isWide[arg]);
      this.isWide[id] = op === 'column' || (isWide && !isReduction(op));
      this.depths[id] =
        Math.max(0, ...args.map((arg) => this.depths[arg])) + Number(isReduction(op));
    });
  }

  /** Declares a node and all that it needs: in `inner` what varies along the row, and the rest outside. */
  declare(id: number, inner: Scope): void {
    const scope = this.isWide[id] ? inner : this.outer;
    if (scope.declared.has(id)) {
      return;
    }
    if (isReduction(this.nodes[id].op)) {
      this.declareLoop(id);
      return;
    }
    this.valuesFor(id).forEach((arg) => this.declare(arg, inner));
    scope.statements.push(this.printer.declare(id, this.loadOf(id)));
    scope.declared.add(id);
  }

  /** The arguments whose values a node needs. `take` reads its first by itself. */
  private valuesFor(id: number): readonly number[] {
    const { op, args } = this.nodes[id];
    return op === 'take' ? [args[1]] : args;
  }

  private loadOf(id: number): string | undefined {
    const { op, args, value } = this.nodes[id];
    if (op === 'operand') {
      const { input, offset, isWide } = this.slots[value];
      const start = `base${input}${offset > 0 ? ` + ${offset}` : ''}`;
      return isWide ? `at${input}(${start}, col)` : `read${input}(${start})`;
    }
    if (op === 'take') {
      const { input } = this.slots[this.nodes[args[0]].value];
      const wanted = this.printer.asNumber(args[1]);
      const entry = `at${input}(base${input}, clampedColumn(${wanted}, uniforms.cols${input}))`;
      return `select(${entry}, uniforms.notANumber, bitsAreNaN(${wanted}))`;
    }
    return undefined;
  }

  /** For a sum that is zero unless its row meets a condition, that condition. */
  private conditionOf(id: number): string | undefined {
    const { op, args } = this.nodes[this.nodes[id].args[0]];
    const isZero = (node: Node): boolean => node.op === 'constant' && node.value === 0;
    const isGuarded = op === 'where' && !this.isWide[args[0]] && isZero(this.nodes[args[2]]);
    const { fold } = this.sweeps[this.nodes[id].value];
    return fold === 'sum' && isGuarded ? this.printer.asTruth(args[0]) : undefined;
  }

  /** Declares a reduction, and all others that can share its sweep. */
  private declareLoop(leader: number): void {
    const { nodes, depths, printer, outer } = this;
    const sweepOf = (id: number): Sweep => this.sweeps[nodes[id].value];
    const { width } = sweepOf(leader);
    const members = [...nodes.keys()].filter(
      (id) =>
        isReduction(nodes[id].op) && sweepOf(id).width === width && depths[id] === depths[leader],
    );
    const inner = new Scope();
    const accumulators = members.map((id) => {
      const [term] = nodes[id].args;
      this.declare(term, inner);
      return accumulate(id, sweepOf(id).fold, printer.asNumber(term), printer.isTruth(term));
    });
    const conditions = members.map((id) => this.conditionOf(id) ?? 'true');
    const isNeeded = conditions.reduce((a, b) => `either(${a}, ${b})`);
    const limit = `min(stop, uniforms.width${width})`;
    const end = `end${leader}`;
    outer.statements.push(`
      ${lines(accumulators, ({ start }) => start)}
      let ${end}: i32 = ${conditions.includes('true') ? limit : `select(0, ${limit}, ${isNeeded})`};
      for (var run: i32 = first; run < ${end}; run += ${RUN} * stride) {
        ${lines(accumulators, ({ startRun = '' }) => startRun)}
        let runEnd: i32 = min(run + ${RUN} * stride, ${end});
        for (var col: i32 = run; col < runEnd; col += stride) {
          ${inner.statements.join('\n')}
          ${lines(accumulators, ({ add }) => add)}
        }
        ${lines(accumulators, ({ endRun = '' }) => endRun)}
      }`);
    members.forEach((id, i) => {
      const { result } = accumulators[i];
      const joined = this.inTeams ? `${nodes[id].op}OfTeam(${result}, seat)` : result;
      outer.statements.push(printer.declare(id, joined));
      outer.declared.add(id);
    });
  }
}

export const LOOKUP_HELPERS = `
  fn clampedColumn(wanted: f32, cols: i32) -> i32 {
    return clamp(i32(clamp(wanted, 0.0, 1.0e9)), 0, cols - 1);
  }`;

function print(code: Code, inTeams: boolean): PrintedFormula {
  const { formula, sweeps } = chooseFolds(code);
  const { nodes, results } = lower(formula, 'float32');
  const loops = new LoopPrinter(nodes, code.slots, sweeps, inTeams);
  results.forEach((id) => loops.declare(id, loops.outer));
  const inputs = [...new Set(code.slots.map(({ input }) => input))];
  const starts = inputs.map((input) => `let base${input}: i32 = start${input}(row);`);
  return {
    statements: [...starts, ...loops.outer.statements].join('\n'),
    results: results.map((id) => loops.printer.asNumber(id)),
  };
}

const printed = {
  alone: new WeakMap<Code, PrintedFormula>(),
  inTeams: new WeakMap<Code, PrintedFormula>(),
};

/**
 * Statements for the given `row`, and for `col` if a result varies along it. Loops visit the columns
 * from `first` to `stop` in steps of `stride`. In teams, each result is then joined with those of the rest.
 */
export function printCode(code: Code, inTeams = false): PrintedFormula {
  return cached(printed[inTeams ? 'inTeams' : 'alone'], code, () => print(code, inTeams));
}
