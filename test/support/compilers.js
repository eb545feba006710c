// Runs row programs as a careless shader compiler would, by rewriting their source.
import * as tf from '@tensorflow/tfjs';
import { toRowProgram } from '#kernels/contracts/rows.js';
import { runRowsOnGpu } from '#kernels/engines/shaders/rows.js';
import { computeSource } from '#kernels/engines/shaders/source.js';
import { runKernel } from '#kernels/ops/register.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { upload } from '#core/evaluate.js';

/** A shader that is all of another's source after `rewrite`, the helpers of every shader included. */
export function rewritten(shader, rewrite) {
  const source = rewrite(computeSource(shader));
  const names = [...source.matchAll(/\bfn (\w+)/g)].map(([, name]) => name);
  return {
    ...shader,
    helpers: source.replace(new RegExp(`\\b(${names.join('|')})\\(`, 'g'), '$1Again('),
    body: `${'outputs' in shader ? '' : 'return'} computeAgain(index);`,
  };
}

/** Computes a statistic of each row of a tensor. `onGpu` stands in for `runRowsOnGpu`. */
export function runStatistic(tensor, statistic, onGpu) {
  const settings = { axis: -1, nanPolicy: 'propagate' };
  const batch = new Batch(new Call('test'), [{ arrays: { tensor } }], settings);
  const expr = statistic(batch.samples[0], batch);
  const program = toRowProgram([{ expr, inner: 1 }], batch.rows);
  return tf.tidy(() => {
    const inputs = program.trace.sources.map((source) => upload(source.load()));
    return runKernel({ name: 'TensorStatsCompilerTest', onGpu }, inputs, program);
  });
}

export function runRewritten(tensor, statistic, rewrite) {
  const [result] = runStatistic(tensor, statistic, (program, inputs, device) => {
    const through = (run) => run && ((shader) => run(rewritten(shader, rewrite)));
    const { run, runWorkgroups } = device;
    const careless = { ...device, run: through(run), runWorkgroups: through(runWorkgroups) };
    return runRowsOnGpu(program, inputs, careless);
  });
  return result;
}

/** What the real compiler must leave as this one wrote it. */
const rounded = (a, op, b) => `kept(${a} ${op} ${b})`;

/** `(a first b) second c`, as algebra would allow it to be written. */
function regroup([a, first, b], second, c) {
  if (first === '+' && second === '-' && (c === a || c === b)) {
    return [c === a ? b : a, '+', '0.0'];
  }
  if (second === '*') {
    return first === '*'
      ? [a, '*', rounded(b, '*', c)]
      : [rounded(a, '*', c), first, rounded(b, '*', c)];
  }
  return first === '*' ? undefined : [a, first, rounded(b, first === second ? '+' : '-', c)];
}

/** Regroups every operation on the result of another, unless that went by way of a uniform. */
export function regrouping(source) {
  const isOpaque = /fn pinned[^}]*uniforms\./.test(source);
  const statement = /let (\w+): f32 = (pinned\()?(\w+) ([-+*]) (\w+)\)?;/g;
  const functions = source.split(/(?=\bfn )/).map((text) => {
    const known = new Map();
    return text.replace(statement, (_, name, pinned, a, op, b) => {
      const parts = (known.has(a) && regroup(known.get(a), op, b)) || [a, op, b];
      if (!pinned || !isOpaque) {
        known.set(name, parts);
      }
      return `let ${name}: f32 = ${rounded(...parts)};`;
    });
  });
  return `
    fn kept(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) | bitcast<u32>(uniforms.zero)); }
    ${functions.join('')}`;
}

/** Makes every addition to a running total skip an operand that is NaN. */
export function droppingNaN(source) {
  const totals = [...source.matchAll(/\b((?:total|part|lost)[\d_]*): f32/g)].map(
    ([, name]) => name,
  );
  const total = `\\b(${totals.join('|')})`;
  const careless = source
    .replace(new RegExp(`${total} \\+= ([^;]+);`, 'g'), '$1 = dropping($1, $2);')
    .replace(new RegExp(`${total} \\+ (\\w+)(?=[;)])`, 'g'), 'dropping($1, $2)');
  return `
    fn numberOrZero(x: f32) -> f32 {
      return select(x, 0.0, (bitcast<u32>(x) & 0x7fffffffu) > 0x7f800000u);
    }
    fn dropping(a: f32, b: f32) -> f32 { return numberOrZero(a) + numberOrZero(b); }
    ${careless}`;
}
