import { createHash } from 'node:crypto';
import { configure, diagnose } from 'tensorstats';
import { results } from './workload.js';

const mapEntries = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]));

export function digestOf(values) {
  // Processors differ in the sign that they give a NaN.
  const plain = values.map((value) => (Number.isNaN(value) ? Number.MAX_VALUE : value));
  return createHash('sha256').update(plain).digest('hex').slice(0, 12);
}

export function diagnosis() {
  return diagnose();
}

export function diagnosisWhenTurnedOff() {
  const previous = configure({ native: false, threads: 3 });
  const off = diagnose();
  configure(previous);
  return { off, restored: diagnose() };
}

export async function digests(threads) {
  configure({ threads: Number(threads) });
  return {
    float32: mapEntries(await results('float32'), digestOf),
    float64: mapEntries(await results('float64'), digestOf),
  };
}

/** For each call, the largest relative difference between the two engines. */
export async function differences(precision) {
  const native = await results(precision);
  configure({ native: false });
  const wasm = await results(precision);
  return mapEntries(native, (values, name) =>
    String(
      values.reduce(
        (worst, x, i) => Math.max(worst, Math.abs(x - wasm[name][i]) / Math.max(1, Math.abs(x))),
        values.length > 0 && values.length === wasm[name].length ? 0 : NaN,
      ),
    ),
  );
}
