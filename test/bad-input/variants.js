// The bad calls that one valid call gives rise to.
import * as tf from '@tensorflow/tfjs';
import { DATA, data } from './calls.js';
import { DOUBTFUL, NOT_NUMERIC, NUMBERS, SCANT, spoiledCopies, WRONG } from './values.js';

export const isRecord = (value) =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

const isSampleList = (value) => Array.isArray(value) && DATA.has(value[1] ?? value[0]);

const isNumeric = (value) =>
  typeof value === 'number' || (Array.isArray(value) && value.every(isNumeric));

/** The arguments with their data as tensors. */
export function onDevice(args) {
  const convert = (value) => (DATA.has(value) ? tf.tensor(value) : value);
  return args.map((arg) => {
    if (isRecord(arg)) {
      return Object.fromEntries(Object.entries(arg).map(([key, item]) => [key, convert(item)]));
    }
    return isSampleList(arg) ? arg.map(convert) : convert(arg);
  });
}

export const hasData = (args) => args.some((arg) => DATA.has(arg) || isSampleList(arg));

/** A copy of `root` with `value` at the end of a path of keys. */
function replaced(root, [key, ...rest], value) {
  const copy = Array.isArray(root) ? [...root] : { ...root };
  copy[key] = rest.length > 0 ? replaced(root[key], rest, value) : value;
  return copy;
}

/** Each argument, each field of one, the first of a list of samples, and each option. */
function placesIn(args, optionNames) {
  return args.flatMap((arg, i) => {
    const isLast = i === args.length - 1;
    const fields = isRecord(arg) ? [...Object.keys(arg), ...(isLast ? optionNames : [])] : [];
    const keys = isSampleList(arg) ? [0] : [...new Set(fields)];
    return [{ path: [i], valid: arg }, ...keys.map((key) => ({ path: [i, key], valid: arg[key] }))];
  });
}

function valuesFor(valid) {
  const listed = (values, traits) =>
    Object.entries(values).map(([name, make]) => ({ name, make, ...traits }));
  const isArray = Array.isArray(valid) && isNumeric(valid.flat());
  const copies = isArray ? Object.entries(spoiledCopies(valid)) : [];
  const marked = (make) => () => {
    const copy = make();
    return DATA.has(valid) ? data(copy) : copy;
  };
  return [
    ...listed(WRONG, { mustThrow: true }),
    ...listed({ 'a ragged list': () => [[1, 2], [3]] }, { mustThrow: !isSampleList(valid) }),
    ...listed(NOT_NUMERIC, { mustThrow: isNumeric(valid) }),
    ...listed(NUMBERS),
    ...listed(DOUBTFUL),
    ...listed(SCANT, { isData: true }),
    ...copies.map(([name, make]) => ({ name, make: marked(make), isData: true })),
  ];
}

/** Doubtful data under each method, metric and policy, since these are code of their own. */
function underEachChoice(args, options) {
  const path = isSampleList(args[0]) ? [0, 0] : [0];
  const valid = path.reduce((parent, key) => parent[key], args);
  const values = Array.isArray(valid) ? valuesFor(valid).filter(({ isData }) => isData) : [];
  return Object.entries(options).flatMap(([key, choices]) =>
    choices.flatMap((choice) =>
      values.map(({ name, make }) => ({
        label: `${name} as the data, and ${key} '${choice}'`,
        make: () => replaced(replaced(args, [args.length - 1, key], choice), path, make()),
      })),
    ),
  );
}

/**
 * Each has a `label` and `make()` for its arguments. It has `mustThrow` if no answer could be right,
 * and `always` if it is not left to the seed.
 */
export function variantsOf({ args, except = [] }, options) {
  const places = placesIn(args, Object.keys(options)).filter(
    ({ path }) => !except.includes(path[1]),
  );
  const replacements = places.flatMap(({ path, valid }) =>
    valuesFor(valid)
      .filter(({ name }) => !except.includes(name))
      .map(({ name, make, mustThrow }) => ({
        label: `${name} as ${path.length > 1 ? `${path[1]} of ` : ''}argument ${path[0]}`,
        make: () => replaced(args, path, make()),
        mustThrow,
      })),
  );
  const unknownOption = {
    label: 'an unknown option',
    make: () => replaced(args, [args.length - 1, 'unheardOf'], 1),
    mustThrow: true,
  };
  const basics = [
    { label: 'valid arguments', make: () => args, mustAnswer: true },
    {
      label: 'no arguments',
      make: () => [],
      mustThrow: args.some(isNumeric) && !except.includes('no arguments'),
    },
    ...(isRecord(args.at(-1)) && !except.includes('unheardOf') ? [unknownOption] : []),
  ];
  return [
    ...basics.map((variant) => ({ ...variant, always: true })),
    ...replacements,
    ...underEachChoice(args, options),
  ];
}
