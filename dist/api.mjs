import bundle from './bundle/index.js';

export const { check, CheckError } = bundle;
