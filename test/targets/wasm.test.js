import { describeInNode } from '../support/targets.js';

describeInNode('wasm', ['tfjs-backend-wasm']);
