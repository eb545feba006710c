import type { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
import { engine, type Tensor } from '@tensorflow/tfjs-core';
import { webglDevice } from './device.js';
import { transfer } from './transfer.js';
import { unpackShader } from './unpack.js';

/** tfjs finds the channel of a packed texel in float32, and so misreads an axis longer than this. */
const MAX_PACKED_LENGTH = 2 ** 24;

/** Calls `read` on the tensor, or on a plain copy if tfjs would misread it. */
export function readTexture<T>(
  backend: MathBackendWebGL,
  tensor: Tensor,
  read: (tensor: Tensor) => T,
): T {
  const { shape, isPacked, texture } = backend.texData.get(tensor.dataId);
  if (!isPacked || !texture || shape.every((length) => length <= MAX_PACKED_LENGTH)) {
    return transfer(backend, tensor, () => read(tensor));
  }
  const copy = engine().makeTensorFromTensorInfo(
    webglDevice(backend).run(unpackShader(tensor, shape)),
  );
  try {
    return read(copy);
  } finally {
    // The backend keeps the texture until a read that has begun is over.
    copy.dispose();
  }
}
