import { CheckError } from '../core/errors.js';
import type { Source } from '../core/source.js';

export class PolicyError extends CheckError {
  constructor(source: Source, offset: number, reason: string) {
    const { line, column } = source.position(offset);
    super(`${source.path}:${line}:${column}: ${reason}`);
  }
}
