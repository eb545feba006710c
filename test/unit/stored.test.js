// Each file in fixtures/preprocessing/version-N holds what a release stored, and the answers that it
// gave. They are never regenerated: every later release has to open them and answer the same.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { preprocessing } from 'tensorstats';
import { assertClose } from '../support/check.js';

const FOLDER = join(__dirname, '../fixtures/preprocessing/version-1');
const load = (kind) => JSON.parse(readFileSync(join(FOLDER, `${kind}.json`), 'utf8'));
const KINDS = Object.keys(preprocessing).filter((name) => preprocessing[name].fromJSON);

test('every class has a stored file', () => {
  expect(readdirSync(FOLDER).sort()).toEqual(KINDS.map((kind) => `${kind}.json`).sort());
});

describe.each(KINDS)('%s', (kind) => {
  const Kind = preprocessing[kind];
  const { stored, answers } = load(kind);

  test('opens version 1, and answers as it did then', async () => {
    const opened = Kind.fromJSON(stored);
    for (const [method, { args, result }] of Object.entries(answers)) {
      const actual = JSON.parse(JSON.stringify(opened[method](...args)));
      await assertClose(actual, result, { tolerance: 1e-12 }, method);
    }
  });

  test('survives JSON exactly, with and without data', () => {
    for (const original of [Kind.fromJSON(stored), new Kind()]) {
      expect(Kind.fromJSON(JSON.stringify(original)).toJSON()).toEqual(original.toJSON());
    }
  });

  test('names each field of the state that is absent, short or not numeric', () => {
    for (const [key, values] of Object.entries(stored.state)) {
      for (const broken of [undefined, values.slice(1), values.with(0, '1')]) {
        const state = { ...stored.state, [key]: broken };
        expect(() => Kind.fromJSON({ ...stored, state })).toThrow(`${kind}.fromJSON: state.${key}`);
      }
    }
  });
});

test.each([
  [
    'StandardScaler',
    { format: 'tensorstats.RobustScaler' },
    'format must be "tensorstats.StandardScaler"',
  ],
  ['StandardScaler', { version: 3 }, 'version 3 needs a later release'],
  ['StandardScaler', { version: 2 }, 'state.unit must be a list of length 3'],
  ['StandardScaler', { options: { withMean: 1 } }, 'withMean must be true or false'],
  ['StandardScaler', { featureNames: ['a'] }, 'featureNames must be a list of 3 strings'],
  [
    'RobustScaler',
    { features: 1, state: { center: [0], scale: [0] } },
    'state.scale[0] must be a positive',
  ],
  ['QuantileTransformer', { features: 1, state: { quantiles: [[2, 1]] } }, 'ascending order'],
  ['MinMaxScaler', { features: 1, state: { count: [2], min: [2], max: [1] } }, 'at most state.max'],
])('%s refuses %j', (kind, change, message) => {
  expect(() => preprocessing[kind].fromJSON({ ...load(kind).stored, ...change })).toThrow(message);
});

test('only a state with units is stored as version 2, and that opens', async () => {
  const { StandardScaler } = preprocessing;
  expect((await new StandardScaler().fit([1, 3])).toJSON().version).toBe(1);
  const unit = 2 ** 600;
  const state = {
    count: [2],
    origin: [2 * unit],
    offset: [0],
    m2: [2],
    m3: [0],
    m4: [2],
    unit: [unit],
  };
  const stored = (await new StandardScaler().fit([unit, 3 * unit])).toJSON();
  expect(stored).toMatchObject({ version: 2, state });
  expect(
    StandardScaler.fromJSON(stored)
      .transform([4 * unit])
      .toArray(),
  ).toEqual([2]);
});

test('text that is cut short is refused', () => {
  expect(() => preprocessing.StandardScaler.fromJSON('{"format":')).toThrow('not valid JSON');
});
