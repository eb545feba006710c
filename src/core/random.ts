import { integer, type Rule } from './options.js';

/** The `seed` option. Without it, each call draws differently. */
export function seedRule(): Rule<number | undefined> {
  return integer().where('a safe integer', Number.isSafeInteger).or(undefined);
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** A bijection on 32 bits in which each input bit affects every output bit. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Seeded random numbers from xoshiro128** (Blackman and Vigna, 2021). */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number = Math.floor(Math.random() * 2 ** 53)) {
    const high = Math.floor(seed / 2 ** 32) | 0;
    for (let i = 0; i < 4; i++) {
      this.state[i] = scramble(scramble((seed | 0) + Math.imul(i + 1, 0x9e3779b9)) ^ high);
    }
  }

  /** 32 random bits. */
  word(): number {
    const { state } = this;
    const result = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return result >>> 0;
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    return ((this.word() >>> 6) * 2 ** 26 + (this.word() >>> 6) + 0.5) / 2 ** 52;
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
}
