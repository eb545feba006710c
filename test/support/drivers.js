// The software GPUs that the suite runs on. The variable GPU_DRIVER picks one.
const LAVAPIPE = '/usr/share/vulkan/icd.d/lvp_icd.json';
const MESA_ON_CPU = { LIBGL_ALWAYS_SOFTWARE: '1', GALLIUM_DRIVER: 'llvmpipe' };

/** `host` is what runs the tests, and `device` a pattern for the name of the GPU that it must find. */
const DRIVERS = {
  swiftshader: {
    host: 'chromium',
    targets: ['webgl', 'webgpu'],
    device: 'swiftshader',
    flags: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--enable-unsafe-webgpu',
      '--use-webgpu-adapter=swiftshader',
    ],
  },
  llvmpipe: {
    host: 'chromium',
    targets: ['webgl'],
    device: 'llvmpipe',
    flags: ['--use-gl=angle', '--use-angle=gl', '--ignore-gpu-blocklist'],
    env: MESA_ON_CPU,
    needsDisplay: true,
  },
  firefox: {
    host: 'firefox',
    targets: ['webgl'],
    device: 'llvmpipe',
    env: MESA_ON_CPU,
    needsDisplay: true,
  },
  lavapipe: {
    host: 'node',
    targets: ['webgpu'],
    device: 'llvmpipe',
    env: { VK_ICD_FILENAMES: LAVAPIPE, VK_DRIVER_FILES: LAVAPIPE },
  },
};

function pick(name) {
  if (!Object.hasOwn(DRIVERS, name)) {
    throw new Error(`GPU_DRIVER is ${name}, not one of ${Object.keys(DRIVERS).join(', ')}`);
  }
  if (DRIVERS[name].needsDisplay && !process.env.DISPLAY) {
    throw new Error(`GPU_DRIVER=${name} needs a display: put xvfb-run -a before the command`);
  }
  return { name, ...DRIVERS[name] };
}

export const DRIVER = pick(process.env.GPU_DRIVER || 'swiftshader');
export const SOFTWARE_GPU = DRIVERS.swiftshader.flags;
