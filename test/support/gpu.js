// Looks at the GPU of the active backend, in a page or in Node. The benchmarks use this too.
import * as tf from '@tensorflow/tfjs';

function identify({ gpgpu, device, adapterInfo }) {
  if (gpgpu) {
    const extension = gpgpu.gl.getExtension('WEBGL_debug_renderer_info');
    return { name: gpgpu.gl.getParameter(extension?.UNMASKED_RENDERER_WEBGL ?? gpgpu.gl.RENDERER) };
  }
  const info = device.adapterInfo ?? adapterInfo;
  const parts = [info.vendor, info.architecture, info.device, info.description];
  return { name: parts.filter(Boolean).join(' '), isFallbackAdapter: info.isFallbackAdapter };
}

/** The device's name, and whether it is a program on the CPU. */
export function describeGpu() {
  const { name, isFallbackAdapter } = identify(tf.backend());
  const software = isFallbackAdapter === true || /swiftshader|llvmpipe|basic render/i.test(name);
  return { name, software };
}

/** Runs `work` while an object has another value for a property, its own or one that it inherits. */
export async function shadowing(object, key, value, work) {
  const own = Object.getOwnPropertyDescriptor(object, key);
  Object.defineProperty(object, key, { value, configurable: true, writable: true });
  try {
    return await work();
  } finally {
    delete object[key];
    if (own) {
      Object.defineProperty(object, key, own);
    }
  }
}

/** Runs `work` while each `[object, method, spy]` has calls go to `spy(proceed, ...args)`. */
export function spying(spies, work) {
  if (spies.length === 0) {
    return work();
  }
  const [[object, method, spy], ...others] = spies;
  const original = object[method];
  function replacement(...args) {
    const proceed = (...changed) => original.apply(this, changed.length > 0 ? changed : args);
    return spy.call(this, proceed, ...args);
  }
  return shadowing(object, method, replacement, () => spying(others, work));
}

export async function withFlag(flag, value, work) {
  const before = tf.env().get(flag);
  tf.env().set(flag, value);
  try {
    return await work();
  } finally {
    tf.env().set(flag, before);
  }
}

function onAdapter(isFallbackAdapter, work) {
  return shadowing(tf.backend().device ?? {}, 'adapterInfo', { isFallbackAdapter }, work);
}

/** Runs `work` with the shaders that WebGPU picks for a real GPU. It changes nothing on WebGL. */
export const asOnHardware = (work) => onAdapter(false, work);
export const asOnSoftware = (work) => onAdapter(true, work);

/** Runs `work` as on a device whose tensors hold `side`² values. */
export function onSmallDevice(side, work) {
  const { device } = tf.backend();
  return device
    ? shadowing(device.limits, 'maxBufferSize', 4 * side ** 2, work)
    : withFlag('WEBGL_MAX_TEXTURE_SIZE', side, work);
}
