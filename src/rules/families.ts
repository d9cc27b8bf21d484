// The list of families. Each is one line here, and a folder of its name.

export { apiFamily } from './api/family.js';
export { claudeFamily } from './claude/family.js';
export { cssFamily } from './css/family.js';
export { es5Family } from './es5/family.js';
export { eslintFamily } from './eslint/family.js';
export { fileFamily } from './file/family.js';
export { htmlFamily } from './html/family.js';
export { legacyFamily } from './legacy/family.js';
export { outputFamily } from './output/family.js';
export { policyFamily } from './policy/family.js';
export { speckitFamily } from './speckit/family.js';
export { teamFamily } from './team/family.js';
