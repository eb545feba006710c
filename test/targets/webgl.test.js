import { describeOnGpu } from '../support/targets.js';

describeOnGpu('webgl');
