// What happens when a GPU fails, gives wrong answers, or has another tfjs. Each test gets a new backend.
import * as tf from '@tensorflow/tfjs';
import { BackendError, distance, stats } from 'tensorstats';
import { webglOf } from '#kernels/engines/webgl/tfjs.js';
import { webgpuOf } from '#kernels/engines/webgpu/tfjs.js';
import { runKernel } from '#kernels/ops/register.js';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { failing, miscompiling, restart } from '../support/faults.js';
import { shadowing, spying, withFlag } from '../support/gpu.js';
import { countWork } from '../support/work.js';

const SAYS_WHY = '^\\w+: WebG(L|PU) (could not|dropped)';
const refused = (run, pattern = SAYS_WHY) => assertThrows(run, pattern, BackendError);

/** Large enough for its upload to be checked at once. */
const TABLE = { data: normals(200 * 90, 1), shape: [200, 90] };
const newTable = (t) => t.array(TABLE.data, TABLE.shape);

/** Reads a tensor, and disposes it even if that fails. */
const read = (tensor) => tensor.array().finally(() => tensor.dispose());
const readResult = (result) => (result instanceof tf.Tensor ? read(result) : result);

const CALLS = {
  mean: (x) => stats.mean(x, { axis: 1 }),
  pdist: (x) => distance.pdist(x),
  ttest1samp: (x) => stats.ttest1samp(x, 0, { axis: 1 }),
};
const answer = async (call, x) => readResult(await call(x));

async function assertWorks(t, call, x) {
  const expected = await call(TABLE);
  await t.close(await answer(call, x), expected.pvalue ? { pvalue: expected.pvalue } : expected);
}

const warmUp = (t) => plain(stats.gmean(t.array([1, 4])));
const emptyPool = (t) => (t.target === 'webgl' ? webglOf : webgpuOf)(tf.backend()).emptyPool();

const SHADER_KERNEL = {
  name: 'TensorStatsFailureTest',
  onGpu: (shader, inputs, device) => [device.run({ ...shader, inputs, integers: {} })],
};
const runShader = (x, body, invocations) => runKernel(SHADER_KERNEL, [x], { body, invocations })[0];

function testFailures(test) {
  for (const kind of ['allocation', 'compilation', 'linking', 'upload', 'download', 'draw']) {
    test(`a failed ${kind} is an error, and the next call on the same tensor works`, async (t) => {
      await warmUp(t);
      for (const call of Object.values(CALLS)) {
        const x = newTable(t);
        emptyPool(t);
        assert((await failing(kind, () => refused(() => answer(call, x)))) > 0);
        await assertWorks(t, call, x);
      }
    });
  }

  for (const kind of ['allocation', 'compilation']) {
    test(`a failed ${kind} in the very first call does not condemn the device`, async (t) => {
      const x = newTable(t);
      await failing(kind, () => refused(() => answer(CALLS.mean, x)));
      await assertWorks(t, CALLS.mean, x);
    });
  }

  test('any one allocation may fail, also in an op of tfjs, and no memory is lost', async (t) => {
    const call = (x) => stats.ttest1samp(x, 0, { axis: null });
    const onPacked = async (x) => {
      const packed = tf.tidy(() => tf.neg(tf.neg(x)));
      return call(packed).finally(() => packed.dispose());
    };
    await warmUp(t);
    for (let position = 0, spoilt = 1; spoilt > 0; position++) {
      const x = newTable(t);
      let error;
      emptyPool(t);
      const attempt = () => onPacked(x).catch((thrown) => (error = thrown));
      spoilt = await failing('allocation', attempt, position);
      assert(spoilt > 0 ? error instanceof BackendError : position > 3, `${position}: ${error}`);
      await t.close((await onPacked(x)).pvalue, (await call(TABLE)).pvalue);
    }
  });

  test('what is computed from a failed result cannot be read either', async (t) => {
    const x = newTable(t);
    await warmUp(t);
    for (const further of [(y) => tf.add(tf.sum(y), 1), (y) => stats.mean(y)]) {
      emptyPool(t);
      await refused(async () => {
        let result;
        // Memory is back by the time of the further op.
        await failing('allocation', () => (result = CALLS.mean(x)));
        t.inputs.push(result);
        await read(tf.tidy(() => further(result)));
      });
    }
    await assertWorks(t, CALLS.mean, x);
  });

  test('a result that a dropped draw has left unwritten stays unreadable', async (t) => {
    const x = newTable(t);
    await assertWorks(t, CALLS.mean, x);
    let result;
    await failing('draw', () => (result = CALLS.mean(x)));
    t.inputs.push(result);
    await refused(() => result.data());
    await refused(() => result.data());
    await refused(() => result.dataSync());
    await refused(() => tf.neg(result));
    await refused(() => stats.mean(result));
    await assertWorks(t, CALLS.mean, x);
  });

  test('a failed read can be tried again', async (t) => {
    const result = CALLS.mean(newTable(t));
    await failing('download', () => refused(() => result.data()));
    await t.close(result, CALLS.mean(TABLE));
  });

  test('a shader that the driver rejects is an error each time', async (t) => {
    const x = t.array([1, 2]);
    await refused(() => read(runShader(x, 'return nonsense(index);', 2)));
    await refused(() => read(runShader(x, 'return nonsense(index);', 2)));
    await assertEqual(runShader(x, 'return read0(index);', 2), [1, 2]);
  });

  test('an output that the driver finds too large is an error', async (t) => {
    const x = t.array([1, 2]);
    const attempt = (size) => refused(() => read(runShader(x, 'return read0(0);', size)));
    if (t.target === 'webgl') {
      const side = tf.env().getNumber('WEBGL_MAX_TEXTURE_SIZE') + 2;
      await withFlag('WEBGL_MAX_TEXTURE_SIZE', side, () => attempt(side ** 2));
    } else {
      const { device } = tf.backend();
      const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
      const bytes = Math.min(maxBufferSize, maxStorageBufferBindingSize) + 256;
      const limits = {
        maxBufferSize: bytes,
        maxStorageBufferBindingSize: bytes,
        maxComputeWorkgroupsPerDimension: 65_535,
      };
      await shadowing(device, 'limits', limits, () => attempt(bytes / 4));
    }
    await assertEqual(runShader(x, 'return read0(index);', 2), [1, 2]);
  });

  test(
    "a call that needs nothing new never asks the driver, and others' errors do not fail it",
    async (t) => {
      const { gl } = tf.backend().gpgpu;
      const x = newTable(t);
      await assertWorks(t, CALLS.mean, x);
      const queries = ['getError', 'getTexParameter', 'getProgramParameter', 'finish'];
      const spies = queries.map((name) => [gl, name, () => assert(false, `called ${name}`)]);
      await spying(spies, () => CALLS.mean(x).dispose());
      gl.enable(0);
      await assertWorks(t, CALLS.pdist, x);
    },
    'webgl',
  );
}

/** A mistake that a driver might make, as a change to the code of every shader. */
const MISTAKES = {
  NaN: (code) => code.replaceAll('> 0x7f800000u', '> 0x7fffffffu'),
  infinity: (code) => code.replace('b == 0.0), exists', 'b == 0.0), b != 0.0'),
  'integers above 2^24': (code) =>
    code.replace(/((?:uniforms\.|given_)large \* 3 \+ 2)/, '(($1) & ~127)'),
  'float32 precision': (code) => code.replace('read0(2) * read0(2)', 'floor($&)'),
  'long loops': (code) => code.replace(/< ((?:uniforms\.|given_)iterations)/, '< min($1, 32767)'),
};

function testKnownAnswers(test) {
  for (const [about, mistake] of Object.entries(MISTAKES)) {
    test(`a device that is wrong about ${about} is refused`, async (t) => {
      const pattern = `^\\w+: this WebG\\w+ device gives wrong answers for .*${about.replace('^', '.')}`;
      const x = newTable(t);
      await miscompiling(mistake, () => refused(() => answer(CALLS.mean, x), pattern));
      await refused(() => CALLS.mean(x), pattern);
      await refused(() => CALLS.ttest1samp(x), pattern);
      await assertEqual(tf.neg(t.array([1, 2])), [-1, -2]);
    });
  }

  test('a device is checked once, and not through the reads of tfjs', async (t) => {
    const x = t.array([1, 4]);
    const passes = [];
    for (let call = 0; call < 3; call++) {
      const counts = await countWork(() => t.withoutReads(() => stats.gmean(x)));
      await t.close(counts.result, 2);
      passes.push(counts.passes);
    }
    assert(passes[0] > passes[1] && passes[1] === passes[2], `${passes} passes`);
  });
}

function testTfjs(test) {
  test('a backend that lacks a private part is refused, by its name', async (t) => {
    const backend = tf.backend();
    const paths =
      t.target === 'webgl'
        ? ['uploadToGPU', 'gpgpu.setOutputMatrixTexture', 'textureManager.freeTextures']
        : ['uploadToGPU', 'submitQueue', 'bufferManager.freeBuffers'];
    const x = t.array([1, 4]);
    for (const path of paths) {
      const [key, owner] = path.split('.').reverse();
      await shadowing(backend[owner] ?? backend, key, undefined, async () => {
        await refused(() => stats.gmean(x), `^gmean: the ${t.target} backend .* lacks ${path},`);
        await refused(() => stats.wilcoxon(x), `lacks ${path},`);
      });
    }
    await t.close(stats.gmean(x), 2);
  });

  test("tfjs's compile-only mode compiles our shaders too, and runs none", async (t) => {
    const x = newTable(t);
    await warmUp(t);
    const flag = t.target === 'webgl' ? 'ENGINE_COMPILE_ONLY' : 'WEBGPU_ENGINE_COMPILE_ONLY';
    const ahead = await countWork(() => withFlag(flag, true, () => CALLS.mean(x).dispose()));
    await tf.backend().checkCompileCompletionAsync();
    const { result, compiled } = await countWork(() => CALLS.mean(x));
    assert(ahead.compiled > 0);
    await assertEqual([ahead.passes, compiled], [0, 0]);
    await t.close(result, CALLS.mean(TABLE));
  });

  test(
    'all the shaders of a kernel are compiling before it waits for one',
    async (t) => {
      await warmUp(t);
      const { gl } = tf.backend().gpgpu;
      const calls = [];
      const spies = ['linkProgram', 'getProgramParameter'].map((name) => [
        gl,
        name,
        (proceed) => calls.push(name) && proceed(),
      ]);
      const onGpu = (_, inputs, device) =>
        range(3).map((i) =>
          device.run({ body: `return ${i}.5;`, inputs, integers: {}, invocations: 1 }),
        );
      const outputs = await spying(spies, () =>
        runKernel({ ...SHADER_KERNEL, onGpu }, [t.array([1])]),
      );
      await assertEqual(outputs, [[0.5], [1.5], [2.5]]);
      await assertEqual(calls.indexOf('getProgramParameter'), 3);
    },
    'webgl',
  );
}

export default (define) => {
  function test(name, run, on = 'gpus') {
    async function onNewBackend(t) {
      await restart(t.target);
      await run(t);
      tf.dispose(t.inputs.splice(0));
      // WebGPU frees what it has used at its next submission.
      await plain(tf.tidy(() => tf.neg(tf.ones([1]))));
      await assertEqual(tf.memory().numBytesInGPU, 0, 'bytes in use');
    }
    define(name, onNewBackend, { on });
  }
  [testFailures, testKnownAnswers, testTfjs].forEach((group) => group(test));
};
