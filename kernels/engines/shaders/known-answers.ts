// One small shader that tries what the kernels rely on. Each device runs it before its first kernel.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { DeviceFailure } from '#kernels/errors.js';
import type { Shader } from './device.js';
import { lines } from './view.js';

/** No invocation of a kernel loops more often than this. Mesa's software drivers stop at 65,535. */
const ITERATIONS = 60_000;
const LARGE = 2 ** 29 + 5;

/** They come from memory and uniforms, so that the compiler cannot work the answers out. */
export const OPERANDS = Float32Array.of(NaN, -Infinity, 1 + 2 ** -23, 3, 2 ** 126, 2 ** -125, 0);

interface Question {
  readonly about: string;
  readonly code: string;
  readonly answer: number;
  /** Relative. By default the answer is exact. */
  readonly tolerance?: number;
}

const QUESTIONS: readonly Question[] = [
  { about: 'NaN', code: 'select(0.0, 1.0, bitsAreNaN(read0(0)))', answer: 1 },
  { about: 'NaN', code: 'divide(read0(6), read0(6))', answer: NaN },
  { about: 'infinity', code: 'f32(bitcast<u32>(read0(1)) >> 23u)', answer: 511 },
  { about: 'infinity', code: 'divide(read0(3), read0(6))', answer: Infinity },
  {
    about: 'integers above 2^24',
    code: 'f32(((uniforms.large * 3 + 2) / i32(read0(3) + 4.0)) & 0xffff)',
    answer: Math.floor((LARGE * 3 + 2) / 7) & 0xffff,
  },
  { about: 'float32 precision', code: 'read0(2) * read0(2)', answer: 1 + 2 ** -22 },
  { about: 'the range of float32', code: 'read0(4) * read0(5)', answer: 2 },
  { about: 'division', code: 'divide(read0(2), read0(3))', answer: 1 / 3, tolerance: 1e-6 },
  { about: 'square roots', code: 'squareRoot(read0(3))', answer: Math.sqrt(3), tolerance: 1e-6 },
  { about: 'long loops', code: 'f32(steps)', answer: ITERATIONS },
];

export function questionShader(operands: TensorInfo): Shader {
  return {
    inputs: [operands],
    integers: { large: LARGE, iterations: ITERATIONS },
    invocations: QUESTIONS.length,
    // The position, which stays 0, keeps the loop from being replaced by its count.
    body: `
      var steps: i32 = 0;
      var position: i32 = 0;
      for (var i: i32 = 0; i < uniforms.iterations; i++) {
        position = (position * position + i) & (uniforms.large >> 30u);
        steps += 1 + position;
      }
      var answer: f32 = 0.0;
      ${lines(QUESTIONS, ({ code }, i) => `answer = select(answer, ${code}, index == ${i});`)}
      return answer;`,
  };
}

/** The error with which to refuse a device that gave these answers, if any is wrong. */
export function refusalFor(backend: string, answers: Float32Array): DeviceFailure | undefined {
  const isRight = ({ answer, tolerance = 0 }: Question, i: number): boolean =>
    Object.is(answers[i], answer) || Math.abs(answers[i] / answer - 1) <= tolerance;
  const wrong = new Set(QUESTIONS.filter((each, i) => !isRight(each, i)).map(({ about }) => about));
  return wrong.size === 0
    ? undefined
    : new DeviceFailure(
        `this ${backend} device gives wrong answers for ${[...wrong].join(', ')}; ` +
          'use another backend, or pass plain arrays',
      );
}
