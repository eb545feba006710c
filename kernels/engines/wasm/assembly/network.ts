// Batcher's bitonic sorting network on vectors, so that each lane is sorted without a branch or a
// shuffle. Three stages at a time run in registers, which saves two thirds of the loads and stores.

function low(a: v128, b: v128): v128 {
  return v128.pmin<Real>(a, b);
}

/** The arguments are swapped so that of two equal values, such as 0 and -0, each is kept once. */
function high(a: v128, b: v128): v128 {
  return v128.pmax<Real>(b, a);
}

function storeOrdered(at: usize, step: usize, a: v128, b: v128): void {
  v128.store(at, low(a, b));
  v128.store(at + step, high(a, b));
}

function storeMerged(at: usize, step: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeOrdered(at, step, low(a, c), low(b, d));
  storeOrdered(at + 2 * step, step, high(a, c), high(b, d));
}

/** One pass over groups of `radix` vectors, `stride` bytes apart. Blocks of `size` bytes alternate in direction. */
function pass(vectors: usize, bytes: usize, size: usize, stride: usize, radix: usize): void {
  const last = (radix - 1) * stride;
  for (let group: usize = 0; group < bytes; group += radix * stride) {
    const descending = (group & size) != 0;
    const step = descending ? ~stride + 1 : stride;
    const first = vectors + group + (descending ? last : 0);
    if (radix == 8) {
      for (let at = first; at < first + stride; at += 16) {
        const a = v128.load(at);
        const b = v128.load(at + step);
        const c = v128.load(at + 2 * step);
        const d = v128.load(at + 3 * step);
        const e = v128.load(at + 4 * step);
        const f = v128.load(at + 5 * step);
        const g = v128.load(at + 6 * step);
        const h = v128.load(at + 7 * step);
        inline.always(storeMerged(at, step, low(a, e), low(b, f), low(c, g), low(d, h)));
        inline.always(
          storeMerged(at + 4 * step, step, high(a, e), high(b, f), high(c, g), high(d, h)),
        );
      }
    } else if (radix == 4) {
      for (let at = first; at < first + stride; at += 16) {
        const a = v128.load(at);
        const b = v128.load(at + step);
        inline.always(
          storeMerged(at, step, a, b, v128.load(at + 2 * step), v128.load(at + 3 * step)),
        );
      }
    } else {
      for (let at = first; at < first + stride; at += 16) {
        inline.always(storeOrdered(at, step, v128.load(at), v128.load(at + step)));
      }
    }
  }
}

/** Sorts each lane of `length` vectors. There must be room to pad them to a power of two. */
export function sortLanes(vectors: usize, length: usize): void {
  if (length < 2) return;
  const bytes = (<usize>32) << (31 - clz(length - 1));
  for (let at = length * 16; at < bytes; at += 16) {
    v128.store(vectors + at, v128.splat<Real>(<Real>Infinity));
  }
  for (let size: usize = 32; size <= bytes; size *= 2) {
    // Whole blocks of padding are in order either way.
    const used = (length * 16 + size - 1) & ~(size - 1);
    for (let span = size; span > 16;) {
      const radix = min(span / 16, <usize>8);
      span /= radix;
      pass(vectors, used, size, span, radix);
    }
  }
}
