// Starts a GPU backend, and counts what it is asked to do.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-webgpu';

function describe({ gpgpu, device, adapterInfo }) {
  if (gpgpu) {
    const extension = gpgpu.gl.getExtension('WEBGL_debug_renderer_info');
    return { name: gpgpu.gl.getParameter(extension?.UNMASKED_RENDERER_WEBGL ?? gpgpu.gl.RENDERER) };
  }
  const { vendor, architecture, description, isFallbackAdapter } =
    device.adapterInfo ?? adapterInfo;
  return { name: [vendor, architecture, description].join(' ').trim(), isFallbackAdapter };
}

/** The device's name and whether it is software, or nothing if the backend does not start. */
export async function startBackend(backend) {
  tf.env().set('PROD', true);
  tf.env().set('SOFTWARE_WEBGL_ENABLED', true);
  if (!tf.findBackendFactory(backend) || !(await tf.setBackend(backend))) {
    return undefined;
  }
  const { name, isFallbackAdapter } = describe(tf.backend());
  return {
    name,
    software: isFallbackAdapter === true || /swiftshader|llvmpipe|basic render/i.test(name),
  };
}

/** Calls `listener` after each call of a method, until the function that is returned is called. */
function observe(object, method, listener) {
  const original = object[method];
  object[method] = (...args) => {
    const result = original.apply(object, args);
    listener(...args);
    return result;
  };
  return () => delete object[method];
}

/** Awaits `run`, and counts its draws or dispatches, the bytes that it reads, and its memory. */
export async function count(run) {
  const backend = tf.backend();
  const { gpgpu, bufferManager } = backend;
  const counts = { passes: 0, bytesRead: 0, peakBytes: 0 };
  const before = tf.memory().numBytesInGPU;
  const onPass = () => counts.passes++;
  const onAllocation = () => {
    counts.peakBytes = Math.max(counts.peakBytes, tf.memory().numBytesInGPU - before);
  };
  // Both backends pass each download to `convertAndCacheOnCPU`.
  const onRead = (_, values) => (counts.bytesRead += values?.byteLength ?? 0);
  const observers = [
    gpgpu ? observe(gpgpu, 'executeProgram', onPass) : observe(backend, 'recordAndSubmit', onPass),
    observe(bufferManager ?? backend, gpgpu ? 'acquireTexture' : 'acquireBuffer', onAllocation),
    observe(backend, 'convertAndCacheOnCPU', onRead),
  ];
  try {
    await run();
  } finally {
    observers.forEach((stop) => stop());
  }
  return counts;
}
