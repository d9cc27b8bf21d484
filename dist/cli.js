#!/usr/bin/env node
/* eslint-disable */
/* eslint max-lines: [2, 1] */
// prettier-ignore
require("./launcher").runCommand();
