// Every public function must meet bad input with an error of ours or with an answer, promptly, and
// leave no tensor behind. `BAD_INPUT_SHARE=1` tries all the bad calls, and not a sample.
import * as library from 'tensorstats';
import { bundle } from '../support/targets.js';
import { CALLS } from './calls.js';
import { Supervisor } from './supervisor.js';

const SETTINGS = {
  seed: Number(process.env.BAD_INPUT_SEED ?? 1),
  share: Number(process.env.BAD_INPUT_SHARE ?? 0.02),
  // Far more than any call needs on a busy machine: it only tells a hang.
  patience: 30_000,
};

const isFunction = ([, value]) => typeof value === 'function';

/** The functions and classes of a namespace, and their own functions, such as `fit`. */
function publicNames(namespace) {
  return Object.entries(namespace)
    .filter(isFunction)
    .filter(([, fn]) => !(fn.prototype instanceof Error))
    .flatMap(([name, fn]) => {
      const own = Object.getOwnPropertyNames(fn).map((key) => [`${name}.${key}`, fn[key]]);
      return [name, ...own.filter(isFunction).map(([path]) => path)];
    });
}

const NAMESPACES = [
  ['', library],
  ...Object.entries(library).filter((entry) => !isFunction(entry)),
];

let supervisor;
beforeAll(() => {
  const forNode = { platform: 'node', format: 'cjs', external: ['@tensorflow/*'] };
  const script = bundle("export * from './bad-input/worker.js'", {
    ...forNode,
    ignoreAnnotations: true,
  });
  supervisor = new Supervisor(script, SETTINGS);
});
afterAll(() => supervisor.stop());

for (const [namespace, members] of NAMESPACES) {
  describe(`bad input to ${namespace || 'the root'}`, () => {
    const entries = Object.keys(CALLS[namespace] ?? {});

    test('everything public has an entry in calls.js', () => {
      expect(publicNames(members).filter((name) => !entries.includes(name))).toEqual([]);
    });

    for (const name of entries) {
      test(name, async () => {
        expect((await supervisor.try(namespace, name)).faults).toEqual([]);
      });
    }
  });
}
