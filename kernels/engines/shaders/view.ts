import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Layout } from '#kernels/storage.js';
import type { Shader } from './device.js';

/** A matrix on the device, which need not fill its tensor. */
export interface View extends Layout {
  readonly tensor: TensorInfo;
  /** The position of its first value. */
  readonly offset?: number;
  /** How many columns each row has room for; `cols` by default. */
  readonly pitch?: number;
  /** How many positions each value takes up; 1 by default. */
  readonly spacing?: number;
}

export function rowMajor(tensor: TensorInfo, rows: number, cols: number): View {
  return { tensor, rows, cols, inner: 1 };
}

/**
 * Gives a shader `start0(row)` and `at0(start, col)` for the first view, and so on, and their widths
 * as `uniforms.cols0`. A dimension of length 1 gets stride 0, which broadcasts it.
 */
export function bindViews(
  views: readonly View[],
  integers: Record<string, number>,
  helpers = '',
): Pick<Shader, 'inputs' | 'integers' | 'helpers'> {
  const bound = { ...integers };
  const accessors = views.map(({ rows, cols, inner, offset = 0, pitch = cols, spacing = 1 }, i) => {
    bound[`cols${i}`] = cols;
    bound[`first${i}`] = offset;
    bound[`inner${i}`] = rows === 1 ? 1 : inner;
    bound[`outerStride${i}`] = rows === 1 ? 0 : pitch * inner * spacing;
    bound[`innerStride${i}`] = spacing;
    bound[`colStride${i}`] = cols === 1 ? 0 : inner * spacing;
    return `
      fn start${i}(row: i32) -> i32 {
        let outer: i32 = row / uniforms.inner${i};
        let within: i32 = (row - outer * uniforms.inner${i}) * uniforms.innerStride${i};
        return uniforms.first${i} + outer * uniforms.outerStride${i} + within;
      }
      fn at${i}(start: i32, col: i32) -> f32 {
        return read${i}(start + col * uniforms.colStride${i});
      }`;
  });
  return {
    inputs: views.map(({ tensor }) => tensor),
    integers: bound,
    helpers: accessors.join('') + helpers,
  };
}

/** Source that finds the `row` and column of a position in the layout of `uniforms.cols` and `.inner`. */
export function locate(position: string, col = 'col'): string {
  return `
    let line: i32 = ${position} / uniforms.inner;
    let sheet: i32 = line / uniforms.cols;
    let ${col}: i32 = line - sheet * uniforms.cols;
    let row: i32 = (sheet - line) * uniforms.inner + ${position};`;
}

/** One line of source for each item. */
export function lines<T>(items: readonly T[], line: (item: T, position: number) => string): string {
  return items.map(line).join('\n');
}
