import type { ColorScale } from './color-scale.js';
import { pngAddress } from './png.js';
import { boxPath, element, PathsByColor, type Box, type Markup } from './svg.js';

/** A row-major matrix, and the order in which to show its rows and its columns. */
export interface Grid {
  readonly data: Float64Array;
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/** Up to this many cells are shapes. More are one image. */
const MAX_SHAPES = 2500;
/** The image has at most this many pixels along a pixel of the figure, which suits sharp screens, */
const OVERSAMPLING = 2;
/** and at most this many in all. */
const MAX_PIXELS = 2 ** 18;

/** The colour levels of a picture of the given size. Cells that share a pixel are averaged. */
function paint(
  { data, rows, columns }: Grid,
  colors: ColorScale,
  width: number,
  height: number,
): Uint8Array {
  const pixels = new Uint8Array(width * height);
  const pixelOf = Int32Array.from(columns, (_, place) => ((place + 0.5) * width) / columns.length);
  const [sums, counts] = [new Float64Array(width), new Float64Array(width)];
  for (let y = 0, place = 0; y < height; y++) {
    for (; place < Math.round(((y + 1) * rows.length) / height); place++) {
      const start = rows[place] * columns.length;
      for (let i = 0; i < columns.length; i++) {
        const value = data[start + columns[i]];
        if (!Number.isNaN(value)) {
          sums[pixelOf[i]] += colors.scale.fraction(value);
          counts[pixelOf[i]]++;
        }
      }
    }
    for (let x = 0; x < width; x++) {
      pixels[y * width + x] = colors.level(sums[x] / counts[x]);
      sums[x] = counts[x] = 0;
    }
  }
  return pixels;
}

function drawShapes(grid: Grid, colors: ColorScale, box: Box): Markup {
  const [across, down] = [grid.columns.length, grid.rows.length];
  const [width, height] = [box.width / across, box.height / down];
  const paths = new PathsByColor();
  paint(grid, colors, across, down).forEach((level, cell) => {
    const [x, y] = [box.x + (cell % across) * width, box.y + Math.floor(cell / across) * height];
    paths.add(colors.color(level), boxPath({ x, y, width, height }));
  });
  return element('g', { class: 'cells', 'shape-rendering': 'crispEdges' }, paths.draw('fill'));
}

function drawImage(grid: Grid, colors: ColorScale, box: Box): Markup {
  // A figure that is made larger gets a finer image.
  const budget = Math.max(MAX_PIXELS, box.width * box.height);
  const fit = (density: number): [number, number] => [
    Math.min(grid.columns.length, Math.ceil(density * box.width)),
    Math.min(grid.rows.length, Math.ceil(density * box.height)),
  ];
  const fine = fit(OVERSAMPLING);
  const [width, height] = fine[0] * fine[1] <= budget ? fine : fit(1);
  const image = element('image', {
    class: 'cells',
    ...box,
    preserveAspectRatio: 'none',
    'image-rendering': 'pixelated',
    href: pngAddress(paint(grid, colors, width, height), width, colors.palette),
  });
  // A viewer that does not know `pixelated` inherits the word that SVG 1.1 has for sharp cells.
  return element('g', { 'image-rendering': 'optimizeSpeed' }, image);
}

export function drawCells(grid: Grid, colors: ColorScale, box: Box): Markup {
  const isSmall =
    grid.data.length <= MAX_SHAPES &&
    grid.rows.length <= box.height &&
    grid.columns.length <= box.width;
  return (isSmall ? drawShapes : drawImage)(grid, colors, box);
}
