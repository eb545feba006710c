import type { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
import { env, type TensorInfo } from '@tensorflow/tfjs-core';

const FLAG = 'WEBGL_USE_SHAPES_UNIFORMS';

/**
 * Starts an upload or a read. tfjs compiles a shader for each shape that it moves, which in a loop over
 * batches takes longer than all the rest. Its flag against that gives wrong values for some shapes
 * and for packed textures, so it is set only for flat, plain ones.
 */
export function transfer<T>(backend: MathBackendWebGL, { dataId }: TensorInfo, start: () => T): T {
  const { shape, isPacked, slice } = backend.texData.get(dataId);
  const before = env().getBool(FLAG);
  env().set(FLAG, before || (shape.length === 1 && !isPacked && !slice));
  try {
    return start();
  } finally {
    env().set(FLAG, before);
  }
}
