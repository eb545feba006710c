// Inputs near the ends of the range of a type, where powers and sums leave it and the results do not.
import { stats } from 'tensorstats';

const RELATIVE = { floor: 0 };

export default (test) => {
  test('moments of tiny values keep their shape', async (t) => {
    const unit = t.onHost ? 1e-120 : 1e-30;
    const x = t.array([1, 2, 4, 9].map((value) => value * unit));
    await t.close(stats.kurtosis(x), -1);
    await t.close(stats.std(x), Math.sqrt(9.5) * unit, RELATIVE);
  });

  test('values whose sum and range overflow have a mean and a deviation', async (t) => {
    const unit = t.onHost ? 1.7e308 : 3.3e38;
    const x = t.array([1, -1, 1, -1, 1, 1, 1, 1].map((value) => value * unit));
    await t.close(stats.mean(x), 0.5 * unit);
    await t.close(stats.std(x), Math.sqrt(0.75) * unit);
  });
};
