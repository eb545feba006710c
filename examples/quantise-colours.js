// Reduces an image to 256 colours: k-means finds the palette, and vq gives each pixel its entry.
import { readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';
import { PNG } from 'pngjs';
import { vq } from 'tensorstats';

const USAGE = 'Usage: node examples/quantise-colours.js [INPUT.png] [--out OUTPUT.png]';
const PALETTE_SIZE = 256;

/** A Julia set in smooth colours, of which it has far more than a palette holds. */
function drawSample(width = 960, height = 600) {
  const image = new PNG({ width, height });
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [across, down] = [(pixel % width) / width, Math.floor(pixel / width) / height];
    let [x, y, steps] = [3.2 * across - 1.6, 2 * down - 1, 0];
    for (; steps < 200 && x * x + y * y < 256; steps++) {
      [x, y] = [x * x - y * y - 0.8, 2 * x * y + 0.156];
    }
    const smoothSteps = steps + 3 - Math.log2(Math.log(Math.max(x * x + y * y, 256)));
    const phase = 1.5 * Math.log(smoothSteps);
    const shade = (shift) => 128 + 120 * Math.cos(phase + shift);
    image.data.set([shade(across), shade(1.2), shade(2 + down), 255], 4 * pixel);
  }
  return image;
}

/** The red, green and blue of each pixel. */
function toColours({ data }) {
  return Float32Array.from(data.filter((_, at) => at % 4 < 3));
}

function countDistinct(colours) {
  const seen = new Set();
  for (let at = 0; at < colours.length; at += 3) {
    seen.add((colours[at] << 16) | (colours[at + 1] << 8) | colours[at + 2]);
  }
  return seen.size;
}

/** Replaces the image's colours, but not its transparency, and returns the mean error. */
async function quantise(image, colours, paletteSize) {
  const pixels = tf.tensor(colours, [colours.length / 3, 3]);
  const { centroid } = await vq.kmeans2(pixels, paletteSize, { minit: '++', iter: 15, seed: 1 });
  const palette = centroid.toArray().map((colour) => colour.map(Math.round));
  const { code, dist } = vq.vq(pixels, palette);
  const [codes, errors] = await Promise.all([code.data(), dist.data()]);
  tf.dispose([pixels, code, dist]);
  codes.forEach((entry, pixel) => image.data.set(palette[entry], 4 * pixel));
  return errors.reduce((sum, error) => sum + error, 0) / errors.length;
}

function readArguments() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { out: { type: 'string', default: join(tmpdir(), 'quantised.png') } },
    });
    if (positionals.length > 1) {
      throw new Error('Give one image at most');
    }
    const [input] = positionals;
    return { image: input ? PNG.sync.read(readFileSync(input)) : drawSample(), output: values.out };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(1);
  }
}

const { image, output } = readArguments();
await tf.setBackend('wasm');
const colours = toColours(image);
const distinct = countDistinct(colours);
const paletteSize = Math.min(PALETTE_SIZE, distinct);
const meanError = await quantise(image, colours, paletteSize);
writeFileSync(output, PNG.sync.write(image));
console.log(`${image.width} × ${image.height} pixels: ${distinct} colours became ${paletteSize}.`);
console.log(`A pixel moved by ${meanError.toFixed(2)} on average, on a scale of 0 to 255.`);
console.log(`Wrote ${output}`);
