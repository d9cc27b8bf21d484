/* eslint-disable */
/* eslint max-lines: [2, 1] */
// prettier-ignore
import launcher from "./launcher";
// prettier-ignore
export const { check, CheckError } = launcher.load("index.js");
