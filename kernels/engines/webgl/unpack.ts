import type { TensorInfo } from '@tensorflow/tfjs-core';
import { sizeOf, type Shader } from '../shaders/device.js';

/**
 * Copies a packed tensor, whose texels are 2×2 blocks of its last two axes, into row-major order.
 * Unlike the shader of tfjs, it serves every shape, and finds a texel's channel in integers.
 */
export function unpackShader({ dataId, dtype }: TensorInfo, packedShape: number[]): Shader {
  const [rows, cols] = [1, 1, ...packedShape].slice(-2);
  const size = sizeOf({ dataId, dtype, shape: packedShape });
  const shape = packedShape.length > 3 ? [size / (rows * cols), rows, cols] : packedShape;
  return {
    inputs: [{ dataId, dtype, shape }],
    vectorInputs: true,
    integers: { rows, cols },
    invocations: size,
    body: `
      let line: i32 = index / uniforms.cols;
      let col: i32 = index - line * uniforms.cols;
      let matrix: i32 = line / uniforms.rows;
      let row: i32 = line - matrix * uniforms.rows;
      let blockRow: i32 = matrix * ((uniforms.rows + 1) / 2) + row / 2;
      let block: vec4<f32> = read0(blockRow * ((uniforms.cols + 1) / 2) + col / 2);
      return block[2 * (row & 1) + (col & 1)];`,
  };
}
