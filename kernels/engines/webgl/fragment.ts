// Wraps a shader as a fragment shader, which reads each input in the packing that it has.
import type { Shader } from '../shaders/device.js';
import { computeSource, floatUniforms } from '../shaders/source.js';
import { lines } from '../shaders/view.js';
import { toGlsl } from './glsl.js';
import type { Packing, Stored } from './tfjs.js';

/** GPUs divide integers slowly. This reciprocal is a little small, so a row is right or one short. */
const reciprocal = (width: number): number => (1 - 2 ** -20) / width;

function texelReader(i: number): string {
  return `
    uniform sampler2D uniform_texture${i};
    vec4 texel${i}(int at) {
      int y = int(float(at) * given_perWidth${i});
      int x = at - y * given_textureWidth${i};
      int carry = int(x >= given_textureWidth${i});
      return texelFetch(uniform_texture${i}, ivec2(x - carry * given_textureWidth${i}, y + carry), 0);
    }`;
}

/** The uniforms of `texelReader`, for a texture that is bound to unit `i`. */
export function inputUniforms(
  { width, offset, rows, cols }: Stored,
  i: number,
): Record<'integers' | 'floats', Record<string, number>> {
  return {
    integers: {
      [`texture${i}`]: i,
      [`textureWidth${i}`]: width,
      [`textureOffset${i}`]: offset,
      [`packedRows${i}`]: rows,
      [`packedCols${i}`]: cols,
    },
    floats: { [`perWidth${i}`]: reciprocal(width) },
  };
}

const VALUE_READERS: Record<Packing, (i: number) => string> = {
  plain: (i) => `return texel${i}(at + given_textureOffset${i}).r;`,
  quads: (i) => `return channel(texel${i}(at >> 2), at >> 1, at);`,
  blocks: (i) => `
    int line = at / given_packedCols${i};
    int col = at - line * given_packedCols${i};
    int row = line + line / given_packedRows${i} * (given_packedRows${i} & 1);
    return channel(texel${i}((row >> 1) * ((given_packedCols${i} + 1) >> 1) + (col >> 1)), row, col);`,
};

function reader(packing: Packing, i: number, asVectors: boolean): string {
  const body = VALUE_READERS[packing](i);
  if (!asVectors) {
    return `float read${i}(int at) { ${body} }`;
  }
  if (packing === 'quads') {
    return `vec4 read${i}(int at) { return texel${i}(at); }`;
  }
  const values = [0, 1, 2, 3].map((lane) => `value${i}(4 * at + ${lane})`);
  return `
    float value${i}(int at) { ${body} }
    vec4 read${i}(int at) { return vec4(${values.join(', ')}); }`;
}

/** Tells shaders apart at less cost than `fragmentSource`. */
export function fragmentKey(shader: Shader, packings: readonly Packing[]): string {
  const names = Object.keys({ ...shader.integers, ...floatUniforms(shader) });
  return [shader.vectorInputs, ...packings, ...names, computeSource(shader)].join();
}

export function fragmentSource(shader: Shader, packings: readonly Packing[]): string {
  const ofInputs = (...names: string[]): string[] =>
    packings.flatMap((_, i) => names.map((name) => name + i));
  const integers = [
    ...['targetWidth', 'targetTexels', ...Object.keys(shader.integers)],
    ...ofInputs('textureWidth', 'textureOffset', 'packedRows', 'packedCols'),
  ];
  const floats = [...Object.keys(floatUniforms(shader)), ...ofInputs('perWidth')];
  // SwiftShader loads a uniform anew at each use, also in a loop, so each is copied once.
  const declare = (type: string, names: readonly string[]): string =>
    lines(names, (name) => `uniform ${type} uniform_${name}; ${type} given_${name};`);
  const asVectors = shader.vectorInputs ?? false;
  return `#version 300 es
    precision highp float;
    precision highp int;
    precision highp sampler2D;
    out vec4 outputTexel;
    ${declare('int', integers)}
    ${declare('float', floats)}
    float channel(vec4 block, int row, int col) {
      vec2 pair = mix(block.xy, block.zw, bvec2((row & 1) == 1));
      return mix(pair.x, pair.y, (col & 1) == 1);
    }
    ${lines(packings, (packing, i) => texelReader(i) + reader(packing, i, asVectors))}
    ${toGlsl(computeSource(shader))}
    void main() {
      ${lines([...integers, ...floats], (name) => `given_${name} = uniform_${name};`)}
      int index = int(gl_FragCoord.y) * given_targetWidth + int(gl_FragCoord.x);
      if (index >= given_targetTexels) { discard; }
      outputTexel = vec4(compute(index));
    }`;
}
