/** Merges in the order they were found, each naming one observation of either cluster. */
export class Merges {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly height: Float64Array;
  count = 0;

  constructor(readonly n: number) {
    this.first = new Int32Array(n - 1);
    this.second = new Int32Array(n - 1);
    this.height = new Float64Array(n - 1);
  }

  add(first: number, second: number, height: number): void {
    this.first[this.count] = first;
    this.second[this.count] = second;
    this.height[this.count++] = height;
  }

  /** Whether to report progress now, for a loop whose steps each visit every remaining cluster. */
  get due(): boolean {
    return this.count % Math.ceil(2 ** 18 / this.n) === 0;
  }

  /** The share of such a loop's work that is done. */
  get fraction(): number {
    return 1 - (1 - this.count / this.n) ** 2;
  }

  /** The rows of the linkage matrix, in the order of the merges or stably sorted by height. */
  toLinkage(order: 'found' | 'height'): Float64Array {
    const { n, height } = this;
    const sequence = Array.from(height.keys());
    if (order === 'height') {
      sequence.sort((a, b) => height[a] - height[b]);
    }
    const parent = new Int32Array(2 * n - 1).map((_, id) => id);
    const size = new Int32Array(2 * n - 1).fill(1);
    function root(id: number): number {
      while (parent[id] !== id) {
        parent[id] = parent[parent[id]];
        id = parent[id];
      }
      return id;
    }

    const Z = new Float64Array(4 * (n - 1));
    sequence.forEach((merge, row) => {
      const [a, b] = [root(this.first[merge]), root(this.second[merge])];
      parent[a] = parent[b] = n + row;
      size[n + row] = size[a] + size[b];
      Z.set([Math.min(a, b), Math.max(a, b), height[merge], size[n + row]], 4 * row);
    });
    return Z;
  }
}
