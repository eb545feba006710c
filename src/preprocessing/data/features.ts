import { columnNames, isArrowTable } from '#core/arrow.js';
import { show, type Call } from '#core/call.js';

/** The columns that data has to have. Only Arrow tables name theirs. */
export interface Features {
  readonly count: number;
  readonly names: readonly string[] | null;
}

export function namesOf(data: unknown): string[] | null {
  return isArrowTable(data) ? columnNames(data) : null;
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
