// xoshiro128** (Blackman and Vigna, 2021), whose state is four words.
import type { Floats } from '#kernels/storage.js';

/**
 * Resamples `values` with replacement, into one row of `output` for each generator of `states`, and
 * leaves the generators where they got to.
 */
export type Draw = (states: Int32Array, values: Floats, output: Floats) => void;

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** The upper 26 bits of the generator's output, which comes from the second word of its state. */
function outputOf(word: number): number {
  return Math.imul(rotateLeft(Math.imul(word, 5), 7), 9) >>> 6;
}

/**
 * Fills an array with numbers that are uniform on (0, 1). Each takes two steps, in which the state goes
 * from `(a, b, c, d)` to `(e, f, g, h)` and on.
 */
export function generate(state: Int32Array, into: Float64Array): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < into.length; i++) {
    const e = a ^ b ^ d;
    const f = a ^ b ^ c;
    const g = a ^ c ^ (b << 9);
    const h = rotateLeft(b ^ d, 11);
    into[i] = (outputOf(b) * 2 ** 26 + outputOf(f) + 0.5) / 2 ** 52;
    a = e ^ f ^ h;
    b = e ^ f ^ g;
    c = e ^ g ^ (f << 9);
    d = rotateLeft(f ^ h, 11);
  }
  state[0] = a;
  state[1] = b;
  state[2] = c;
  state[3] = d;
}

export const drawInTurn: Draw = (states, values, output) => {
  const { length } = values;
  const shares = new Float64Array(length);
  for (let row = 0; 4 * row < states.length; row++) {
    generate(states.subarray(4 * row, 4 * row + 4), shares);
    for (let i = 0, at = row * length; i < length; i++) {
      output[at + i] = values[(shares[i] * length) | 0];
    }
  }
};
