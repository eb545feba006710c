require('@tensorflow/tfjs-backend-cpu');
const tf = require('@tensorflow/tfjs-core');
const { configure, diagnose, distance, hierarchy } = require('tensorstats');
const stats = require('tensorstats/stats');

const library = { configure, diagnose, distance, hierarchy, stats };
import('./job.mjs')
  .then(({ countingThreads, mainJob }) => countingThreads(() => mainJob(library, tf)))
  .then((result) => console.log(JSON.stringify(result)));
