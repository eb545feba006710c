import { KernelError } from '#kernels/errors.js';
import type { WebglBackend } from './tfjs.js';

function lostContext(): KernelError {
  return new KernelError('backend', 'the WebGL context was lost, and its tensors with it');
}

/** A context that the browser has restored still counts as lost, since tfjs rebuilds nothing. */
export function checkContext({ gl, vertexBuffer }: WebglBackend): void {
  // No buffer survives a loss. `isBuffer` waits for the GPU, and the first test nearly always spares it.
  if (gl.getParameter(gl.ARRAY_BUFFER_BINDING) !== vertexBuffer && !gl.isBuffer(vertexBuffer)) {
    throw lostContext();
  }
}

/** tfjs waits for a read by polling a fence, which a lost context never passes. */
export function unlessContextLost<T>({ gl }: WebglBackend, read: Promise<T>): Promise<T> {
  const canvas: EventTarget = gl.canvas;
  return new Promise((resolve, reject) => {
    const onLoss = (): void => reject(lostContext());
    canvas.addEventListener('webglcontextlost', onLoss, { once: true });
    void read
      .then(resolve, reject)
      .finally(() => canvas.removeEventListener('webglcontextlost', onLoss));
  });
}
