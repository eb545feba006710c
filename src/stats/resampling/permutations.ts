import type { Random } from '#core/random.js';
import { lengthsOf, type Resamples } from './resamples.js';

/**
 * What the null hypothesis lets one exchange: observations between samples (`'independent'`), the
 * members of each pair (`'samples'`), or the order within each sample (`'pairings'`).
 */
export type PermutationType = 'independent' | 'samples' | 'pairings';

/** Tests of association also have `'partners'`: pairings in which the first sample stays in place. */
export type Exchange = PermutationType | 'partners';

/** A kind of permutation, as lists whose distinct orders, taken together, are the resamples. */
interface Scheme {
  /** Each starts in ascending order. */
  readonly lists: readonly Int32Array[];
  /** The positions that the lists' present orders stand for. */
  positions(): readonly Int32Array[];
}

/** One list, of the sample that each observation goes to. Order within a sample is kept. */
function regrouping(columns: readonly Int32Array[]): Scheme {
  const pooled = Int32Array.from(columns.flatMap((sample) => Array.from(sample)));
  const owners = Int32Array.from(columns.flatMap((sample, j) => Array.from(sample, () => j)));
  const drawn = columns.map((sample) => sample.slice());
  const filled = new Int32Array(columns.length);
  function positions(): Int32Array[] {
    filled.fill(0);
    for (let i = 0; i < owners.length; i++) {
      drawn[owners[i]][filled[owners[i]]++] = pooled[i];
    }
    return drawn;
  }
  return { lists: [owners], positions };
}

/** A list for each pair, of the sample that each of its members comes from. */
function exchanging(columns: readonly Int32Array[]): Scheme {
  const lists = Array.from(columns[0], () => Int32Array.from(columns.keys()));
  const drawn = columns.map((sample) => sample.slice());
  function positions(): Int32Array[] {
    drawn.forEach((into, j) => {
      for (let i = 0; i < lists.length; i++) {
        into[i] = columns[lists[i][j]][i];
      }
    });
    return drawn;
  }
  return { lists, positions };
}

function reordering(columns: readonly Int32Array[]): Scheme {
  const lists = columns.map((sample) => sample.slice());
  return { lists, positions: () => lists };
}

function repartnering([fixed, ...others]: readonly Int32Array[]): Scheme {
  const { lists } = reordering(others);
  return { lists, positions: () => [fixed, ...lists] };
}

/** The number of distinct orders of a sorted list: a multinomial coefficient. */
function countOrders(list: Int32Array): number {
  let [count, run] = [1, 0];
  for (let i = 0; i < list.length; i++) {
    run = i > 0 && list[i] === list[i - 1] ? run + 1 : 1;
    count = Math.round((count * (i + 1)) / run);
  }
  return count;
}

/** Steps to the next order in lexicographic sequence. After the last it starts over, and is false. */
function advance(list: Int32Array): boolean {
  let pivot = list.length - 2;
  while (pivot >= 0 && list[pivot] >= list[pivot + 1]) {
    pivot--;
  }
  if (pivot >= 0) {
    let larger = list.length - 1;
    while (list[larger] <= list[pivot]) {
      larger--;
    }
    [list[pivot], list[larger]] = [list[larger], list[pivot]];
  }
  list.subarray(pivot + 1).reverse();
  return pivot >= 0;
}

/** Steps the lists as the wheels of an odometer. */
function advanceAll(lists: readonly Int32Array[]): void {
  let wheel = lists.length - 1;
  while (wheel >= 0 && !advance(lists[wheel])) {
    wheel--;
  }
}

/**
 * Every distinct permutation if there are at most `limit`, and otherwise that many random ones. The
 * resamples hold the first `samples` samples.
 */
export function permutations(
  type: Exchange,
  columns: readonly Int32Array[],
  { samples, limit, random }: { samples: number; limit: number; random: Random },
): Resamples & { readonly exact: boolean } {
  const schemes = {
    independent: regrouping,
    samples: exchanging,
    pairings: reordering,
    partners: repartnering,
  };
  const scheme = schemes[type](columns);
  const total = scheme.lists.reduce((product, list) => product * countOrders(list), 1);
  const exact = total <= limit;
  let started = false;
  function next(): readonly Int32Array[] {
    if (!exact) {
      scheme.lists.forEach((list) => random.shuffle(list, list.length - 1));
    } else if (started) {
      advanceAll(scheme.lists);
    }
    started = true;
    return scheme.positions().slice(0, samples);
  }
  const lengths = lengthsOf(columns).slice(0, samples);
  return { exact, count: Math.min(total, limit), lengths, next };
}
