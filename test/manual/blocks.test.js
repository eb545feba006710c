import * as tf from '@tensorflow/tfjs';
import { allBlocks } from './blocks.js';
import { runBlock, toScript } from './run-block.js';

beforeEach(() => {
  tf.env().set('PROD', true);
  return tf.setBackend('cpu');
});

describe('the example at', () => {
  for (const { place, code, runs } of allBlocks()) {
    if (runs) {
      test(`${place} runs, and gives what it says`, async () => {
        expect(await runBlock(code)).toEqual([]);
      });
    } else {
      test(`${place} parses`, () => {
        expect(() => toScript(code)).not.toThrow();
      });
    }
  }
});

describe('the checker of examples', () => {
  test.each([
    'Math.PI; // 3.1416',
    'const p = 5.24e-37; // 5.2e-37: with a remark',
    'tf.tensor([[1, NaN]]); // [[1, NaN]]',
    '({ low: tf.scalar(-0.25), high: 1 }); // { low: -0.25 }',
    'Math.PI; // 3 and a bit',
  ])('accepts %s', async (code) => {
    expect(await runBlock(code)).toEqual([]);
  });

  test.each([
    'Math.PI; // 3.1415',
    'Math.PI; // 3',
    'console.log(0); // 5.2e-37',
    'const x = 1; // 2: with a remark',
    'new NDArray([1, 2, 3]); // [1, 2]',
    "'1'; // 1",
    'Promise.resolve(true); // true',
    'if (false) {\n1; // 1\n}',
  ])('refuses %s', async (code) => {
    expect(await runBlock(code)).toHaveLength(1);
  });

  test('refuses a literal that it cannot read', async () => {
    await expect(runBlock('[1, 2]; // [1, …]')).rejects.toThrow('cannot be checked');
  });
});
