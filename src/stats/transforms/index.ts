export {
  boxcox,
  yeojohnson,
  type BoxcoxOptions,
  type LambdaOptimizer,
  type PowerOptions,
  type PowerResult,
} from './power.js';
