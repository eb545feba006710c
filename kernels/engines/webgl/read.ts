import type { TensorInfo } from '@tensorflow/tfjs-core';
import { sizeOf } from '../shaders/device.js';
import { checkUsable, shortfall, toQuads } from './device.js';
import { squarish } from './textures.js';
import type { WebglBackend } from './tfjs.js';

function decode(webgl: WebglBackend, tensor: TensorInfo): TensorInfo {
  checkUsable(webgl);
  webgl.checkIntact(tensor);
  const isReady =
    webgl.packingOf(tensor) === 'quads' &&
    webgl.storageOf(tensor).width === squarish(sizeOf(tensor) / 4).width;
  return isReady ? webgl.share(tensor) : toQuads(webgl, tensor);
}

/**
 * Starts a read. Left to itself, tfjs would first draw with a shader that it compiles for each shape,
 * and that misreads a packed axis longer than 2^24.
 */
export function readTexture<T>(webgl: WebglBackend, start: () => T): T {
  return shortfall() ? start() : webgl.decodingWith((tensor) => decode(webgl, tensor), start);
}
