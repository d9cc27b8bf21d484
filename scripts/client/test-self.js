// Runs `guardrails test` on this repository, in the sandbox.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { sandboxed, TEST_COMMAND } from './sandbox.js';

const command = sandboxed(resolve(import.meta.dirname, '../..'), [...TEST_COMMAND, ...process.argv.slice(2)]);
const { status, error } = spawnSync('bwrap', command, { stdio: 'inherit' });
if (error) throw error;
process.exitCode = status ?? 1;
