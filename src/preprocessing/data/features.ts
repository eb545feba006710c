import { show, type Call } from '#core/call.js';
import { namesOf } from '#core/column-names.js';

/** The columns that data has to have. Plain arrays do not name theirs. */
export interface Features {
  readonly count: number;
  readonly names: readonly string[] | null;
}

/** The names of a row do not apply where that vector is read as samples of one feature. */
export function featuresOf(data: unknown, count: number): Features {
  const names = namesOf(data);
  return { count, names: names?.length === count ? names : null };
}

/** Throws unless `found`, the features of `name`, are those that were seen before. */
export function checkFeatures(call: Call, name: string, found: Features, seen: Features): void {
  if (found.count !== seen.count) {
    throw call.error(`${name} has ${found.count} features, but must have ${seen.count}`);
  }
  found.names?.forEach((column, i) => {
    if (seen.names && column !== seen.names[i]) {
      throw call.error(
        `column ${i} of ${name} is ${show(column)}, but must be ${show(seen.names[i])}`,
      );
    }
  });
}

/** What was learned from data, and the features that it describes. */
export interface Learned<State> {
  readonly features: Features;
  readonly state: State;
}
