// Calls whose results a seed fixes. `test/fixtures/seeded/answers.json` has those of release 0.1.0,
// and is never regenerated.
const SAMPLERS = [
  ['uniform'],
  ['norm'],
  ['expon'],
  ['lognorm', 0.5],
  ['gamma', 2.5],
  ['gamma', 0.4, { loc: 3, scale: 2 }],
  ['gamma', [1, 20]],
  ['t', 5],
  ['beta', 0.5, 3],
  ['poisson', 4],
  ['poisson', 1e5],
  ['binom', 20, 0.3, { loc: 2 }],
];

const x = Array.from({ length: 300 }, (_, i) => ((i * 37) % 101) - 40);
const y = x.map((value, i) => (value * i) % 17);

/** Weighs each value by its place, so that it tells resamples apart. Whole numbers keep it exact. */
const checksum = (...samples) => samples.flat().reduce((sum, value, i) => sum + value * (i + 1), 0);

export function seededCalls(stats) {
  const draws = SAMPLERS.map(([name, ...args]) => [
    `${name} ${JSON.stringify(args)}`,
    () => {
      const { data } = stats[name](...args).rvs({ size: [2000, 2], seed: 7 });
      return Array.from(data.filter((_, i) => i % 333 === 0));
    },
  ]);
  const options = { seed: 2 ** 40 + 3, nResamples: 6, vectorized: false };
  const bootstrap = (data, paired) => async () => {
    const result = await stats.bootstrap(data, checksum, { ...options, paired, method: 'basic' });
    return result.bootstrapDistribution.toArray();
  };
  const permute = async () =>
    (await stats.permutationTest([x, y], checksum, options)).nullDistribution.toArray();
  return [
    ...draws,
    ['bootstrap', bootstrap([x, y.slice(9)], false)],
    ['paired bootstrap', bootstrap([x, y], true)],
    ['permutationTest', permute],
  ];
}
