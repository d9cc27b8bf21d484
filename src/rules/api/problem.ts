import type { UseProblem } from '../../analysis/use.js';
import type { EvidentUse } from '../../fixes/apis.js';

export interface ApiProblem extends UseProblem {
  evident?: EvidentUse;
}
