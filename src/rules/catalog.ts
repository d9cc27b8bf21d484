import type { Rule } from '../core/rule.js';
import { API_RULES } from './api/rules.js';
import { DOCUMENT_RULES } from './claude/rules/document-rules.js';
import { HOOK_RULES } from './claude/rules/hook-rules.js';
import { SETTINGS_RULES } from './claude/rules/settings-rules.js';
import { CSS_RULES } from './css/rules.js';
import { ES5_RULES } from './es5/rules.js';
import { HTML_RULES } from './html/rules.js';
import { eslintRule, LEGACY_RULES } from './legacy/rules.js';
import { POLICY_RULES } from './policy/rules.js';
import { SPECKIT_RULES } from './speckit/rules.js';
import { TEAM_RULES } from './team/rules.js';

export const RULES: readonly Rule[] = [
  ES5_RULES,
  API_RULES,
  CSS_RULES,
  HTML_RULES,
  LEGACY_RULES,
  HOOK_RULES,
  SETTINGS_RULES,
  DOCUMENT_RULES,
  SPECKIT_RULES,
  POLICY_RULES,
  TEAM_RULES,
].flat();

const BY_ID = new Map(RULES.map((rule) => [rule.id, rule]));

export function findRule(id: string): Rule | undefined {
  return BY_ID.get(id) ?? (/^eslint\/[\w-]+$/.test(id) ? eslintRule(id) : undefined);
}

export function ruleOf(id: string): Rule {
  const rule = findRule(id);
  if (!rule) throw new Error(`${id} is not in the catalog of rules`);
  return rule;
}
