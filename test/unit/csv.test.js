import { completeCases } from '../../examples/csv/complete-cases.js';
import { readTable, TableError } from '../../examples/csv/read-table.js';

const CLEAN = 'name,größe,mass\nAnt,1.5,1200\nBee,-2.25,30\nCaña,3,4.5\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const read = (file, options) => readTable(Buffer.from(file), options);
const content = ({ numeric, text }) =>
  [...text, ...numeric].map(({ name, values }) => [name, ...values]);

test.each([
  ['nothing special', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', utf16(`\ufeff${CLEAN}`)],
  ['big-endian UTF-16 without a mark', utf16(CLEAN).swap16()],
  ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
  ['Windows line ends', CLEAN.replaceAll('\n', '\r\n')],
  ['tabs', CLEAN.replaceAll(',', '\t')],
  [
    'semicolons and decimal commas',
    CLEAN.replaceAll(',', ';').replaceAll('.', ',').replace('1200', '1.200'),
  ],
  ['a declared separator', `sep=;\n${CLEAN.replaceAll(',', ';')}`],
  ['quoted thousands', CLEAN.replace('1200', '"1,200"')],
  ['a title and a remark', `Insects,,\n\n${CLEAN}\nSource: field notes\n`],
  ['blank rows and an empty last column', CLEAN.replaceAll('\n', ',\n,,,\n\n')],
])('a file with %s reads as the clean one', (_, file) => {
  expect(content(read(file))).toEqual([
    ['name', 'Ant', 'Bee', 'Caña'],
    ['größe', 1.5, -2.25, 3],
    ['mass', 1200, 30, 4.5],
  ]);
});

test.each([
  ['a,b\n1,2\n3\n4,5\n6,7', 'Line 3 has 1 cells, but most lines have 2'],
  ['a,b\n1,2\n3,x\n4,5', 'Line 3 has "x" in the numeric column "b"'],
  ['a,b\n1,"2\n3,4', 'Line 2 has a quotation mark'],
  ['a;b\n1,5;2\n3;4.5', 'mixes decimal marks'],
  ['a;b\n1.234;2\n3;4', 'Line 2 has 1.234, where the mark may'],
  ['a,b\nx,y', 'No column holds numbers'],
  ['a,b\n', 'no rows below'],
  [' \n', 'empty'],
  ['PK\x03\x04\x14\0\x06\0\x08abcdefghijk', 'not a text file'],
])('%j is refused', (file, message) => {
  expect(() => read(file)).toThrow(TableError);
  expect(() => read(file)).toThrow(message);
});

test('the decimal option settles a doubtful file', () => {
  expect(read('a;b\n1.234;2', { decimal: ',' }).numeric[0].values[0]).toBe(1234);
});

test('a first row of numbers is data, unless it names times beside a label', () => {
  expect(read('1,2\n3,4').lines).toEqual([1, 2]);
  expect(read('x,1.5\ny,2.5').lines).toEqual([1, 2]);
  expect(read('time,40,50\nx,0.1,0.2').numeric.map(({ name }) => name)).toEqual(['40', '50']);
});

test('whatever is left out is announced', () => {
  const table = read('Title\na,b,c\n1,2,7\n,3,7\n4,NA,7\n5,6,7');
  const { matrix, notes } = completeCases(table);
  expect([...matrix.data]).toEqual([1, 2, 5, 6]);
  expect([...table.notes, ...notes].join()).toMatch(
    /Line 1 .*2 of 4 rows.*lines 4, 5.*constant columns: c/,
  );
});
