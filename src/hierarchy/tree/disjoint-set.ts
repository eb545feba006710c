import { Call, show } from '#core/call.js';

/**
 * Elements partitioned into subsets that can be merged, each operation in nearly constant time
 * (union by size with path halving). Elements are compared as the keys of a `Map` are.
 *
 * @example
 * ```ts
 * const sets = new hierarchy.DisjointSet([1, 2, 3]);
 * sets.merge(1, 3); // true
 * sets.find(3); // 1
 * sets.nSubsets; // 2
 * ```
 */
export class DisjointSet<Element = unknown> implements Iterable<Element> {
  readonly #indices = new Map<Element, number>();
  readonly #elements: Element[] = [];
  readonly #parents: number[] = [];
  readonly #sizes: number[] = [];
  /** The members of each subset form a ring, so that listing one visits no other. */
  readonly #next: number[] = [];
  #nSubsets = 0;

  constructor(elements?: Iterable<Element> | null) {
    const given = elements ?? [];
    if (typeof given[Symbol.iterator] !== 'function') {
      throw new Call('DisjointSet').error(`elements must be iterable, but is ${show(given)}`);
    }
    for (const element of given) {
      this.add(element);
    }
  }

  /** The number of elements. */
  get size(): number {
    return this.#elements.length;
  }

  /** The number of subsets. */
  get nSubsets(): number {
    return this.#nSubsets;
  }

  /** Whether `x` is an element. */
  has(x: Element): boolean {
    return this.#indices.has(x);
  }

  /** Adds `x` as a subset of its own, unless it is an element already. */
  add(x: Element): void {
    if (!this.has(x)) {
      const index = this.size;
      this.#indices.set(x, index);
      this.#elements.push(x);
      this.#parents.push(index);
      this.#next.push(index);
      this.#sizes.push(1);
      this.#nSubsets++;
    }
  }

  /** The element that stands for the subset of `x`. */
  find(x: Element): Element {
    return this.#elements[this.#root('find', x)];
  }

  /**
   * Unites the subsets of `x` and `y`, and tells whether they were apart. The larger one keeps its
   * representative; of equal ones, that which was added first does.
   */
  merge(x: Element, y: Element): boolean {
    const [a, b] = [this.#root('merge', x), this.#root('merge', y)];
    if (a === b) {
      return false;
    }
    const [sizes, next] = [this.#sizes, this.#next];
    const firstWins = sizes[a] === sizes[b] ? a < b : sizes[a] > sizes[b];
    const [kept, absorbed] = firstWins ? [a, b] : [b, a];
    this.#parents[absorbed] = kept;
    sizes[kept] += sizes[absorbed];
    [next[a], next[b]] = [next[b], next[a]];
    this.#nSubsets--;
    return true;
  }

  /** Whether `x` and `y` are in the same subset. */
  connected(x: Element, y: Element): boolean {
    return this.#root('connected', x) === this.#root('connected', y);
  }

  /** The subset of `x`. */
  subset(x: Element): Set<Element> {
    const root = this.#root('subset', x);
    const members = new Set([this.#elements[root]]);
    for (let index = this.#next[root]; index !== root; index = this.#next[index]) {
      members.add(this.#elements[index]);
    }
    return members;
  }

  /** The number of elements in the subset of `x`. */
  subsetSize(x: Element): number {
    return this.#sizes[this.#root('subsetSize', x)];
  }

  /** All subsets, in the order in which their first elements were added. */
  subsets(): Set<Element>[] {
    const representatives = new Set(this.#elements.map((element) => this.find(element)));
    return Array.from(representatives, (element) => this.subset(element));
  }

  /** The elements, in the order in which they were added. */
  [Symbol.iterator](): IterableIterator<Element> {
    return this.#elements.values();
  }

  /** The subsets as lists. */
  toJSON(): Element[][] {
    return this.subsets().map((subset) => [...subset]);
  }

  toString(): string {
    return `DisjointSet of ${this.size} elements in ${this.nSubsets} subsets`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  #root(method: string, element: Element): number {
    const parents = this.#parents;
    let index = this.#indices.get(element);
    if (index === undefined) {
      throw new Call(`DisjointSet.${method}`).error(
        `${show(element)} is not an element; add it first`,
      );
    }
    while (parents[index] !== index) {
      parents[index] = parents[parents[index]];
      index = parents[index];
    }
    return index;
  }
}
