/* eslint-disable */
/* eslint max-lines: [2, 1] */
// prettier-ignore
module.exports = require("../launcher").load("eslint-plugin.js").default;
