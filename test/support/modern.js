import { reportOf } from './memory.js';

/** The findings of one file for one browser, each as its severity, rule and line. */
export async function findingsFor(name, text, target, group = { compiled: true }) {
  const policy = JSON.stringify({ legacy: [{ paths: ['src'], targets: [target], ...group }] });
  const { findings } = await reportOf({ '.guardrails.yml': policy, [`src/${name}`]: text });
  return findings.map(({ severity, rule, line }) => `${severity} ${rule} ${line}`);
}
