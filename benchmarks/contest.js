// Runs each contender for a job in a new process, and compares what they find.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { readValues } from './arrays.js';
import { BUDGET_MILLISECONDS, MIN_RUNS, worstError } from './measure.js';

const PROMISED = { tensor: 5e-5, float64: 1e-10 };
// A distribution's packages, such as python3-sklearn, belong to its own interpreter.
const INTERPRETERS = [process.env.PYTHON, 'python3', '/usr/bin/python3'].filter(Boolean);
// These hold OpenBLAS to older kernels.
const ENVIRONMENT = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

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

function timeIn(program, script, request) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const full = { minRuns: MIN_RUNS, budget: BUDGET_MILLISECONDS, ...request };
  const output = execFileSync(program, [path, JSON.stringify(full)], {
    env: ENVIRONMENT,
    stdio: 'pipe',
  });
  return { ...JSON.parse(output), answer: readValues(request.answerPath) };
}

export function timeInPython({ interpreter, library }, job, files) {
  return timeIn(interpreter, 'baselines.py', { ...files, library, job: job.python });
}

/** `how` names an `engine` and, for tensors, a `backend`; or else a rival `library`. */
export function timeInNode(how, job, files) {
  return timeIn(process.execPath, 'contender.js', { ...files, ...how, job: job.name });
}

/** Times this library, and fails the run if its answer is not the rival's. */
export function challenge(rival, how, job, files) {
  const own = timeInNode(how, job, files);
  const tolerance = how.backend
    ? (job.tensorTolerance ?? PROMISED.tensor)
    : (job.tolerance ?? PROMISED.float64);
  const error = worstError(own.answer, rival.answer);
  if (!(error <= Math.max(tolerance, rival.tolerance ?? 0))) {
    console.error(`WRONG by ${error}: ${job.name}, ${JSON.stringify(how)}`);
    process.exitCode = 1;
  }
  return { ...own, ratio: rival.milliseconds / own.milliseconds };
}
