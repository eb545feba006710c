import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { configure, diagnose } from 'tensorstats';
import { pdist } from 'tensorstats/distance';
import { fcluster, linkage } from 'tensorstats/hierarchy';
import { zscore } from 'tensorstats/stats';
import { countingThreads, mainJob } from './job.mjs';

const library = {
  configure,
  diagnose,
  distance: { pdist },
  hierarchy: { fcluster, linkage },
  stats: { zscore },
};
export const run = () => countingThreads(() => mainJob(library, tf));
