// Gives Node the globals of WebGPU. The backend looks for them as it loads, so import this first.
import { create, globals } from 'webgpu';

Object.assign(globalThis, globals);
globalThis.navigator ??= {};
navigator.gpu = create([]);
