import { describeInChromium } from '../support/targets.js';

describeInChromium('webgpu');
