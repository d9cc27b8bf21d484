// The least that any checker with a syntax tree must do: read each file and parse it.
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'acorn';
import postcss from 'postcss';

for (const name of readdirSync('legacy', { recursive: true })) {
  if (name.endsWith('.js')) parse(readFileSync(`legacy/${name}`, 'utf8'), { ecmaVersion: 5 });
  if (name.endsWith('.css')) postcss.parse(readFileSync(`legacy/${name}`, 'utf8'));
}
