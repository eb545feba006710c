// Takes the place of index.ts in a bundle for browsers; see `browser` in package.json.
import type { NativeStatus } from '../cpu/engine.js';

export function loadNative(): NativeStatus {
  return { reason: 'this is a build for browsers' };
}
