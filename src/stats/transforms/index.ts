export {
  boxcox,
  yeojohnson,
  type BoxcoxOptions,
  type FixedPowerOptions,
  type LambdaOptimizer,
  type PowerOptions,
  type PowerResult,
} from './power.js';
