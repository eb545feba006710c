import { layoutOf, type RowProgram } from '../rows/program.js';
import { allocate, BYTES, type Floats, type Precision, type Values } from '../storage.js';
import { SlotLayout } from './job.js';
import { runJob } from './run.js';
import { scratchSize, toCall } from './steps.js';
import { copyIn, copyOut } from './transfer.js';

/** A chunk of rows should stay in the second-level cache through all its passes. */
const CHUNK_BYTES = 256 * 1024;
/** Chunks of long rows may grow this far to fill the lanes of a sort, or a strided cache line. */
const WIDE_CHUNK_BYTES = 4 * 2 ** 20;
const WIDE_CHUNK_ROWS = 64;

function rowsPerChunk(
  { rows, trace }: RowProgram,
  stored: readonly number[],
  bytes: number,
): number {
  let shared = 0;
  let perRow = 0;
  for (const id of stored) {
    const expr = trace.exprs[id];
    if (expr.rows === 1) {
      shared += expr.cols * bytes;
    } else {
      perRow += expr.cols * bytes;
    }
  }
  // What all rows share is redone for each chunk, so a chunk is at least as large as that.
  const fitting = Math.floor(Math.max(CHUNK_BYTES, shared) / perRow);
  const grouped = trace.sources.some(({ inner }) => inner > 1) ? WIDE_CHUNK_ROWS : 4;
  const preferred = grouped * Math.max(1, Math.floor(fitting / grouped));
  return Math.max(
    1,
    Math.min(rows, preferred, Math.max(fitting, Math.floor(WIDE_CHUNK_BYTES / perRow))),
  );
}

/** Runs every pass of a program on one chunk of rows before it moves to the next chunk. */
export function runRowsOnCpu(
  program: RowProgram,
  inputs: readonly Values[],
  precision: Precision,
): Floats[] {
  const { rows, steps } = program;
  const { nodes, exprs, results, sources, parameters } = program.trace;
  const bytes = BYTES[precision];
  const outputs = results.map((id) => allocate(precision, rows * exprs[id].cols));
  const loaded = [...nodes.keys()].filter((id) => nodes[id].op === 'operand');
  const stored = loaded.concat(...steps.map(({ targets }) => targets));
  const chunkRows = rowsPerChunk(program, stored, bytes);

  const layout = new SlotLayout();
  const parametersAt = layout.reserve(parameters.length);
  const scratchAt = layout.reserve(Math.max(...steps.map((step) => scratchSize(step, exprs))));
  const starts = new Array<number>(nodes.length);
  for (const id of stored) {
    starts[id] = layout.reserve((exprs[id].rows === 1 ? 1 : chunkRows) * exprs[id].cols);
  }
  const rowsOf = (task: number): number => Math.min(chunkRows, rows - task * chunkRows);

  runJob({
    precision,
    taskCount: Math.ceil(rows / chunkRows),
    slotSize: layout.size,
    stage(task, heap, slot) {
      heap.set(parameters, slot + parametersAt);
      for (const id of loaded) {
        const source = sources[nodes[id].value];
        const [first, count] = source.rows === 1 ? [0, 1] : [task * chunkRows, rowsOf(task)];
        copyIn(inputs[nodes[id].value], source, first, count, heap, slot + starts[id]);
      }
      const chunk = {
        precision,
        exprs,
        rows: rowsOf(task),
        parameters: (slot + parametersAt) * bytes,
        scratch: (slot + scratchAt) * bytes,
        address: (id: number) => (slot + starts[id]) * bytes,
      };
      return steps.map((step) => toCall(step, chunk));
    },
    collect(task, heap, slot) {
      results.forEach((id, i) => {
        copyOut(
          outputs[i],
          layoutOf(exprs[id]),
          task * chunkRows,
          rowsOf(task),
          heap,
          slot + starts[id],
        );
      });
    },
  });
  return outputs;
}
