// The system maps fresh memory a page at a time, which can take longer than the work done in it. So an
// outsize memory serves again, until the garbage collector takes it as it would have anyway.
import { Arena } from './arena.js';

let spare: WeakRef<Arena> | undefined;

/** A memory of at least this size, for the caller alone. It may hold what an earlier job left. */
export function borrowArena(bytes: number): Arena {
  const arena = spare?.deref();
  spare = undefined;
  return arena && arena.memory.buffer.byteLength >= bytes ? arena : new Arena(bytes);
}

/** Offers a memory to the next borrower. One that is never returned is merely garbage. */
export function returnArena(arena: Arena): void {
  spare = new WeakRef(arena);
}
