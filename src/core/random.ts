import { generate } from '#kernels/engines/cpu/random.js';
import { integer, type Rule } from './options.js';

/** The `seed` option. Without it, each call draws differently. */
export function seedRule(): Rule<number | undefined> {
  return integer().where('a safe integer', Number.isSafeInteger).or(undefined);
}

/** A bijection on 32 bits in which each input bit affects every output bit. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Sets the four words of a generator's state. */
export function seedState(state: Int32Array, seed: number): void {
  const high = Math.floor(seed / 2 ** 32) | 0;
  for (let i = 0; i < 4; i++) {
    state[i] = scramble(scramble((seed | 0) + Math.imul(i + 1, 0x9e3779b9)) ^ high);
  }
}

/** The most numbers that are made ahead of their use, in a loop that keeps the state in registers. */
const MOST_AHEAD = 256;

/** Seeded random numbers from xoshiro128** (Blackman and Vigna, 2021). */
export class Random {
  private readonly state = new Int32Array(4);
  private ahead = new Float64Array(0);
  private used = 0;

  constructor(seed: number = Math.floor(Math.random() * 2 ** 53)) {
    seedState(this.state, seed);
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    if (this.used === this.ahead.length) {
      this.refill();
    }
    return this.ahead[this.used++];
  }

  /** Uniform on `0, 1, …, count - 1`. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Fills the first `count` places with a uniform draw, without replacement, from all the items. */
  shuffle(items: { length: number; [index: number]: number }, count = items.length): void {
    for (let i = 0; i < count; i++) {
      const chosen = i + this.below(items.length - i);
      [items[i], items[chosen]] = [items[chosen], items[i]];
    }
  }

  /** The stock grows with use, so that a generator that draws little costs little. */
  private refill(): void {
    if (this.ahead.length < MOST_AHEAD) {
      this.ahead = new Float64Array(Math.max(8, 2 * this.ahead.length));
    }
    generate(this.state, this.ahead);
    this.used = 0;
  }
}
