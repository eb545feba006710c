import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { configure, diagnose, distance, hierarchy } from 'tensorstats';
import * as stats from 'tensorstats/stats';
import { countingThreads, mainJob } from './job.mjs';

const library = { configure, diagnose, distance, hierarchy, stats };
console.log(JSON.stringify(await countingThreads(() => mainJob(library, tf))));
