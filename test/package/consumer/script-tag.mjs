import { countingThreads, mainJob } from './job.mjs';

window.runInPage = () => countingThreads(() => mainJob(window.tensorstats, window.tf));
