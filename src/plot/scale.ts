import { numeral } from './text.js';

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** A finite range of values that is never empty. */
export class Scale {
  readonly low: number;
  readonly high: number;

  constructor(low: number, high: number) {
    const size = Math.max(Math.abs(low), Math.abs(high));
    const isPoint = high - low <= Math.max(1e-13 * size, 1e-300);
    const margin = isPoint ? Math.max(size / 2, size < 1e-290 ? 1 : 0) : 0;
    this.low = Math.max(low - margin, -Number.MAX_VALUE);
    this.high = Math.min(high + margin, Number.MAX_VALUE);
  }

  /** The same with room at both ends, as a share of the range. */
  padded(share: number): Scale {
    const room = share * this.high - share * this.low;
    return new Scale(this.low - room, this.high + room);
  }

  /** From 0 at `low` to 1 at `high`, and no further. The halves keep the range from overflowing. */
  fraction(value: number): number {
    const fraction = (value / 2 - this.low / 2) / (this.high / 2 - this.low / 2);
    return Math.min(Math.max(fraction, 0), 1);
  }

  /** About `count` round values: multiples of 1, 2 or 5 times a power of ten. */
  ticks(count: number): Tick[] {
    const steps = Math.max(count, 3);
    const rough = this.high / steps - this.low / steps;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((multiple) => rough / power < 1.5 * multiple) ?? 10);
    const [first, last] = [Math.ceil(this.low / step - 1e-9), Math.floor(this.high / step + 1e-9)];
    return Array.from({ length: last - first + 1 }, (_, i) => {
      const value = (first + i) * step;
      return { value, label: numeral(value, 15) };
    });
  }
}

/** The least and the greatest finite value; infinite if there is none. */
export function finiteRange(values: ArrayLike<number>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) {
      least = Math.min(least, values[i]);
      greatest = Math.max(greatest, values[i]);
    }
  }
  return [least, greatest];
}
