// A short row is reduced whole. A long one is cut into tiles, whose partial results are reduced again.
// The order of a row's terms depends on its length alone, and never on the other rows or the layout.
import { cached } from '#kernels/cached.js';
import type { Op } from '#kernels/formula/ops.js';
import { foldHelpers } from './accumulators.js';
import { WORKGROUP_SIZE, type Device, type Shader } from './device.js';
import type { Code } from './fuse.js';
import { SHORT_ROW } from './graph.js';
import { LOOKUP_HELPERS, printCode } from './loops.js';
import type { Work } from './map.js';
import { bindViews, lines, locate, type View } from './view.js';

/** A tile is read by this many invocations in turn, so that neighbours read neighbouring values. */
const STRANDS = 32;
const TILE = 64 * STRANDS;

/**
 * With workgroup memory, this many strands join their results. A workgroup is then a square, which
 * reads runs of adjacent values whether they lie along the rows or across them.
 */
const TEAM = Math.sqrt(WORKGROUP_SIZE);
/** On shorter rows a team would spend more at its barriers than it saves. */
const MIN_TEAM_WIDTH = 32;

const TEAM_HELPERS = `
  var<workgroup> shares: array<f32, ${WORKGROUP_SIZE}>;
  ${lines(
    ['sum', 'min', 'max'],
    (op) => `
      fn ${op}OfTeam(share: f32, seat: i32) -> f32 {
        workgroupBarrier();
        shares[seat] = share;
        workgroupBarrier();
        let leader: i32 = seat & ${-TEAM};
        var total: f32 = shares[leader];
        for (var other: i32 = 1; other < ${TEAM}; other++) {
          total = ${op}Fold(total, shares[leader + other]);
        }
        return total;
      }`,
  )}`;

/** Source that finds the columns of a `strand`. */
const FIND_COLUMNS = `
  let stride: i32 = uniforms.strands;
  let tile: i32 = strand / stride;
  let first: i32 = tile * ${TILE} + strand - tile * stride;
  let stop: i32 = (tile + 1) * ${TILE};`;

/** Source that finds the `row` of a `unit` of the output, and which `block` of the row's results it is. */
const FIND_ROW = locate('unit', 'block');

/** Several results are written four at a time, each four by an invocation that computes them all. */
function aloneBody(code: Code): Pick<Shader, 'body' | 'vector'> {
  const { statements, results } = printCode(code);
  const quads = Array.from({ length: Math.ceil(results.length / 4) }, (_, quad) => {
    const values = [0, 1, 2, 3].map((i) => results[4 * quad + i] ?? '0.0');
    return `vec4<f32>(${values.join(', ')})`;
  });
  const chosen = quads.reduce(
    (earlier, quad, i) => `select(${earlier}, ${quad}, index % ${quads.length} == ${i})`,
  );
  return {
    vector: results.length > 1,
    body: `
      let unit: i32 = index / ${quads.length};
      ${FIND_ROW}
      let strand: i32 = block;
      ${FIND_COLUMNS}
      ${statements}
      return ${results.length > 1 ? chosen : results[0]};`,
  };
}

/** Teams beyond the last unit repeat it, since every invocation has to reach the barriers. */
function teamBody(code: Code): string {
  const { statements, results } = printCode(code, true);
  return `
    let fast: i32 = index % ${TEAM};
    let slow: i32 = (index / ${TEAM}) % ${TEAM};
    let member: i32 = select(slow, fast, uniforms.inner == 1);
    let team: i32 = select(fast, slow, uniforms.inner == 1);
    let seat: i32 = team * ${TEAM} + member;
    let wanted: i32 = (index / ${WORKGROUP_SIZE}) * ${TEAM} + team;
    let unit: i32 = min(wanted, uniforms.units - 1);
    ${FIND_ROW}
    let strand: i32 = block * ${TEAM} + member;
    ${FIND_COLUMNS}
    ${statements}
    if (member == 0 && wanted == unit) {
      ${lines(results, (result, i) => `result[unit * ${results.length} + ${i}] = ${result};`)}
    }`;
}

/** One pass. The view is of the first result, and the others follow each of its values. */
function reduceTiles(device: Device, work: Work, rows: number): View {
  const { code, inputs, parameters, widths } = work;
  const width = Math.max(1, ...widths);
  const runTeams = width >= MIN_TEAM_WIDTH ? device.runWorkgroups : undefined;
  const team = runTeams ? TEAM : 1;
  const strands = width > SHORT_ROW ? STRANDS : team;
  const cols = (Math.ceil(width / TILE) * strands) / team;
  const inner = inputs.find((view) => view.rows > 1 && view.cols > 1)?.inner ?? 1;
  const units = rows * cols;
  const count = code.results.length;

  const sizes = Object.fromEntries(widths.map((each, i) => [`width${i}`, each]));
  const helpers = foldHelpers() + LOOKUP_HELPERS + (runTeams ? TEAM_HELPERS : '');
  const common = {
    ...bindViews(inputs, { cols, inner, units, strands, ...sizes }, helpers),
    parameters,
    cost:
      Math.ceil(Math.min(width, TILE) / strands) * code.slots.length * Math.max(1, widths.length),
  };
  if (runTeams) {
    const invocations = Math.ceil(units / TEAM) * WORKGROUP_SIZE;
    const body = teamBody(code);
    const tensor = runTeams({ ...common, body, invocations, outputs: units * count });
    return { tensor, rows, cols, inner, spacing: count };
  }
  const quads = Math.ceil(count / 4);
  const tensor = device.run({ ...common, ...aloneBody(code), invocations: units * quads });
  return { tensor, rows, cols, inner, spacing: count > 1 ? 4 * quads : 1 };
}

const folds = new Map<string, Code>();

/** The code that reduces partial results, which lie side by side in one input. */
function foldOf(ops: readonly Op[]): Code {
  return cached(folds, ops.join(), () => ({
    nodes: ops.flatMap((op, i) => [
      { op: 'operand' as const, args: [], value: i },
      { op, args: [2 * i], value: 0 },
    ]),
    results: ops.map((_, i) => 2 * i + 1),
    slots: ops.map((_, offset) => ({ input: 0, offset, isWide: true })),
  }));
}

/** Gives a column for each result. If the rows are long, every result is a reduction. */
export function reduce(device: Device, work: Work, rows: number): View[] {
  const { nodes, results } = work.code;
  let partials = reduceTiles(device, work, rows);
  while (partials.cols > 1) {
    const code = foldOf(results.map((id) => nodes[id].op));
    const fold = { code, inputs: [partials], parameters: [], widths: [partials.cols] };
    partials = reduceTiles(device, fold, rows);
    device.dispose(fold.inputs[0].tensor);
  }
  const { tensor, spacing: pitch } = partials;
  return results.map((_, offset) => ({ tensor, rows, cols: 1, inner: 1, offset, pitch }));
}
