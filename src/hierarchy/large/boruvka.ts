import { toRanking } from '#kernels/contracts/nearest.js';
import { where } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import { gatherRows } from '#core/gather.js';
import type { HostArray } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import type { Progress } from '#core/progress.js';
import { nearestRows } from '../../distance/nearest/rows.js';
import type { Space } from '../../distance/space.js';
import { Merges } from '../merging/merges.js';
import { impossibleNeighbour, notFinite } from './errors.js';
import { batchSize, readNeighbours, type Answers } from './queries.js';

/** The trees of a growing spanning forest, and what is known of the edges that leave them. */
class Forest {
  readonly merges: Merges;
  /** The tree of each point, named by one of its points. */
  readonly trees: Float64Array;
  /** Each point's nearest point in another tree, when it last looked. */
  private readonly neighbours: Int32Array;
  /** The distance to it. Trees only grow, so no point in another tree can ever be closer. */
  private readonly distances: Float64Array;
  /** For each tree, the point whose edge is the shortest known to leave it, and that length. */
  private readonly exits: Int32Array;
  private readonly exitLengths: Float64Array;
  private readonly parents: Int32Array;

  constructor(readonly n: number) {
    this.merges = new Merges(n);
    this.parents = new Int32Array(n).map((_, point) => point);
    this.trees = Float64Array.from(this.parents);
    this.neighbours = this.parents.slice();
    this.distances = new Float64Array(n).fill(-Infinity);
    this.exits = new Int32Array(n);
    this.exitLengths = new Float64Array(n).fill(Infinity);
  }

  get treeCount(): number {
    return this.n - this.merges.count;
  }

  /** The tree with the most points. It is spared the search, since the others find their way to it. */
  largestTree(): number {
    const sizes = new Int32Array(this.n);
    this.trees.forEach((tree) => sizes[tree]++);
    return sizes.reduce((largest, size, tree) => (size > sizes[largest] ? tree : largest), 0);
  }

  /** The points of all trees but one, the most promising first. */
  searchOrder(spared: number): number[] {
    const { trees, distances } = this;
    return Array.from(trees.keys())
      .filter((point) => trees[point] !== spared)
      .sort((a, b) => distances[a] - distances[b] || a - b);
  }

  couldShortenExit(point: number): boolean {
    return this.distances[point] < this.exitLengths[this.trees[point]];
  }

  record(point: number, neighbour: number, distance: number): void {
    this.neighbours[point] = neighbour;
    this.distances[point] = distance;
    this.offerExit(this.trees[point], point);
    this.offerExit(this.trees[neighbour], point);
  }

  /** Adds the exit of every tree but one. Exits that close a cycle are all equal, so any may go. */
  join(spared: number): void {
    const { trees, neighbours, distances } = this;
    trees.forEach((tree, point) => {
      if (tree === point && tree !== spared) {
        const exit = this.exits[tree];
        const [from, to] = [this.root(exit), this.root(neighbours[exit])];
        if (from !== to) {
          this.parents[from] = to;
          this.merges.add(exit, neighbours[exit], distances[exit]);
        }
      }
    });
    trees.forEach((_, point) => (trees[point] = this.root(point)));
    this.exitLengths.fill(Infinity);
    neighbours.forEach((neighbour, point) => {
      if (trees[neighbour] !== trees[point]) {
        this.record(point, neighbour, distances[point]);
      }
    });
  }

  private offerExit(tree: number, point: number): void {
    if (this.distances[point] < this.exitLengths[tree]) {
      this.exitLengths[tree] = this.distances[point];
      this.exits[tree] = point;
    }
  }

  private root(point: number): number {
    const { parents } = this;
    while (parents[point] !== point) {
      parents[point] = parents[parents[point]];
      point = parents[point];
    }
    return point;
  }
}

/** For each of some points, the nearest point in another tree. `trees` is a column with each point's. */
type FindExits = (points: readonly number[], trees: HostArray) => Promise<Answers>;

/**
 * Single linkage from Borůvka's minimum spanning tree. In each round the trees take their shortest
 * edges to other trees, which about halves their number or better, whatever the shape of the data.
 * It asks about at most `size` points at a time.
 */
export async function growForest(
  call: Call,
  n: number,
  size: number,
  findExits: FindExits,
  progress: Progress,
): Promise<Float64Array> {
  const forest = new Forest(n);

  async function search(batch: readonly number[]): Promise<void> {
    const { indices, distances } = await findExits(batch, { data: forest.trees, shape: [n, 1] });
    batch.forEach((point, i) => {
      if (!Number.isFinite(distances[i])) {
        const outsider = forest.trees.findIndex((tree) => tree !== forest.trees[point]);
        throw notFinite(
          call,
          point,
          Number.isNaN(distances[i]) ? outsider : indices[i],
          distances[i],
        );
      }
      if (forest.trees[indices[i]] === forest.trees[point]) {
        throw impossibleNeighbour(call);
      }
      forest.record(point, indices[i], distances[i]);
    });
  }

  while (forest.treeCount > 1) {
    const spared = forest.largestTree();
    const order = forest.searchOrder(spared);
    for (let next = 0; next < order.length;) {
      const batch: number[] = [];
      for (; next < order.length && batch.length < size; next++) {
        if (forest.couldShortenExit(order[next])) {
          batch.push(order[next]);
        }
      }
      await search(batch);
      const halvingsLeft = Math.log2(forest.treeCount) - next / order.length;
      await progress.report(1 - halvingsLeft / Math.log2(n));
    }
    forest.join(spared);
  }
  return forest.merges.toLinkage('height');
}

/** Single linkage without a matrix. */
export function boruvka(call: Call, space: Space, progress: Progress): Promise<Float64Array> {
  const [rows] = space.rows;
  const { aRows: n, dims } = space.pairs(rows);
  const ranking = toRanking({
    tags: 1,
    adjust: (distance, [own], [other]) => where(own.eq(other), NaN, distance),
  });
  const findExits: FindExits = (points, trees) => {
    const tags = [gatherRows(call, trees, points), trees] as const;
    const found = tidyFor([rows], () =>
      nearestRows(call, space, gatherRows(call, rows, points), rows, { ranking, tags }),
    );
    return readNeighbours(call, found);
  };
  return growForest(call, n, batchSize(space.path, n, dims), findExits, progress);
}
