import { execFile } from 'node:child_process';

/** npm and git pass their settings on to scripts and hooks, and a user's project has none of them. */
function usersEnvironment() {
  const inherited = /^(GIT_|INIT_CWD$|NODE_ENV$|npm_(package|lifecycle|config_local_prefix))/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
}

/** Resolves to what the command printed. If it fails, the error says all that it printed. */
export function run(command, args, { cwd, env, input, timeout = 170_000 }) {
  const options = { cwd, env: { ...usersEnvironment(), ...env }, timeout, maxBuffer: 1e8 };
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
    child.stdin.end(input);
  });
}

export const node = (args, options) => run(process.execPath, args, options);

/** Runs the source of an ES module as if it lay in `cwd`. */
export const evaluate = (input, options) => node(['--input-type=module'], { ...options, input });
