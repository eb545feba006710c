// Chooses between the two CPU engines.
import type { CpuKernels, NativeStatus } from '../engines/cpu/engine.js';
import { loadNative } from '../engines/native/index.js';

let isAllowed = true;
let loaded: NativeStatus | undefined;

export function isNativeAllowed(): boolean {
  return isAllowed;
}

export function allowNative(allowed: boolean): void {
  isAllowed = allowed;
}

/** The native engine is loaded when it is first asked for. */
export function nativeStatus(): NativeStatus {
  return isAllowed
    ? (loaded ??= loadNative())
    : { reason: 'configure({ native: false }) has turned the native engine off' };
}

/** The native form of a kernel if that engine is in use, and otherwise the WebAssembly one. */
export function preferNative<Name extends keyof CpuKernels>(
  name: Name,
  portable: CpuKernels[Name],
): CpuKernels[Name] {
  return nativeStatus().engine?.kernels[name] ?? portable;
}
