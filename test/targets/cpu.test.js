import { describeInNode } from '../support/targets.js';

describeInNode('cpu');
