// Groups reductions, and the values that follow from them, into shaders.
import { cached } from '#kernels/cached.js';
import { MAX_OPERANDS } from '#kernels/contracts/reads.js';
import { isReduction } from '#kernels/formula/ops.js';
import { fuse, type Places } from './fuse.js';
import type { Graph } from './graph.js';

/** Sweeps of a row in one shader. With `SHORT_ROW`, this bounds the iterations of an invocation. */
const MAX_LOOPS = 4;
/** Reductions in one shader: of short rows, and of long ones, whose partial results fill a `vec4`. */
const MAX_REDUCTIONS = { short: 12, long: 4 };
/** Unrelated work of one sweep shares a shader up to this many reductions. */
const MAX_UNRELATED = 6;

export function groupBy<Key>(ids: readonly number[], keyOf: (id: number) => Key): number[][] {
  const groups = new Map<Key, number[]>();
  ids.forEach((id) => cached(groups, keyOf(id), () => []).push(id));
  return [...groups.values()];
}

/** The sets of nodes that use each other's results or sweep the same array. */
function findRelated({ nodes, reads, sweeps }: Graph, ids: readonly number[]): number[][] {
  const members = new Set(ids);
  const parents = new Map<number, number>();
  const rootOf = (id: number): number => {
    let root = id;
    while (parents.has(root)) {
      root = parents.get(root)!;
    }
    return root;
  };
  for (const id of ids) {
    const swept = isReduction(nodes[id].op) ? sweeps[id] : [];
    for (const other of [...reads[id].filter((read) => members.has(read)), ...swept]) {
      if (rootOf(other) !== rootOf(id)) {
        parents.set(rootOf(id), rootOf(other));
      }
    }
  }
  return groupBy(ids, rootOf);
}

/** For each node, how many sweeps must come one after another to compute it. */
function findDepths({ nodes, reads }: Graph, ids: readonly number[]): Map<number, number> {
  const depths = new Map<number, number>();
  for (const id of ids) {
    const before = Math.max(0, ...reads[id].map((read) => depths.get(read) ?? 0));
    depths.set(id, before + Number(isReduction(nodes[id].op)));
  }
  return depths;
}

function reductionsAmong({ nodes }: Graph, ids: readonly number[]): number[] {
  return ids.filter((id) => isReduction(nodes[id].op));
}

/**
 * Sets of nodes, all of one level, that are best computed together. Work that recurs, as for each of
 * many samples, stays apart, so that one shader serves however many there are.
 */
export function findChains(graph: Graph, places: Places, ids: readonly number[]): number[][] {
  const sets = findRelated(graph, ids);
  if (sets.length === 1 || !graph.chained.has(ids[0])) {
    return sets;
  }
  const codeOf = (at: number): string => JSON.stringify(fuse(graph, places, sets[at]).code);
  const isLight = (set: number[]): boolean => Math.max(...findDepths(graph, set).values()) <= 1;
  const light = groupBy([...sets.keys()], codeOf)
    .filter((alike) => alike.length <= 2)
    .flatMap((alike) => alike.map((at) => sets[at]))
    .filter(isLight);
  return light.length > 1 && reductionsAmong(graph, light.flat()).length <= MAX_UNRELATED
    ? [...sets.filter((set) => !light.includes(set)), light.flat()]
    : sets;
}

/** The nodes of a piece that are used outside it, and so have to be written. */
export function resultsOf({ users }: Graph, piece: readonly number[]): number[] {
  const members = new Set(piece);
  return piece
    .filter((id) => users.get(id)!.some((user) => !members.has(user)))
    .sort((a, b) => a - b);
}

function fitsShader(graph: Graph, places: Places, ids: readonly number[]): boolean {
  const depths = findDepths(graph, ids);
  const outside = ids.flatMap((id) => graph.reads[id]).filter((read) => !depths.has(read));
  const reductions = reductionsAmong(graph, ids);
  const loops = reductions.map((id) => `${depths.get(id)} ${graph.exprs[id].args[0].cols}`);
  return (
    new Set(outside.map((read) => places.get(read)!.first)).size <= MAX_OPERANDS &&
    new Set(loops).size <= MAX_LOOPS &&
    reductions.length <= MAX_REDUCTIONS[graph.chained.has(ids[0]) ? 'short' : 'long']
  );
}

/** Cuts a chain into pieces that each fit a shader. Each must be given places before the next is cut. */
export function* cutChain(
  graph: Graph,
  places: Places,
  chain: readonly number[],
  maxResults: number,
): Generator<number[]> {
  const fits = (ids: readonly number[]): boolean =>
    fitsShader(graph, places, ids) && resultsOf(graph, ids).length <= maxResults;
  const depths = findDepths(graph, chain);
  let rest = [...chain].sort((a, b) => depths.get(a)! - depths.get(b)! || a - b);
  while (!fits(rest)) {
    let length = 1;
    while (fits(rest.slice(0, length + 1))) {
      length++;
    }
    yield rest.slice(0, length);
    rest = rest.slice(length);
  }
  yield rest;
}
