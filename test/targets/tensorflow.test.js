import { describeInNode } from '../support/targets.js';

function loadError() {
  try {
    require('@tensorflow/tfjs-node');
    return undefined;
  } catch (error) {
    return error.code === 'MODULE_NOT_FOUND' ? 'it is not installed' : error.message.split('\n')[0];
  }
}

const reason = loadError();
if (reason) {
  test.todo(`NOT RUN: the suite on the optional tfjs-node, because ${reason}`);
} else {
  describeInNode('tensorflow', ['tfjs-node']);
}
