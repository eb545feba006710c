import '@tensorflow/tfjs-backend-wasm';
import { describeInNode } from '../support/targets.js';

describeInNode('wasm');
