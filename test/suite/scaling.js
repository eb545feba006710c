// Every statistic follows its input through a change of unit and of origin. The factors are powers of
// two and the data have few digits, so the changed input is exact, and the right answer is known.
import * as tf from '@tensorflow/tfjs';
import { preprocessing, stats } from 'tensorstats';
import { Random } from '#core/random.js';
import { assert, plain } from '../support/check.js';
import { toRows } from '../support/data.js';

/** Exponents of the factors. With the last, the range of the data is just below the greatest float. */
const EXPONENTS = {
  host: [-1000, -530, -300, -140, 140, 300, 505, 1000, 1020],
  tensor: [-100, -70, -35, 35, 60, 100, 124],
};
const RANGE = { host: [2 ** -1000, Number.MAX_VALUE], tensor: [2 ** -110, 3.4e38] };
const SHIFT = { host: 2 ** 44, tensor: 2 ** 15 };
const LENGTH = 24;

/** Multiples of 1/256 below 8 in size. */
function draw(seed, least) {
  const random = new Random(seed);
  return Array.from({ length: LENGTH }, () => least + random.below((8 - least) * 256) / 256);
}

const SAMPLES = {
  x: draw(1, -7),
  y: draw(2, -7),
  z: draw(3, -5),
  p: draw(4, 0.5),
  q: draw(5, 0.5),
};
const WEIGHTS = draw(6, 0);
const PLACES = draw(7, 0);
const MASK = PLACES.map((place) => place < 2);

/** A case whose result goes with a power of the factor, and that a shift leaves as it is. */
const ofDegree = (degree) => (run) => ({ run, degree, shifts: 'not' });
const [invariant, spread, squared] = [0, 1, 2].map(ofDegree);
const location = (run) => ({ run, degree: 1, shifts: 'along' });
const unshifted = (degree, run) => ({ run, degree });
const field = (key, run) => async (data) => (await run(data))[key];
const tested = (run) => invariant(field('statistic', run));
const binned = (statistic) => (data) =>
  stats.binnedStatistic(PLACES, data.x, { statistic, bins: 3, range: [0, 8] }).statistic;
const resampled = (x) => stats.bootstrap([x], stats.mean, { nResamples: 50, seed: 1 });

/** Feeds a table to an accumulator in parts, of which one is a single row. */
async function gathered(Kind, { parts }) {
  const accumulator = new Kind();
  for (const part of parts) {
    accumulator.merge(Kind.fromJSON(JSON.stringify(await new Kind().update(part))));
  }
  return accumulator;
}
const moments = (member) => async (data) =>
  (await gathered(preprocessing.MomentsAccumulator, data))[member]();
const comoments = (member) => async (data) =>
  (await gathered(preprocessing.CovarianceAccumulator, data))[member]();

function scalerCases(kind, options) {
  const fit = ({ table }) => new preprocessing[kind](options).fit(table);
  return {
    // A fitted centre is one float64, whose rounding under a greater shift would show.
    [kind]: {
      ...invariant(async (data) => (await fit(data)).transform(data.table)),
      shift: 2 ** 15,
    },
    [`${kind}.inverseTransform`]: location(async (data) =>
      (await fit(data)).inverseTransform(data.fractions),
    ),
  };
}

const CASES = {
  mean: location(({ x }) => stats.mean(x)),
  'weighted mean': location(({ x }) => stats.mean(x, { weights: WEIGHTS })),
  tmean: location(({ x }) => stats.tmean(x)),
  trimMean: location(({ x }) => stats.trimMean(x, 0.1)),
  median: location(({ x }) => stats.median(x)),
  quantile: location(({ x }) => stats.quantile(x, [0.1, 0.7])),
  'weighted quantile': location(({ x }) => stats.quantile(x, [0.1, 0.7], { weights: WEIGHTS })),
  scoreatpercentile: location(({ x }) => stats.scoreatpercentile(x, 30)),
  winsorize: location(({ x }) => stats.winsorize(x, { limits: 0.1 })),
  sigmaclip: location(({ x }) => stats.sigmaclip(x, { low: 1.75, high: 1.75 }).lower),
  gmean: unshifted(1, ({ p }) => stats.gmean(p)),
  hmean: unshifted(1, ({ p }) => stats.hmean(p, { weights: WEIGHTS })),
  pmean: unshifted(1, ({ p }) => stats.pmean(p, 7)),
  gstd: unshifted(0, ({ p }) => stats.gstd(p)),
  gzscore: unshifted(0, ({ p }) => stats.gzscore(p)),
  variation: unshifted(0, ({ p }) => stats.variation(p)),
  entropy: unshifted(0, ({ p }) => stats.entropy(p)),
  'relative entropy': unshifted(0, ({ p, q }) => stats.entropy(p, q)),
  std: spread(({ x }) => stats.std(x)),
  sem: spread(({ x }) => stats.sem(x)),
  tstd: spread(({ x }) => stats.tstd(x)),
  iqr: spread(({ x }) => stats.iqr(x)),
  medianAbsDeviation: spread(({ x }) => stats.medianAbsDeviation(x)),
  'medianAbsDeviation about the mean': spread(({ x }) =>
    stats.medianAbsDeviation(x, { center: 'mean' }),
  ),
  variance: squared(({ x }) => stats.variance(x)),
  obrientransform: squared(({ x }) => stats.obrientransform([x])[0]),
  moment: ofDegree(4)(({ x }) => stats.moment(x, { order: 4 })),
  'moment about 0': unshifted(1, ({ p }) => stats.moment(p, { order: 1, center: 0 })),
  skew: invariant(({ x }) => stats.skew(x)),
  kurtosis: invariant(({ x }) => stats.kurtosis(x)),
  zscore: invariant(({ x }) => stats.zscore(x)),
  zmap: invariant(({ x, y }) => stats.zmap(y, x)),
  cov: squared(({ x, y }) => stats.cov(x, y)),
  'weighted cov': squared(({ x, y }) => stats.cov(x, y, { aweights: WEIGHTS })),
  'masked cov': squared(({ x, y }) => stats.cov(x, y, { aweights: WEIGHTS, mask: MASK })),
  corrcoef: invariant(({ x, y }) => stats.corrcoef(x, y)),
  wassersteinDistance: spread(({ x, y }) => stats.wassersteinDistance(x, y, { uWeights: WEIGHTS })),
  energyDistance: ofDegree(0.5)(({ x, y }) => stats.energyDistance(x, y)),
  histogram: invariant(({ x }) => stats.histogram(x, { bins: 4 }).hist),
  'binned mean': location(binned('mean')),
  'binned median': location(binned('median')),
  'binned std': spread(binned('std')),
  gaussianKde: ofDegree(-1)(({ x, y }) => stats.gaussianKde(x).pdf(y)),
  integrateKde: ofDegree(-1)(({ x, y }) => stats.gaussianKde(x).integrateKde(stats.gaussianKde(y))),
  probplot: spread(({ x }) => stats.probplot(x).slope),

  ttest1samp: unshifted(
    0,
    field('statistic', ({ x }) => stats.ttest1samp(x, 0)),
  ),
  ttestInd: tested(({ x, p }) => stats.ttestInd(x, p)),
  "Welch's test": tested(({ x, p }) => stats.ttestInd(x, p, { equalVar: false })),
  "Yuen's test": tested(({ x, p }) => stats.ttestInd(x, p, { trim: 0.1 })),
  ttestRel: tested(({ x, y }) => stats.ttestRel(x, y)),
  fOneway: tested(({ x, y, z }) => stats.fOneway([x, y, z])),
  "Welch's ANOVA": tested(({ x, y, z }) => stats.fOneway([x, y, z], { equalVar: false })),
  levene: tested(({ x, y, z }) => stats.levene([x, y, z])),
  bartlett: tested(({ x, y, z }) => stats.bartlett([x, y, z])),
  fligner: tested(({ x, y, z }) => stats.fligner([x, y, z])),
  tukeyHsd: invariant(field('pvalue', ({ x, y, z }) => stats.tukeyHsd([x, y, z]))),
  dunnett: tested(({ x, y, z }) => stats.dunnett([x, y], { control: z })),
  pearsonr: tested(({ x, y }) => stats.pearsonr(x, y)),
  'linregress slope': spread(field('slope', ({ y }) => stats.linregress(PLACES, y))),
  'linregress intercept': location(field('intercept', ({ y }) => stats.linregress(PLACES, y))),
  'linregress stderr': ofDegree(-1)(field('stderr', ({ x }) => stats.linregress(x, PLACES))),
  theilslopes: invariant(field('slope', ({ x, y }) => stats.theilslopes(y, x))),
  spearmanr: tested(({ x, y }) => stats.spearmanr(x, y)),
  wilcoxon: tested(({ x, y }) => stats.wilcoxon(x, y)),
  mannwhitneyu: tested(({ x, y }) => stats.mannwhitneyu(x, y)),
  brunnermunzel: tested(({ x, y }) => stats.brunnermunzel(x, y)),
  ansari: tested(({ x, y }) => stats.ansari(x, y)),
  mood: tested(({ x, y }) => stats.mood(x, y)),
  medianTest: tested(({ x, p }) => stats.medianTest([x, p])),
  ks2samp: tested(({ x, y }) => stats.ks2samp(x, y)),
  eppsSingleton2samp: tested(({ x, y }) => stats.eppsSingleton2samp(x, y)),
  shapiro: tested(({ x }) => stats.shapiro(x)),
  normaltest: tested(({ x }) => stats.normaltest(x)),
  jarqueBera: tested(({ x }) => stats.jarqueBera(x)),
  anderson: tested(({ x }) => stats.anderson(x)),
  'anderson for the logistic': tested(({ x }) => stats.anderson(x, { dist: 'logistic' })),
  chisquare: unshifted(
    1,
    field('statistic', ({ p }) => stats.chisquare(p)),
  ),
  powerDivergence: unshifted(
    1,
    field('statistic', ({ p }) => stats.powerDivergence(p, { lambda: 0 })),
  ),
  chi2Contingency: unshifted(
    1,
    field('statistic', ({ counts }) => stats.chi2Contingency(counts)),
  ),
  'bootstrap standardError': unshifted(
    1,
    field('standardError', ({ x }) => resampled(x)),
  ),
  'bootstrap interval': location(async ({ x }) => (await resampled(x)).confidenceInterval.low),
  boxcox: unshifted(
    0,
    field('lmbda', ({ p }) => stats.boxcox(p)),
  ),

  'accumulated mean': location(moments('mean')),
  'accumulated std': spread(moments('std')),
  'accumulated variance': squared(moments('variance')),
  'accumulated skew': invariant(moments('skew')),
  'accumulated kurtosis': invariant(moments('kurtosis')),
  'accumulated cov': squared(comoments('cov')),
  'accumulated corrcoef': invariant(comoments('corrcoef')),
  ...scalerCases('StandardScaler'),
  ...scalerCases('MinMaxScaler'),
  ...scalerCases('RobustScaler', { quantileRange: [40, 60] }),
  ...scalerCases('QuantileTransformer', { nQuantiles: 5 }),
  PowerTransformer: unshifted(0, ({ counts }) =>
    new preprocessing.PowerTransformer({ method: 'box-cox' }).fitTransform(counts),
  ),
};

function inputs(t, change) {
  const changed = Object.entries(SAMPLES).map(([name, values]) => [name, values.map(change)]);
  const { x, p, q } = Object.fromEntries(changed);
  const table = toRows(x, 2);
  return {
    ...Object.fromEntries(changed.map(([name, values]) => [name, t.array(values)])),
    table: t.array(table),
    parts: [table.slice(0, 1), table.slice(1, 5), table.slice(5)].map((part) => t.array(part)),
    counts: t.array(toRows([...p, ...q], 2)),
    fractions: t.array([[0.25, 0.75]]),
  };
}

/** The numbers in a case's result. The tensors that it makes are disposed. */
async function evaluate(t, run, change) {
  const data = inputs(t, change);
  let result;
  tf.tidy(() => {
    result = run(data);
    return result instanceof tf.Tensor ? result : undefined;
  });
  return [await plain(await result)].flat(Infinity);
}

export default (test) => {
  for (const [name, { run, degree, shifts, ...limits }] of Object.entries(CASES)) {
    test(
      `${name} follows a change of unit${shifts ? ' or origin' : ''}`,
      async (t) => {
        const path = t.onHost ? 'host' : 'tensor';
        const original = await evaluate(t, run, (value) => value);
        assert(original.every(Number.isFinite), `${original} is not finite`);
        const size = Math.max(...original.map(Math.abs));
        for (const exponent of EXPONENTS[path]) {
          const factor = 2 ** (exponent * degree);
          const [least, greatest] = RANGE[path];
          if (size * factor > least && size * factor < greatest) {
            const scaled = await evaluate(t, run, (value) => value * 2 ** exponent);
            if (t.warnings.splice(0).some((message) => message.includes('was bounded'))) {
              assert(Math.abs(exponent) >= 1000, `lambda was bounded at 2^${exponent}`);
              continue;
            }
            const restored = scaled.map((value) => value / factor);
            await t.close(restored, original, { floor: size }, `times 2^${exponent}, result`);
          }
        }
        if (shifts) {
          const { shift = SHIFT[path] } = limits;
          const shifted = await evaluate(t, run, (value) => value + shift);
          const moved = original.map((value) => value + (shifts === 'along' ? shift : 0));
          await t.close(shifted, moved, { floor: size }, 'shifted, result');
        }
      },
      { on: 'cpus' },
    );
  }
};
