// One valid call of everything public. An entry is a list of arguments, or has these fields:
//   args          the arguments, or a function that makes them
//   methods       entries for the methods of the result
//   call          what to call in place of the function itself
//   except        options that this call does not read, or bad values that are good for it
//   needsBackend  it makes a tensor even of arrays
//   lenient       the function has an answer for an argument of any type
// The options need no listing, since they are read from the error for an unknown one.
import { hierarchy, preprocessing, stats } from 'tensorstats';

/** The arrays that become tensors on the tensor path. */
export const DATA = new WeakSet();

export function data(values) {
  DATA.add(values);
  return values;
}

const X = data([1, 4, 2, 8, 5, 7, 3, 9.5]);
const Y = data([2.5, 3, 6, 7.5, 4.5, 11, 1.5, 12]);
const W = data([6.5, 0.5, 3.5, 10, 13, 2.25, 8.5, 5.5]);
const P = data([0.1, 0.4, 0.2, 0.3]);
const BITS = data([1, 0, 1, 1, 0, 0, 1, 0]);
const OTHER_BITS = data([1, 1, 0, 1, 0, 1, 1, 0]);
const POINTS = data([
  [1, 2],
  [2, 1.5],
  [8, 9],
  [9, 7],
]);
const CENTRES = data([
  [1, 1],
  [8, 8],
]);
const IDENTITY = data([
  [1, 0],
  [0, 1],
]);
const COUNTS = data([
  [8, 2],
  [3, 5],
]);
const CONDENSED = data([1, 4, 5, 3, 6, 2]);
const Z = [
  [0, 1, 1, 2],
  [2, 3, 2, 2],
  [4, 5, 3, 4],
];
const R = [
  [1, 0, 1, 0],
  [2, 0, 1, 0],
  [2, 1, 3, 1],
];
const LABELS = [1, 1, 2, 2];
const FEW = { nResamples: 9, seed: 1 };

const one = () => 1;
const line = (x) => x - 0.25;
const mean = (x, ...rest) => stats.mean(x, rest.at(-1));

/** The same entry for each of several names. */
const each = (names, entry) => Object.fromEntries(names.split(/\s+/).map((name) => [name, entry]));

const WITH_INTERVAL = { confidenceInterval: [], toString: [] };
const DISTRIBUTION = {
  ...each('cdf sf logcdf logsf', [data([0.5, 2])]),
  ...each('ppf isf interval', [0.75]),
  ...each('mean variance std median entropy support toString', []),
  stats: [],
  moment: [2],
  expect: [one, { ub: 3 }],
  rvs: [{ seed: 1 }],
};
const CONTINUOUS = { ...DISTRIBUTION, ...each('pdf logpdf', [data([0.5, 2])]) };
const DISCRETE = { ...DISTRIBUTION, ...each('pmf logpmf', [data([1, 2])]) };

/** Families with the given shapes. The options of their `fit` leave one parameter free. */
function families(names, shapes, methods, fit) {
  const entries = names.split(' ').flatMap((name) => [
    [name, { args: [...shapes, {}], methods }],
    [`${name}.fit`, fit],
  ]);
  return Object.fromEntries(entries);
}

const fixing = (shapes) => Object.fromEntries(shapes.map((shape, i) => [`f${i}`, shape]));
const continuous = (names, ...shapes) =>
  families(names, shapes, CONTINUOUS, [P, { ...fixing(shapes), floc: 0 }]);
const discrete = (names, ...shapes) =>
  families(names, shapes, DISCRETE, [data([1, 1, 1]), fixing(shapes.slice(0, -1))]);

const fitOfScale = (family, ...shapes) => ({
  call: (sample) => family.fit(sample, { ...fixing(shapes), floc: 0 }),
  args: [[2]],
});

const fitted = (name) => new preprocessing[name]().fit(POINTS);
const updated = (name) => new preprocessing[name]().update(POINTS);

const stored = (make) => ({ args: async () => [(await make()).toJSON()], except: ['unheardOf'] });

function transformer(name, more, options = {}) {
  const methods = {
    ...each('fit fitTransform transform inverseTransform', [POINTS]),
    toJSON: [],
    ...more,
  };
  return {
    [name]: { args: [options], methods },
    [`${name}.fromJSON`]: stored(() => fitted(name)),
  };
}

function accumulator(name, summaries) {
  const methods = {
    update: [POINTS],
    merge: { args: async () => [await updated(name)] },
    ...each(`count toJSON ${summaries}`, []),
  };
  return {
    [name]: { args: [], methods },
    [`${name}.fromJSON`]: { ...stored(() => updated(name)), except: ['unheardOf', 'options'] },
  };
}

export const CALLS = {
  '': {
    configure: [{}],
    diagnose: [],
    NDArray: {
      args: [
        [1, 2, 3, 4],
        [2, 2],
      ],
      methods: {
        get: [1, 0],
        ...each('row column', [1]),
        transpose: { args: [[1, 0]], except: ['no arguments'] },
        reshape: [[4, 1]],
        map: [one],
        toTensor: { args: [], needsBackend: true },
        ...each('toArray toJSON toString', []),
      },
    },
    'NDArray.arange': [1, 4, 2],
    'NDArray.linspace': [0, 1, { num: 3 }],
    'NDArray.zeros': [[2, 2]],
    'NDArray.full': [[2, 2], 7],
    'NDArray.fromJSON': ['[1, 2]'],
  },
  constants: {
    convertTemperature: [X, 'Celsius', 'Kelvin'],
    ...each('lambda2nu nu2lambda', [X]),
    ...each('find precision unit value', ['Bohr radius']),
  },
  distance: {
    ...each('braycurtis canberra chebyshev cityblock correlation cosine euclidean', [X, Y]),
    ...each('jensenshannon minkowski sqeuclidean', [X, Y]),
    ...each('dice hamming jaccard kulczynski1 kulsinski matching rogerstanimoto', [
      BITS,
      OTHER_BITS,
    ]),
    ...each('russellrao sokalmichener sokalsneath yule', [BITS, OTHER_BITS]),
    mahalanobis: [data([1, 2]), data([3, 5]), IDENTITY],
    seuclidean: [X, Y, W],
    wminkowski: [X, Y, 3, W],
    ...each('cdist directedHausdorff distanceTiles', [POINTS, CENTRES]),
    kNearest: [POINTS, CENTRES, 1],
    pdist: [POINTS],
    'pdist by mahalanobis': [POINTS, { metric: 'mahalanobis' }],
    'pdist by a function': [POINTS, { metric: one }],
    ...each('squareform numObsY', [CONDENSED]),
    numObsDm: [
      data([
        [0, 1],
        [1, 0],
      ]),
    ],
    isValidDm: {
      args: [
        data([
          [0, 1],
          [1, 0],
        ]),
      ],
      lenient: true,
    },
    isValidY: { args: [CONDENSED], lenient: true },
  },
  hierarchy: {
    ...each('linkage single complete average weighted centroid median ward', [POINTS]),
    fclusterdata: { args: [POINTS, 1], except: ['monocrit'] },
    silhouette: [POINTS, LABELS],
    ...each('cutTree dendrogram inconsistent isMonotonic leavesList maxdists', [Z]),
    ...each('numObsLinkage toMlabLinkage toNewick', [Z]),
    ...each('cophenet correspond', [Z, CONDENSED]),
    optimalLeafOrdering: [Z, POINTS],
    fcluster: { args: [Z, 1], except: ['monocrit'] },
    'fcluster by monocrit': {
      args: [Z, 1, { criterion: 'monocrit', monocrit: [1, 2, 3] }],
      except: ['R'],
    },
    fromMlabLinkage: [
      [
        [1, 2, 1],
        [3, 4, 2],
      ],
    ],
    isIsomorphic: [LABELS, LABELS],
    isValidIm: { args: [R], lenient: true },
    isValidLinkage: { args: [Z], lenient: true },
    leaders: [Z, LABELS],
    maxRstat: [Z, R, 1],
    maxinconsts: [Z, R],
    setLinkColorPalette: [null],
    toTree: { args: [Z], methods: { preOrder: [one], toJSON: [] } },
    ClusterNode: {
      args: () => [2, { left: new hierarchy.ClusterNode(0), right: new hierarchy.ClusterNode(1) }],
      methods: each('getId getCount getLeft getRight isLeaf toString', []),
    },
    DisjointSet: {
      args: [[1, 2, 3]],
      except: ['four billion holes'],
      lenient: true,
      methods: {
        ...each('merge connected', [1, 2]),
        ...each('find subset subsetSize', [1]),
        ...each('has add', { args: [1], lenient: true }),
        ...each('subsets toJSON toString', []),
      },
    },
  },
  integrate: {
    quad: [line, 0, 1],
    dblquad: [one, 0, 1, 0, 1],
    tplquad: [() => 0, 0, 1, 0, 1, 0, 1],
    nquad: [
      one,
      [
        [0, 1],
        [0, 1],
      ],
    ],
    ...each('simpson trapezoid', [X]),
  },
  optimize: {
    ...each('bisect brentq', [line, 0, 1]),
    newton: [line, 1],
    minimize: [([x]) => x * x, [1]],
    minimizeScalar: [(x) => x * x],
  },
  plot: {
    clusterHeatmap: [POINTS, { rowLinkage: Z }],
    dendrogram: [Z],
    intervals: [{ low: [-1, 0.5], high: [2, 3] }, {}],
  },
  preprocessing: {
    ...transformer('StandardScaler', { partialFit: [POINTS] }),
    ...transformer('MinMaxScaler', { partialFit: [POINTS] }),
    ...transformer('RobustScaler'),
    ...transformer('PowerTransformer'),
    ...transformer('QuantileTransformer'),
    ...transformer('SimpleImputer', {}, { addIndicator: true }),
    ...accumulator('MomentsAccumulator', 'mean variance std skew kurtosis'),
    ...accumulator('CovarianceAccumulator', 'mean cov corrcoef'),
    ...accumulator('ExtremesAccumulator', 'min max'),
    'StandardScaler.fromAccumulator': { args: async () => [await updated('MomentsAccumulator')] },
    'MinMaxScaler.fromAccumulator': { args: async () => [await updated('ExtremesAccumulator')] },
    fromRecords: [[{ x: 1 }, { x: '2' }], ['x']],
  },
  special: {
    ...each('digamma psi gamma gammaln erf erfc erfcx erfinv erfcinv expit logit logExpit', [P]),
    ...each('ndtr logNdtr ndtri ndtriExp kolmogorov kolmogi logsumexp', [P]),
    ...each('beta betaln chdtr chdtrc chdtri gammainc gammaincc gammaincinv gammainccinv', [3, P]),
    ...each('polygamma smirnov smirnovi stdtr stdtrit xlogy xlog1py', [3, P]),
    ...each('betainc betaincc betaincinv betainccinv fdtr fdtrc fdtri', [3, 4, P]),
    comb: [5, 2],
    factorial: [5],
  },
  stats: {
    ...each('mean gmean hmean median mode variance std sem gstd variation iqr describe', [X]),
    ...each('moment skew kurtosis medianAbsDeviation circmean circstd circvar', [X]),
    ...each('tmean tvar tstd tsem tmin tmax winsorize sigmaclip zscore gzscore', [X]),
    ...each('rankdata tiecorrect histogram cumfreq relfreq', [X]),
    ...each('boxcox yeojohnson', { args: [X], except: ['lmbda'] }),
    ...each('pmean quantile scoreatpercentile percentileofscore trimMean trim1 trimboth', [
      X,
      0.25,
    ]),
    ...each('binnedStatistic cov corrcoef entropy energyDistance wassersteinDistance zmap', [X, Y]),
    'histogram by a rule': [X, { bins: 'fd' }],
    'medianAbsDeviation by a function': [X, { center: one }],
    obrientransform: [[X, Y]],
    ecdf: [X],
    'ecdf cdf': {
      call: (sample) => stats.ecdf(sample).cdf,
      args: [X],
      methods: { evaluate: [Y], ...WITH_INTERVAL },
    },
    'boxcox by lmbda': [X, { lmbda: 0.5 }],
    'yeojohnson by lmbda': [X, { lmbda: 0.5 }],
    gaussianKde: {
      args: [X],
      methods: {
        ...each('evaluate pdf logpdf', [Y]),
        ...each('integrateBox1d integrateGaussian', [0, 1]),
        integrateKde: { args: () => [stats.gaussianKde(Y)] },
        marginal: [0],
        resample: [{ seed: 1 }],
        setBandwidth: ['silverman'],
      },
    },

    ...continuous('norm cauchy expon gumbelR halfnorm laplace logistic maxwell rayleigh uniform'),
    ...continuous('chi chi2 erlang gamma invgamma invgauss lognorm t weibullMin kstwo', 3),
    ...continuous('genextreme genpareto triang', 0.25),
    ...continuous('pareto', 3),
    ...continuous('beta f ncx2', 5, 6),
    // Each value of these two is an integral, so most of what else they do is slow by nature.
    ...families('nct', [5, 1], each('pdf cdf sf', [2]), fitOfScale(stats.nct, Infinity, 1)),
    ...families(
      'studentizedRange',
      [3, 10],
      each('pdf cdf', [2]),
      fitOfScale(stats.studentizedRange, 3, Infinity),
    ),
    ...continuous('truncnorm', -1, 2),
    ...discrete('bernoulli poisson geom', 0.5),
    ...discrete('binom nbinom', 5, 0.5),
    ...discrete('hypergeom', 20, 7, 5),
    ...discrete('randint', 0, 5),
    rvContinuous: [{ support: [0, 1], pdf: one }],
    rvDiscrete: [{ support: [1, 1], pmf: one }],
    'rvDiscrete by table': [
      {
        values: [
          [1, 2],
          [0.5, 0.5],
        ],
      },
    ],

    ttest1samp: { args: [X, 3], methods: WITH_INTERVAL },
    ...each('ttestInd ttestRel pearsonr', { args: [X, Y], methods: WITH_INTERVAL }),
    ttestIndFromStats: [1, 2, 10, 3, 2, 12],
    pointbiserialr: [BITS, Y],
    ...each('linregress spearmanr kendalltau theilslopes wilcoxon', [X, Y]),
    ...each('mannwhitneyu ranksums brunnermunzel ansari mood', [X, Y]),
    ...each('fOneway levene bartlett kruskal friedmanchisquare fligner medianTest', [[X, Y, W]]),
    pageTrendTest: [
      data([
        [1, 2, 3],
        [2, 1, 4],
      ]),
    ],
    dunnett: { args: [[X, Y], { control: W }], methods: WITH_INTERVAL },
    tukeyHsd: { args: [[X, Y]], methods: WITH_INTERVAL },
    ...each('adjustPvalues falseDiscoveryControl combinePvalues', [P]),
    ...each('shapiro anderson skewtest kurtosistest normaltest jarqueBera probplot', [X]),
    ...each('kstest cramervonmises', [X, 'norm']),
    ks1samp: { args: () => [X, stats.norm()] },
    ...each('ks2samp eppsSingleton2samp', [X, Y]),
    ...each('chisquare powerDivergence', [X]),
    ...each('chi2Contingency fisherExact', [COUNTS]),
    binomtest: { args: [3, 10], methods: { proportionCi: [] } },
    bootstrap: [[X], mean, FEW],
    ...each('PermutationMethod MonteCarloMethod', [{}]),
    permutationTest: [[X], mean, { ...FEW, permutationType: 'samples' }],
    monteCarloTest: { args: () => [X, stats.norm(), mean, FEW] },
  },
  vq: {
    ...each('kmeans kmeans2', [POINTS, 2, { seed: 1, iter: 2 }]),
    'kmeans from centres': [POINTS, CENTRES],
    'kmeans2 by ++': [POINTS, 2, { seed: 1, minit: '++' }],
    vq: [POINTS, CENTRES],
    whiten: [POINTS],
  },
};
