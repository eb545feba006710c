import { allocateOutputs, layoutOf, type RowProgram } from '#kernels/contracts/rows.js';
import { BYTES, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { rowsPerChunk, storedNodes } from '../cpu/cutting.js';
import { takingShortcuts } from '../cpu/shortcuts.js';
import { SlotLayout, type Call } from './job.js';
import { innerOfLongRows, runLongRows } from './long-rows.js';
import { runJob } from './run.js';
import { scratchSize, toCall } from './steps.js';
import { Strips, type Place } from './strips.js';
import { copyIn, copyOut } from './transfer.js';

/** The lanes of a float32 sort. */
const ROW_MULTIPLE = 4;

/** Runs every pass of a program on one chunk of rows before it moves to the next chunk. */
function runInChunks(
  program: RowProgram,
  inputs: readonly Values[],
  precision: Precision,
): Floats[] {
  const inner = innerOfLongRows(program);
  if (inner !== undefined) {
    return runLongRows(program, inputs, precision, inner);
  }
  const { rows, steps } = program;
  const { nodes, exprs, results, sources, parameters } = program.trace;
  const bytes = BYTES[precision];
  const outputs = allocateOutputs(program, precision);
  const stored = storedNodes(program);
  const loaded = stored.filter((id) => nodes[id].op === 'operand');
  const chunkRows = rowsPerChunk(program, precision, ROW_MULTIPLE);

  const layout = new SlotLayout();
  const parametersAt = layout.reserve(parameters.length);
  const scratchAt = layout.reserve(Math.max(...steps.map((step) => scratchSize(step, exprs))));
  const starts = new Array<number>(nodes.length);
  for (const id of stored) {
    starts[id] = layout.reserve((exprs[id].rows === 1 ? 1 : chunkRows) * exprs[id].cols);
  }
  const strips = new Array<Strips | undefined>(nodes.length);
  for (const id of [...loaded, ...results]) {
    const place = { rowsAt: starts[id], chunkRows };
    strips[id] = Strips.reserve(layout, layoutOf(exprs[id]), precision, place);
  }
  function placeOf(task: number, heap: Floats, slot: number): Place {
    const first = task * chunkRows;
    return { first, count: Math.min(chunkRows, rows - first), heap, slot };
  }

  runJob({
    precision,
    taskCount: Math.ceil(rows / chunkRows),
    slotSize: layout.size,
    stage(task, heap, slot) {
      const place = placeOf(task, heap, slot);
      const calls: Call[] = [];
      heap.set(parameters, slot + parametersAt);
      for (const id of loaded) {
        const [data, source] = [inputs[nodes[id].value], sources[nodes[id].value]];
        if (strips[id]) {
          strips[id].copyIn(data, place);
          calls.push(...strips[id].transpositions(place, 'rows'));
        } else {
          const [first, count] = source.rows === 1 ? [0, 1] : [place.first, place.count];
          copyIn(data, source, first, count, heap, slot + starts[id]);
        }
      }
      const chunk = {
        precision,
        exprs,
        rows: place.count,
        parameters: (slot + parametersAt) * bytes,
        scratch: (slot + scratchAt) * bytes,
        address: (id: number) => (slot + starts[id]) * bytes,
      };
      steps.forEach((step) => calls.push(toCall(step, chunk)));
      results.forEach((id) => calls.push(...(strips[id]?.transpositions(place, 'strips') ?? [])));
      return calls;
    },
    collect(task, heap, slot) {
      const place = placeOf(task, heap, slot);
      results.forEach((id, i) => {
        if (strips[id]) {
          strips[id].copyOut(outputs[i], place);
        } else {
          const matrix = layoutOf(exprs[id]);
          copyOut(outputs[i], matrix, place.first, place.count, heap, slot + starts[id]);
        }
      });
    },
  });
  return outputs;
}

export const runRowsOnCpu = /* @__PURE__ */ takingShortcuts(runInChunks);
