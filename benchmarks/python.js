import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BUDGET_MILLISECONDS, MIN_RUNS } from './measure.js';

const SCRIPT = fileURLToPath(new URL('baselines.py', import.meta.url));
// A distribution's packages, such as python3-sklearn, belong to its own interpreter.
const INTERPRETERS = [process.env.PYTHON, 'python3', '/usr/bin/python3'].filter(Boolean);

/** The first interpreter that has a library, with the library's version; `undefined` if none has. */
export function findPython(library) {
  for (const interpreter of INTERPRETERS) {
    const { status, stdout } = spawnSync(interpreter, [
      '-c',
      `import ${library}; print(${library}.__version__)`,
    ]);
    if (status === 0) {
      return { interpreter, library, version: String(stdout).trim() };
    }
  }
  return undefined;
}

/** Times a job in Python on the same values, by the same rule as `time`. */
export function timeInPython({ interpreter, library }, job, inputs) {
  const folder = mkdtempSync(join(tmpdir(), 'tensorstats-bench-'));
  try {
    const files = inputs.map(({ data, shape }, i) => {
      const path = join(folder, `input${i}`);
      writeFileSync(path, data);
      return { path, shape };
    });
    const answerPath = join(folder, 'answer');
    const request = {
      library,
      job: job.python,
      inputs: files,
      answerPath,
      minRuns: MIN_RUNS,
      budget: BUDGET_MILLISECONDS,
    };
    const milliseconds = Number(execFileSync(interpreter, [SCRIPT, JSON.stringify(request)]));
    return {
      milliseconds,
      answer: new Float64Array(new Uint8Array(readFileSync(answerPath)).buffer),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
