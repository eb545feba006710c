import * as arrow from 'apache-arrow';
import Papa from 'papaparse';
import { distance, preprocessing, stats } from 'tensorstats';
import { Call } from '#core/call.js';
import { toInput } from '#core/input.js';

const { fromRecords, StandardScaler } = preprocessing;

describe('fromRecords', () => {
  test('reads what a CSV parser gives, in the order of the columns asked for', () => {
    const { data } = Papa.parse('id,x,y\na, 1.5 ,-2e3\nb,,.5\nc,NA\n', {
      header: true,
      skipEmptyLines: true,
    });
    expect(fromRecords(data, ['y', 'x'], { missing: ['NA'] }).toArray()).toEqual([
      [-2000, 1.5],
      [0.5, NaN],
      [NaN, NaN],
    ]);
  });

  test('reads the scalars that arrays may hold, from any iterable', () => {
    const rows = new Set([{ x: 1 }, { x: true }, { x: 3n }, { x: null }, { x: -Infinity }]);
    expect([...fromRecords(rows, ['x']).data]).toEqual([1, 1, 3, NaN, -Infinity]);
    expect(fromRecords([], ['x', 'y']).shape).toEqual([0, 2]);
  });

  test.each([
    ['1,5'],
    ['0x10'],
    ['12 kg'],
    ['NaN'],
    ['Infinity'],
    ['1e999'],
    ['2024-01-02'],
    [new Date(0)],
    [[1]],
    [2n ** 53n + 1n],
  ])('names the cell %p', (x) =>
    expect(() => fromRecords([{ x: 1 }, { x }], ['x'])).toThrow(
      'fromRecords: row 1, column "x" is',
    ),
  );

  test('names a column that no row has, and a row that is no object', () => {
    expect(() => fromRecords([{ x: 1 }], ['X'])).toThrow(
      'no row has the column "X"; the first row has "x"',
    );
    expect(() => fromRecords([{ x: 1 }, 2], ['x'])).toThrow('rows[1] must be an object');
    expect(() => fromRecords([{ x: 1 }], 'x')).toThrow('columns must be a list');
    expect(() => fromRecords('x\n1', ['x'])).toThrow('rows must be a list of objects');
  });
});

describe('Arrow', () => {
  const read = (value) => toInput(new Call('f'), 'a', value);
  const values = [1, null, 3, 4, 5, 6, 7, 8, 9, null, 11];
  const expected = values.map((value) => value ?? NaN);

  test.each(['Int8', 'Uint16', 'Int32', 'Int64', 'Uint64', 'Float16', 'Float32', 'Float64'])(
    'a vector of %s is read across chunks and slices, with nulls as NaN',
    (name) => {
      const entries = name.includes('nt64')
        ? values.map((value) => value && BigInt(value))
        : values;
      const vector = arrow.vectorFromArray(entries, new arrow[name]());
      expect([...read(vector).data]).toEqual(expected);
      const pieces = vector.slice(9).concat(vector.slice(0, 0), vector.slice(1, 4));
      expect([...read(pieces).data]).toEqual([NaN, 11, NaN, 3, 4]);
      const received = arrow.tableFromIPC(arrow.tableToIPC(new arrow.Table({ pieces })));
      expect(read(received)).toEqual({ data: read(pieces).data, shape: [5, 1] });
    },
  );

  test('booleans, nulls and dictionaries of numbers are read', () => {
    expect([...read(arrow.vectorFromArray([true, null, false, true]).slice(1)).data]).toEqual([
      NaN,
      0,
      1,
    ]);
    expect([...read(arrow.vectorFromArray([null, null], new arrow.Null())).data]).toEqual([
      NaN,
      NaN,
    ]);
    const coded = arrow.vectorFromArray(
      [7.5, null, 7.5],
      new arrow.Dictionary(new arrow.Float64(), new arrow.Int32()),
    );
    expect([...read(coded).data]).toEqual([7.5, NaN, 7.5]);
  });

  test.each([
    ['Utf8', arrow.vectorFromArray(['1'], new arrow.Utf8())],
    ['Dictionary<Int32, Utf8>', arrow.vectorFromArray(['1'])],
    ['Date32', arrow.vectorFromArray([new Date(0)], new arrow.DateDay())],
    ['Timestamp', arrow.vectorFromArray([new Date(0)], new arrow.TimestampMillisecond())],
    [
      'Decimal',
      arrow.vectorFromArray([Uint32Array.of(150, 0, 0, 0)], new arrow.Decimal(2, 9, 128)),
    ],
    ['List', arrow.vectorFromArray([[1]])],
  ])('a column of %s is refused by name', (type, when) => {
    expect(() => read(new arrow.Table({ when }))).toThrow(
      `f: a["when"] has the Arrow type ${type}`,
    );
  });

  test('an int64 that no number equals is named', () => {
    const id = BigInt64Array.of(1n, 2n ** 53n + 1n);
    expect(() => read(arrow.tableFromArrays({ id }))).toThrow('a["id"][1] is 9007199254740993n');
  });

  const table = arrow.tableFromArrays({ x: Int32Array.of(0, 3), y: Float64Array.of(0, 4) });

  test('tables, record batches and lists of vectors serve any function', () => {
    expect(distance.pdist(table).toArray()).toEqual([5]);
    expect(stats.mean(table.batches[0]).toArray()).toEqual([1.5, 2]);
    expect(stats.mean([table.getChild('x'), table.getChild('y')]).toArray()).toEqual([0, 3.5]);
    expect(() => stats.mean([[1], table.getChild('x')])).toThrow('ragged');
  });

  test('a transformer fits on a reader, and refuses columns in another order', async () => {
    const reader = arrow.RecordBatchReader.from(arrow.tableToIPC(table.concat(table)));
    const scaler = StandardScaler.fromJSON(JSON.stringify(await new StandardScaler().fit(reader)));
    expect([scaler.featureNamesIn, scaler.nSamplesSeen.toArray()]).toEqual([
      ['x', 'y'],
      [4, 4],
    ]);
    expect(scaler.transform(table).toArray()).toEqual([
      [-1, -1],
      [1, 1],
    ]);
    expect(() => scaler.transform(table.select(['y', 'x']))).toThrow(
      'column 0 of x is "y", but must be "x"',
    );
  });
});
