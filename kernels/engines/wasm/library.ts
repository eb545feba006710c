import type { Precision } from '#kernels/storage.js';
import type { Binary, Call } from './job.js';
import { LIBRARY_BASE64 } from './library.generated.js';

const binaries: Partial<Record<Precision, Binary>> = {};

/** A call of a routine from `assembly/`. */
export function libraryCall(precision: Precision, name: string, args: readonly number[]): Call {
  const binary = (binaries[precision] ??= {
    bytes: Uint8Array.from(atob(LIBRARY_BASE64[precision]), (letter) => letter.charCodeAt(0)),
  });
  return { binary, name, args };
}
