import type { Call } from '#core/call.js';
import type { Progress } from '#core/progress.js';
import { checkFeatures, type Learned } from '../data/features.js';
import type { StateReader } from '../data/stored.js';
import { forEachTable, type StreamOptions } from '../data/stream.js';
import type { Table } from '../data/table.js';

/** Statistics of a fixed size, from which those of two parts give those of the whole. States never change. */
export interface Summary<State> {
  of(table: Table): Promise<State>;
  merge(a: State, b: State): State;
  read(stored: StateReader): State;
}

/** The summary of an array or of all the batches of a stream; `undefined` if there are no rows. */
export async function summarise<State>(
  call: Call,
  summary: Summary<State>,
  source: unknown,
  options: StreamOptions,
  progress: Progress,
): Promise<Learned<State> | undefined> {
  let state: State | undefined;
  const features = await forEachTable(call, source, options, progress, async (table) => {
    const part = await summary.of(table);
    state = state ? summary.merge(state, part) : part;
  });
  return features && state && { features, state };
}

/** Joins what was seen before with a new part, which errors call `name`. Either may be absent. */
export function join<State>(
  call: Call,
  summary: Summary<State>,
  seen: Learned<State> | undefined,
  name: string,
  part: Learned<State> | undefined,
): Learned<State> | undefined {
  if (!seen || !part) {
    return seen ?? part;
  }
  checkFeatures(call, name, part.features, seen.features);
  return {
    features: seen.features.names ? seen.features : part.features,
    state: summary.merge(seen.state, part.state),
  };
}
