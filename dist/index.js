/* eslint-disable */
/* eslint max-lines: [2, 1] */
// prettier-ignore
require("./launcher").load("index.js").runAction();
