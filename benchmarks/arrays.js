// Arrays pass between processes as files of float64 values.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function readValues(path) {
  const { buffer, byteOffset, length } = readFileSync(path);
  return new Float64Array(buffer, byteOffset, length / 8);
}

export function writeValues(path, values) {
  writeFileSync(path, Float64Array.from(values));
}

/** Calls `work` with the files of a job's inputs, and a path for each contender to leave its answer. */
export async function withFiles(job, work) {
  const folder = mkdtempSync(join(tmpdir(), 'tensorstats-bench-'));
  try {
    const inputs = job.inputs().map(({ data, shape }, i) => {
      const path = join(folder, `input${i}`);
      writeFileSync(path, data);
      return { path, shape };
    });
    return await work({ inputs, answerPath: join(folder, 'answer') });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
