import { env, util, type TensorInfo } from '@tensorflow/tfjs-core';
import type { Extent, WebglBackend } from './tfjs.js';

/** An upload of fewer values is not worth a query. They stay in main memory, in case it failed. */
const CHECKED_UPLOAD = 2 ** 14;

/** A GPU shades square groups of pixels, so it idles on a thin target. tfjs reads this extent too. */
export function squarish(texels: number): Extent {
  const [height, width] = util.sizeToSquarishShape(texels);
  return { width, height };
}

/** The ops of tfjs are fastest on a texture whose rows are those of the tensor. */
function extentFor(shape: readonly number[], size: number): Extent {
  const width = shape.at(-1) ?? 1;
  const fits = Math.max(width, size / width) <= env().getNumber('WEBGL_MAX_TEXTURE_SIZE');
  return fits ? { width, height: size / width } : squarish(size);
}

function write(gl: WebGL2RenderingContext, values: Float32Array, width: number): void {
  const rows = Math.floor(values.length / width);
  const rest = values.length - rows * width;
  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, rows, gl.RED, gl.FLOAT, values, 0);
  if (rest > 0) {
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, rows, rest, 1, gl.RED, gl.FLOAT, values, rows * width);
  }
}

/** Makes a tensor ready to be read by a shader. Unlike tfjs, it uploads without a draw. */
export function upload(webgl: WebglBackend, tensor: TensorInfo): void {
  const { gl, faults } = webgl;
  webgl.checkIntact(tensor);
  const { texture } = webgl.storageOf(tensor);
  if (texture) {
    faults.checkAllocated(texture);
    return;
  }
  const values = webgl.valuesOf(tensor) as Float32Array | Int32Array | Uint8Array | undefined;
  if (!values?.length) {
    return;
  }
  const extent = extentFor(tensor.shape, values.length);
  const floats = values instanceof Float32Array ? values : new Float32Array(values);
  // An upload by tfjs that failed may have left it marked as packed.
  webgl.evict(tensor, values);
  try {
    webgl.allocate(tensor, extent);
    gl.bindTexture(gl.TEXTURE_2D, webgl.storageOf(tensor).texture);
    if (values.length < CHECKED_UPLOAD) {
      write(gl, floats, extent.width);
      webgl.keepValues(tensor, values);
    } else {
      faults.strictly('upload a tensor', () => write(gl, floats, extent.width));
    }
  } catch (error) {
    webgl.evict(tensor, values);
    throw error;
  }
}
