import fc from 'fast-check';
import { PNG } from 'pngjs';
import { hierarchy, plot, stats } from 'tensorstats';
import { normals, range, toRows } from '../support/data.js';

const Z = [
  [0, 1, 1, 2],
  [2, 3, 4, 3],
];
const DATA = [
  [0, 1],
  [1, 0],
  [1, 1],
];
const GREYS = { colors: ['#000000', '#fefefe'], range: [0, 254] };

const TAG = /<\/?(?:svg|g|path|rect|text|title|image)(?: [\w-]+="[^"<>]*")*\/?>/g;
const unescape = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const group = (svg, name) => svg.match(new RegExp(`<g class="${name}".*?</g>`))[0];
const texts = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => unescape(text));
const numbers = (path) => path.match(/-?[\d.]+/g).map(Number);
const paths = (svg) => [...svg.matchAll(/ d="([^"]*)"/g)].map(([, d]) => d);

/** Turns an x coordinate into a value, by the labels of the first axis. */
function axisReader(svg) {
  const [[x0, v0], [x1, v1]] = [
    ...group(svg, 'axis').matchAll(/<text x="([^"]*)"[^>]*>([^<]*)/g),
  ].map(([, x, label]) => [Number(x), Number(label.replace('−', '-'))]);
  return (x) => Math.round(10 * (v0 + ((x - x0) * (v1 - v0)) / (x1 - x0))) / 10;
}

/** A tree that pairs neighbours, level by level. */
function balanced(n) {
  const counts = new Array(n).fill(1);
  return range(n - 1).map((row) => {
    counts.push(counts[2 * row] + counts[2 * row + 1]);
    return [2 * row, 2 * row + 1, row + 1, counts.at(-1)];
  });
}

describe('every plot', () => {
  test('keeps any label or title as text', () => {
    const pieces = [
      '<script>',
      '</text>',
      '"',
      "'",
      '&',
      ']]>',
      '\0',
      '\x1b',
      '\ud800',
      '\udc00',
      '\uffff',
      '😀',
      'a',
    ];
    const strings = fc
      .array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' })
      .map((parts) => parts.join(''));
    const property = fc.property(strings, (title) => {
      const labels = [title, title, title];
      for (const svg of [
        plot.dendrogram(Z, { labels, title, axisLabel: title }),
        plot.clusterHeatmap(DATA, { rowLinkage: Z, rowLabels: labels, title, valueLabel: title }),
        plot.intervals({ low: [0, 1, 2], high: [1, 2, 3] }, { labels, title, controlLabel: title }),
      ]) {
        expect(svg.replace(TAG, '')).not.toMatch(/[<>]/);
        expect(svg).not.toMatch(/&(?!#\d\d;)|[\p{Cc}\p{Cs}\uffff]/u);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
    expect(texts(plot.dendrogram(Z, { labels: ['<b>', 'a&b', '\ud800😀'] }))).toEqual(
      expect.arrayContaining(['<b>', 'a&b', '\ufffd😀']),
    );
  });

  test.each(['red" onload="x', 'url(#a)', 'rgb(0,0,0) url(a)', ''])(
    'refuses the colour %j',
    (color) => {
      expect(() => plot.dendrogram(Z, { palette: [color] })).toThrow('palette[0] must be a colour');
      expect(() => plot.dendrogram(Z, { aboveThresholdColor: color })).toThrow('must be a colour');
      expect(() => plot.dendrogram(Z, { linkColorFunc: () => color })).toThrow('must be a colour');
      expect(() => plot.clusterHeatmap(DATA, { rowLinkage: Z, palette: [color] })).toThrow(
        'must be a colour',
      );
      expect(() => plot.clusterHeatmap(DATA, { rowLinkage: Z, colors: [color, color] })).toThrow(
        '#rrggbb',
      );
    },
  );

  test.each([0, 5e-324, 1e-300, 1, 1e300, Number.MAX_VALUE])(
    'has finite coordinates at %d',
    (size) => {
      const rowLinkage = [[0, 1, size, 2]];
      for (const svg of [
        plot.dendrogram(rowLinkage),
        plot.dendrogram(rowLinkage, { truncateMode: 'lastp', p: 1, showContracted: true }),
        plot.clusterHeatmap([[size], [size]], { rowLinkage, cutHeight: size }),
        plot.clusterHeatmap(
          [
            [-size, NaN],
            [size, Infinity],
          ],
          { rowLinkage },
        ),
        plot.intervals({ low: [-size, NaN, -Infinity], high: [size, NaN, Infinity] }),
      ]) {
        expect(svg).not.toMatch(/NaN|Infinity|undefined/);
      }
    },
  );

  test('stays light at 5,000 rows', () => {
    const rowLinkage = balanced(5000);
    const labels = range(5000).map((i) => `row ${i}`);
    const low = normals(5000, 1);
    const data = { data: normals(5000 * 40, 2), shape: [5000, 40] };
    for (const svg of [
      plot.dendrogram(rowLinkage, { labels }),
      plot.clusterHeatmap(data, { rowLinkage, rowLabels: labels, cutHeight: 4990 }),
      plot.intervals({ low, high: low.map((value) => value + 1) }, { labels }),
    ]) {
      expect(svg.length).toBeLessThan(300_000);
      expect(svg.match(/<\w/g).length).toBeLessThan(300);
    }
  });
});

describe('plot.dendrogram', () => {
  test.each(['left', 'right'])(
    'draws each link at its height, with the root on the %s',
    (orientation) => {
      const svg = plot.dendrogram(Z, { orientation, labels: ['a', 'b', 'c'] });
      const links = paths(group(svg, 'links')).map(numbers);
      const corners = links.map(([from, , top, , to]) =>
        [from, top, to].map(axisReader(svg)).map(Math.abs),
      );
      expect(corners).toEqual([
        [0, 1, 0],
        [0, 4, 1],
      ]);
      expect(links[1][2] < links[1][0]).toBe(orientation === 'left');
      expect(texts(group(svg, 'labels'))).toEqual(['c', 'a', 'b']);
      expect(texts(group(svg, 'legend'))).toEqual(['Cluster 1 (2)', 'Threshold 2.8']);
    },
  );

  test('refuses an infinite height', () => {
    expect(() => plot.dendrogram([[0, 1, Infinity, 2]])).toThrow('finite heights');
  });
});

describe('plot.clusterHeatmap', () => {
  function reds(svg) {
    const { data, width } = PNG.sync.read(Buffer.from(svg.match(/base64,([^"]*)/)[1], 'base64'));
    return toRows(
      data.filter((_, i) => i % 4 === 0),
      width,
    );
  }

  test('puts every cell of an image in the leaf order of both trees', () => {
    const [rowLinkage, columnLinkage] = [balanced(300), balanced(250)];
    const value = (i, j) => (7 * i + j) % 255;
    const data = range(300).map((i) => range(250).map((j) => value(i, j)));
    const [rows, columns] = [rowLinkage, columnLinkage].map((tree) => [
      ...hierarchy.leavesList(tree),
    ]);
    const svg = plot.clusterHeatmap(data, { rowLinkage, columnLinkage, ...GREYS });
    expect(reds(svg).join()).toBe(rows.map((i) => columns.map((j) => value(i, j))).join());
  });

  test('averages the rows that share a pixel, without the missing ones', () => {
    const data = range(9000).map((i) => [i % 2 ? 200 : 0, i % 2 ? NaN : 50]);
    const pixels = reds(plot.clusterHeatmap(data, { columnLinkage: [[0, 1, 1, 2]], ...GREYS }));
    expect(pixels.every(([mixed, partial]) => Math.abs(mixed - 100) <= 20 && partial === 50)).toBe(
      true,
    );
  });

  test("names fcluster's clusters, and draws the cut where its frame says", () => {
    const svg = plot.clusterHeatmap(DATA, { rowLinkage: Z, cutHeight: 1 });
    expect(texts(group(svg, 'legend'))).toEqual(['Cluster 2 (1)', 'Cluster 1 (2)', 'Cut at 1']);
    const frame = svg.match(/<rect class="frame"[^>]*>/)[0];
    const [x, width, top] = ['x', 'width', 'data-max-height'].map((name) =>
      Number(frame.match(` ${name}="(.*?)"`)[1]),
    );
    const [cut] = numbers(svg.match(/class="cut" d="(.*?)"/)[1]);
    expect(top * (1 - (cut - x) / width)).toBeCloseTo(1, 2);
  });

  test.each([
    [{}, 'give rowLinkage, columnLinkage or both'],
    [{ columnLinkage: Z }, 'must join the 2 columns of data, but joins 3'],
    [{ columnLinkage: [[0, 1, 1, 2]], cutHeight: 1 }, 'needs rowLinkage'],
    [{ rowLinkage: Z, rowLabels: ['a', null, 'c'] }, 'rowLabels[1] must be a string'],
    [{ rowLinkage: Z, range: [1, 1] }, 'the lower first'],
  ])('refuses %j', (options, message) => {
    expect(() => plot.clusterHeatmap(DATA, options)).toThrow(message);
  });
});

describe('plot.intervals', () => {
  const dots = (svg) =>
    [...svg.matchAll(/M([\d.]+) [\d.]+h0/g)].map(([, x]) => axisReader(svg)(Number(x)));

  test('draws each pair of groups once, at the level asked for', () => {
    const differences = (shift) => [0, 1, 5].map((a) => [0, 1, 5].map((b) => a - b + shift));
    const confidenceInterval = jest.fn(() => ({ low: differences(-2), high: differences(2) }));
    const result = {
      statistic: differences(0),
      pvalue: [
        [1, 0.5, 0],
        [0.5, 1, 0.01],
        [0, 0.01, 1],
      ],
      confidenceInterval,
    };
    const svg = plot.intervals(result, { labels: ['a', 'b', 'c'], confidenceLevel: 0.99 });
    expect(confidenceInterval).toHaveBeenCalledWith({ confidenceLevel: 0.99 });
    expect(dots(svg)).toEqual([-1, -5, -4]);
    expect(texts(svg).join('|')).toContain(
      '99% confidence interval|a − b|a − c|b − c|p = 0.500|p < 0.001|p = 0.010',
    );
  });

  test('marks the difference from a control, and runs an open interval to the edge', () => {
    const confidenceInterval = () => ({ low: [1], high: [Infinity] });
    const svg = plot.intervals({
      statistic: [9],
      difference: [3],
      pvalue: [0.01],
      confidenceInterval,
    });
    const [from, , to] = numbers(paths(group(svg, 'intervals'))[0]);
    expect([axisReader(svg)(from), ...dots(svg)]).toEqual([1, 3]);
    expect(to).toBe(numbers(paths(group(svg, 'axis'))[0])[2]);
    expect(texts(svg)).toContain('Group 0 − control');
  });

  describe('tells results apart by what they are', () => {
    const [a, b, control] = [1, 2, 3].map((seed) => toRows(normals(10, seed), 2));

    test('a batch of Dunnett tests is not taken for pairs, though it is square', async () => {
      const result = await stats.dunnett([a, b], { control });
      expect(() => plot.intervals(result)).toThrow('one slice, but has slices of shape [2]');
      expect(() => plot.intervals(result.confidenceInterval())).toThrow('for pairs of groups');
    });

    test('nor is a square batch of t-tests', async () => {
      const result = await stats.ttestInd([a, b], [control, control], { axis: 1 });
      expect(() => plot.intervals(result)).toThrow('for pairs of groups');
    });

    test("Tukey's result is drawn for one slice, as are its bare intervals", async () => {
      const result = await stats.tukeyHsd([a.flat(), b.flat()]);
      for (const drawn of [result, result.confidenceInterval()]) {
        expect(texts(plot.intervals(drawn))).toContain('Group 0 − Group 1');
      }
      const batched = await stats.tukeyHsd([a, b]);
      expect(() => plot.intervals(batched)).toThrow('one slice, but has slices of shape [2]');
    });
  });

  test.each([
    [null, 'result must be'],
    [{ low: [], high: [] }, 'low must have shape'],
    [{ low: [1], high: [2, 3] }, 'high must have the shape of low'],
    [{ low: 2, high: 1 }, 'low must not exceed high'],
  ])('refuses %j', (result, message) => {
    expect(() => plot.intervals(result)).toThrow(message);
  });
});
