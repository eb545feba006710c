// The script of a worker. The build embeds it as text, so that it survives any bundler.
import { nodeModule } from '../../cpu/platform.js';
import { TaskQueue, type Routine, type RoutineMessage } from './queue.js';

const routines: Routine[] = [];

function receive({ module, name, memory, queue: buffer }: RoutineMessage): void {
  routines.push(new WebAssembly.Instance(module, { env: { memory } }).exports[name] as Routine);
  const queue = new TaskQueue(buffer);
  // Returning lets the event loop deliver the routines that are missing.
  for (
    let outcome = queue.runNext(routines);
    outcome !== 'outdated';
    outcome = queue.runNext(routines)
  ) {
    if (outcome === 'idle') {
      queue.waitForTask();
    }
  }
}

const port = nodeModule('node:worker_threads')?.parentPort;
if (port) {
  port.on('message', receive);
} else {
  self.onmessage = (event: MessageEvent<RoutineMessage>) => receive(event.data);
}
