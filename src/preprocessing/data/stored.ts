// The stored form of transformers and accumulators. Every version that was ever written has to
// keep opening: to change a state, raise VERSION and convert the older ones in `open`.
import { show, type Call } from '#core/call.js';
import { fromJsonNumber, parseJson, toJsonNumber, type JsonNumber } from '#core/json.js';
import { NDArray } from '#core/ndarray.js';
import { integer, isPlainObject, listOf, nullable, number, Rule, string } from '#core/options.js';
import type { Features, Learned } from './features.js';

/** Version 2 adds `state.unit`. A state whose units are all 1 is still written as version 1. */
const VERSION = 2;

/** A transformer or an accumulator as plain JSON. */
export interface Stored {
  /** `tensorstats.` and the name of the class. */
  format: string;
  version: number;
  options: Record<string, unknown>;
  /** 0 before any data. */
  features: number;
  featureNames: string[] | null;
  /** For each key, a number or a list for each feature; `null` before any data. */
  state: Record<string, JsonNumber[] | JsonNumber[][]> | null;
}

/** A vector has one entry for each feature, and a matrix one row. */
export type State = Readonly<Record<string, Float64Array | NDArray<2>>>;

/** An option is a single value or a flat list. jsdom has no `structuredClone`. */
export function copyOption(value: unknown): unknown {
  return Array.isArray(value) ? value.slice() : value;
}

export function store(kind: string, options: object, learned?: Learned<State>): Stored {
  const encodeOption = (value: unknown): unknown =>
    typeof value === 'number' ? toJsonNumber(value) : copyOption(value);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const { unit, ...rest } = learned?.state ?? {};
  const hasUnits = unit instanceof Float64Array && unit.some((value) => value !== 1);
  const fields = Object.entries(hasUnits ? { ...rest, unit } : rest).map(([key, values]) => {
    const list = values instanceof NDArray ? values.toJSON() : Array.from(values, toJsonNumber);
    return [key, list] as const;
  });
  return {
    format: `tensorstats.${kind}`,
    version: hasUnits ? VERSION : 1,
    options: Object.fromEntries(given.map(([key, value]) => [key, encodeOption(value)])),
    features: learned?.features.count ?? 0,
    featureNames: learned?.features.names?.slice() ?? null,
    state: learned ? Object.fromEntries(fields) : null,
  };
}

/** What an entry of a state may be. NaN stands for a feature that had no values. */
export const ENTRY = {
  any: (): Rule<number> => new Rule('a number', (value) => typeof value === 'number'),
  finite: (): Rule<number> =>
    ENTRY.any().where('a finite number or null', (value) => Math.abs(value) !== Infinity),
  positive: (): Rule<number> =>
    ENTRY.any().where('a positive number or null', (value) => !(value <= 0)),
  nonNegative: (): Rule<number> =>
    ENTRY.any().where('a number of at least 0 or null', (value) => !(value < 0)),
  real: (): Rule<number> => number().where('a finite number', Number.isFinite),
  count: (): Rule<number> => integer(0),
};

/** Reads the fields of a stored state, and names any entry that is wrong. */
export class StateReader {
  constructor(
    private readonly call: Call,
    private readonly state: Record<string, unknown>,
    readonly features: number,
    private readonly version: number,
  ) {}

  /** What each feature's deviations were divided by. */
  units(): Float64Array {
    const rule = ENTRY.real().where('a positive finite number', (unit) => unit > 0);
    return this.version === 1 ? new Float64Array(this.features).fill(1) : this.vector('unit', rule);
  }

  vector(key: string, rule: Rule<number>): Float64Array {
    return Float64Array.from(this.numbers(`state.${key}`, this.state[key], this.features, rule));
  }

  /** Without `width`, the first row sets it. */
  matrix(key: string, rule: Rule<number>, width?: number): NDArray<2> {
    const rows = this.list(`state.${key}`, this.state[key], this.features);
    const cols = width ?? Math.max(1, Array.isArray(rows[0]) ? rows[0].length : 1);
    const values = rows.flatMap((row, i) => this.numbers(`state.${key}[${i}]`, row, cols, rule));
    return new NDArray(values, [this.features, cols] as const);
  }

  require(holds: boolean, message: string): void {
    if (!holds) {
      throw this.call.error(message);
    }
  }

  private list(name: string, value: unknown, length: number): unknown[] {
    const isRight = (given: unknown): boolean => Array.isArray(given) && given.length === length;
    return new Rule<unknown[]>(`a list of length ${length}`, isRight).read(this.call, name, value);
  }

  private numbers(name: string, value: unknown, length: number, rule: Rule<number>): number[] {
    return Array.from(this.list(name, value, length), (entry, i) =>
      rule.read(this.call, `${name}[${i}]`, fromJsonNumber(entry)),
    );
  }
}

/** Checks a stored form, given as an object or as text. The options are left to the constructor. */
export function open(
  call: Call,
  kind: string,
  json: unknown,
): { options: Record<string, unknown>; learned?: Learned<StateReader> } {
  const object = new Rule<Record<string, unknown>>('an object', isPlainObject);
  const stored = object.read(call, 'json', parseJson(call, json));
  if (stored.format !== `tensorstats.${kind}`) {
    throw call.error(`format must be "tensorstats.${kind}", but is ${show(stored.format)}`);
  }
  const version = integer(1).read(call, 'version', stored.version);
  if (version > VERSION) {
    throw call.error(
      `version ${version} needs a later release; this one reads up to version ${VERSION}`,
    );
  }
  const options = object.read(call, 'options', stored.options);
  const state = nullable(object).read(call, 'state', stored.state);
  if (!state) {
    return { options };
  }
  const count = integer(1).read(call, 'features', stored.features);
  const names = listOf(string()).where(
    `a list of ${count} strings`,
    ({ length }) => length === count,
  );
  const features: Features = {
    count,
    names: nullable(names).read(call, 'featureNames', stored.featureNames)?.slice() ?? null,
  };
  return { options, learned: { features, state: new StateReader(call, state, count, version) } };
}
