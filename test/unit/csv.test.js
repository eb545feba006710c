import { completeCases } from '../../examples/csv/complete-cases.js';
import { DecimalMarkError, readTable, TableError } from '../../examples/csv/read-table.js';
import { writeTable } from '../../examples/csv/write-table.js';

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
  ['one Windows-1252 letter in UTF-8', Buffer.from(CLEAN.replace('öß', 'Ã¶Ã\x9f'), 'latin1')],
  ['accents as separate characters', CLEAN.normalize('NFD')],
  ['group names above the header', `Insect,Measures,Measures\n${CLEAN}`],
  ['units below the header', CLEAN.replace('\n', '\n,mm,mg\n')],
  ['dashes for units', CLEAN.replace('\n', '\n,-,-\n')],
  ['a total and a mean', `${CLEAN}Total,2.25,1234.5\nMean,0.75,411.5\n`],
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
  ['a,b\nx,about 3\ny,4\nz,5', 'Line 2 has "about 3" in the numeric'],
  ['a,b\n<0.1,<0.1\n1,2\n3,4', 'Line 2 has "<0.1" in the numeric'],
  ['a,b\nx,5%\ny,6%', 'since line 2 has "5%"'],
  ['a,b\n1,2\nx\0,3', 'Line 3 has a NUL'],
  ['a,b\nx,y', 'No column holds numbers'],
  ['a,b\n', 'no rows below'],
  [' \n', 'empty'],
  ['PK\x03\x04\x14\0\x06\0\x08abcdefghijk', 'not a text file'],
])('%j is refused', (file, message) => {
  expect(() => read(file)).toThrow(TableError);
  expect(() => read(file)).toThrow(message);
});

test.each([
  ['a;b\n1.234;2', 1.234, 1234],
  ['a\tb\n1.234\t2', 1.234, 1234],
  ['a,b\n"1,234",2', 1234, 1.234],
  ['a\n1,5\n2,25', 1, 1.5],
])('the decimal option settles %j', (file, withPoint, withComma) => {
  expect(() => read(file)).toThrow(DecimalMarkError);
  const first = (decimal) => read(file, { decimal }).numeric[0].values[0];
  expect([first('.'), first(',')]).toEqual([withPoint, withComma]);
});

test.each([
  ['a,b\nmm,g\n1,2', /^Line 2 looks like units.*"mm g"/],
  ['a,b\nx,1\nTotal,1', /^Line 3 sums up the rows above it, and was skipped/],
  ['a,b\nx,1\nTotal,1\ny,7', /^Rows labelled as totals were read as data, on line 3/],
  ['a,b\nx,1\ny,2\nz,4\nYhteensä,7', /^Line 5 equals the sum/],
  ['date,b\n45306,1\n45325,2', /"date" .* spreadsheet's dates/],
  ['zip,b\n10001,1\n02134,2', /"zip" .* codes: line 3 has 02134/],
  ['id\n1\n2\n3\n4\n5\n6', /"id" .* counts the rows/],
  ['price,b\n$5,1\n$6.50,2', /"price" was read as text, since line 2 has "\$5"/],
  ['site,b\nNorth,1\nnorth.,2', /"North" and, on line 3, "north."/],
])('%j gets a note', (file, note) => {
  expect(read(file).notes).toEqual([expect.stringMatching(note)]);
});

test.each([
  CLEAN,
  'name,a,b\nAnt,NA,NA\nBee,1,2\nCow,3,5',
  'a,b\nNA,NA\n1,2\n3,5',
  'a,,\n1\n2\n4',
  'state,a\nND,1\nNE,5\nSD,2',
  'grade,a\nAverage,1\nGood,5\nAverage,2',
])('%j keeps its three rows, with no note', (file) => {
  expect(read(file)).toMatchObject({ lines: [2, 3, 4], notes: [] });
});

test('written text cannot run as a formula, and numbers stay numbers', () => {
  const csv = writeTable([
    { name: '=name', values: ['+1', '@a\n=b', 'x;-y', 'a-b'] },
    { name: 'size', values: Float64Array.of(-1.5, NaN, 2, 3) },
  ]);
  expect(content(read(csv))).toEqual([
    ["'=name", "'+1", "'@a\n'=b", "x;'-y", 'a-b'],
    ['size', -1.5, NaN, 2, 3],
  ]);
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
