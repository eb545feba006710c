import type { Precision } from '#kernels/storage.js';
import type { Binary, Call } from './job.js';

/** Makes a call of one of the routines that an entry point of `assembly/` exports. */
export type Library = (precision: Precision, name: string, args: readonly number[]) => Call;

export function toLibrary(base64: Record<Precision, string>): Library {
  const binaries: Partial<Record<Precision, Binary>> = {};
  return (precision, name, args) => {
    const binary = (binaries[precision] ??= {
      bytes: Uint8Array.from(atob(base64[precision]), (letter) => letter.charCodeAt(0)),
    });
    return { binary, name, args };
  };
}
