import { createHash } from 'node:crypto';
import type { Finding } from '../core/report.js';

/** Names a finding without its line. Twins in one file share it. It is stored in comment markers, so it must not change. */
export function fingerprintOf({ rule, path, anchor }: Finding): string {
  return createHash('sha256').update([rule, path, anchor].join('\0')).digest('hex').slice(0, 16);
}
