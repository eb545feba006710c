import { inspect } from 'node:util';
import * as tf from '@tensorflow/tfjs';
import { ArgumentError, configure, distance, hierarchy, NDArray, stats } from 'tensorstats';

describe('input', () => {
  test.each([
    ['a list', [1, 4]],
    ['a typed array', Uint8Array.of(1, 4)],
    ['bigints', BigInt64Array.of(1n, 4n)],
    ['booleans and bigints', [true, 4n]],
    ['an NDArray', new NDArray([1, 4])],
    ['data with a shape', { data: [1, 4], shape: [2, 1] }],
    ['rows of mixed kinds', [new NDArray([1]), Float32Array.of(4)]],
    ['missing entries', [1, null, undefined, 4]],
  ])('may be %s', (_, a) => {
    expect(stats.gmean(a, { axis: null, nanPolicy: 'omit' })).toBeCloseTo(2, 14);
  });

  const endless = [];
  endless.push(endless);
  test.each([
    [
      [
        [1, 2],
        [3, '4'],
      ],
      'a[1][1] is "4", not a number',
    ],
    [[[1, 2], [3]], 'a[1] has length 1, but a[0] has length 2'],
    [[[1, 2], 3], 'a[1] is 3, but a[0] has length 2'],
    [[1, [2]], 'a[1] is a list, but a[0] is a number'],
    [[2n ** 53n + 1n], 'a[0] is 9007199254740993n, which no number equals'],
    [{ data: [1, 2, 3], shape: [2, 2] }, 'needs 4 values, but there are 3'],
    [undefined, 'a must be a number, a list'],
    ['12', 'but is "12"'],
    [endless, 'nested more than'],
  ])('is refused with its position: case %#', (a, message) => {
    expect(() => stats.gmean(a)).toThrow(ArgumentError);
    expect(() => stats.gmean(a)).toThrow(message);
  });

  test('may not be a disposed or a string tensor', () => {
    tf.env().set('PROD', true);
    const tensor = tf.tensor(['1']);
    expect(() => stats.gmean(tensor)).toThrow('but is string');
    tensor.dispose();
    expect(() => stats.gmean(tensor)).toThrow('has been disposed');
  });

  test('is never changed', async () => {
    const values = Float64Array.of(3, 1, 2);
    stats.trimMean(values, 0.1);
    await hierarchy.average(values);
    expect([...values]).toEqual([3, 1, 2]);
  });
});

describe('NDArray', () => {
  const table = new NDArray([1, 2.5, NaN, -Infinity], [2, 2]);

  test('gives entries, rows and nested lists', () => {
    expect([table.get(0, 1), table.get(-1, -1)]).toEqual([2.5, -Infinity]);
    expect([...table].map((row) => [...row])).toEqual(table.toArray());
    expect(() => table.get(2, 0)).toThrow('outside shape [2, 2]');
    expect(() => table.get(0)).toThrow('outside shape [2, 2]');
  });

  test('becomes a tensor', () => {
    expect(tf.tidy(() => table.toTensor().arraySync())).toEqual(table.toArray());
  });

  test('prints aligned, and abridged when large', () => {
    expect(inspect(new NDArray([1, 2.5, 30, 4], [2, 2]))).toBe(
      'NDArray [2, 2]\n[[  1, 2.5],\n [ 30,   4]]',
    );
    expect(String(new NDArray(new Float64Array(999)))).toBe('NDArray [999]\n[0, 0, 0, …, 0, 0, 0]');
  });

  test('keeps NaN and infinities apart in JSON', () => {
    expect(JSON.stringify(table)).toBe('[[1,2.5],[null,"-Infinity"]]');
  });

  test('carries a linkage matrix through JSON', async () => {
    const Z = await hierarchy.ward(distance.pdist([[0], [1], [5]]));
    expect([...hierarchy.leavesList(JSON.parse(JSON.stringify(Z)))]).toEqual([2, 0, 1]);
  });
});

test('warnings go to the configured handler, one for a call', () => {
  const onWarning = jest.fn();
  const previous = configure({ onWarning });
  stats.hmean(
    [
      [-1, 2],
      [-3, 4],
    ],
    { axis: 1 },
  );
  configure(previous);
  expect(onWarning.mock.calls).toEqual([
    [{ source: 'hmean', message: expect.stringContaining('negative') }],
  ]);
  expect(() => configure({ onWarn: onWarning })).toThrow('unknown option');
});

test('NDArray.fromJSON reads what toJSON writes, parsed or as text', () => {
  const matrix = new NDArray([1, NaN, Infinity, -Infinity, 0.1, 5], [3, 2]);
  for (const array of [matrix, new NDArray([Infinity], []), new NDArray([], [2, 0])]) {
    expect(NDArray.fromJSON(JSON.stringify(array))).toEqual(array);
    expect(NDArray.fromJSON(array.toJSON())).toEqual(array);
  }
  expect(() => NDArray.fromJSON('[[1], ["2"]]')).toThrow('json[1][0] is "2", not a number');
  expect(() => NDArray.fromJSON('[1,')).toThrow('NDArray.fromJSON: json is not valid JSON');
});
