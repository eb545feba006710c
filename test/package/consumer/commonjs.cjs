require('@tensorflow/tfjs-backend-cpu');
const tf = require('@tensorflow/tfjs-core');
const { configure, distance, hierarchy } = require('tensorstats');
const stats = require('tensorstats/stats');

const library = { configure, distance, hierarchy, stats };
import('./job.mjs')
  .then(({ countingThreads, mainJob }) => countingThreads(() => mainJob(library, tf)))
  .then((result) => console.log(JSON.stringify(result)));
