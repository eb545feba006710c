import { ArgumentError, LimitError, NDArray, preprocessing, stats } from 'tensorstats';

const table = NDArray.arange(6).reshape(2, 3);

describe('indexing', () => {
  test('lets an ordinary loop find every value', () => {
    const quartiles = stats.quantile([1, 2, 3, 4, 5], [0.25, 0.75]);
    const found = [];
    for (let i = 0; i < quartiles.length; i++) {
      found.push(quartiles[i]);
    }
    expect(found).toEqual([2, 4]);
  });

  test('goes along the first axis, as in nested lists', () => {
    expect([table.length, table[0].length, table[1][2]]).toEqual([2, 3, 5]);
    expect(NDArray.arange(8).reshape(2, 2, 2)[1][0][1]).toBe(5);
    expect(NDArray.zeros([0, 3])).toHaveLength(0);
  });

  test.each([2, -1, 0.5, '01', '', 'size'])('has nothing at %j', (key) => {
    expect(table[key]).toBeUndefined();
  });

  test('refuses a write, which would not reach the data', () => {
    expect(() => (table[0][0] = 9)).toThrow('NDArray: entries are read-only');
  });

  test('leaves it an ordinary object otherwise', () => {
    expect(Object.keys(table)).toEqual(['data', 'shape']);
    expect(table).toBeInstanceOf(Object);
    expect(table.valueOf()).toBe(table);
  });
});

test.each([
  ['row', () => table.row(-1), [3, 4, 5]],
  ['column', () => table.column(1), [1, 4]],
  [
    'a named column',
    () => preprocessing.fromRecords([{ a: 1, b: 2 }], ['a', 'b']).column('b'),
    [2],
  ],
  ['transpose', () => table.transpose().reshape(-1), [0, 3, 1, 4, 2, 5]],
  ['an order of axes', () => table.reshape(2, 1, 3).transpose([-1, 0, 1])[2], [[2], [5]]],
  ['transpose of no rows', () => NDArray.zeros([0, 2]).transpose(), [[], []]],
  ['reshape', () => table.reshape([-1, 2])[2], [4, 5]],
  ['map', () => table.map((value, index) => value * index)[1], [9, 16, 25]],
  ['map to flags', () => table[0].map((value) => value > 0), [0, 1, 1]],
  ['arange', () => NDArray.arange(1, 2, 0.25), [1, 1.25, 1.5, 1.75]],
  ['arange downwards', () => NDArray.arange(3, 0, -2), [3, 1]],
  ['an empty arange', () => NDArray.arange(3, 0), []],
  ['linspace', () => NDArray.linspace(1, 0, 5), [1, 0.75, 0.5, 0.25, 0]],
  ['an open linspace', () => NDArray.linspace(0, 3, { num: 3, endpoint: false }), [0, 1, 2]],
  ['linspace of one', () => NDArray.linspace(2, 3, 1), [2]],
  ['a vast linspace', () => NDArray.linspace(-1e308, 1e308, 5), [-1e308, -5e307, 0, 5e307, 1e308]],
  ['zeros', () => NDArray.zeros([2, 1]), [[0], [0]]],
  ['full', () => NDArray.full(2, NaN), [NaN, NaN]],
])('%s gives its values', (_, make, expected) => {
  expect(make().toArray()).toEqual(expected);
});

test('linspace has 50 values, and ends exactly at stop', () => {
  const grid = NDArray.linspace(0, 1);
  expect([grid.length, grid[49]]).toEqual([50, 1]);
});

test.each([
  [() => table.row(2), 'index 2 is outside shape [2, 3]'],
  [() => table[0].column(0), 'must be a matrix, but has shape [3]'],
  [() => table.column('a'), 'the columns have no names'],
  [() => table.transpose([0, 0]), 'each once'],
  [() => table.transpose([0]), 'a list of all 2 axes'],
  [() => table.reshape(4, 2), 'needs 8 values, but there are 6'],
  [() => table.reshape(4, -1), '6 values do not fill shape [4, -1]'],
  [() => table.reshape(-1, -1), 'may have one -1'],
  [() => table.map(String), 'convert must return a number, but gives "0"'],
  [() => NDArray.arange(0, 1, 0), 'step must be a finite number other than 0'],
  [() => NDArray.linspace(0, Infinity), 'stop must be a finite number'],
  [() => NDArray.full([2]), 'value must be a number'],
  [() => NDArray.zeros(2, 3), 'give the lengths as one list'],
])('mistake %# is named', (make, message) => {
  expect(make).toThrow(ArgumentError);
  expect(make).toThrow(message);
});

test('a length beyond memory is a LimitError', () => {
  expect(() => NDArray.arange(0, 1, 1e-300)).toThrow(LimitError);
});
