// Holds requests to GitHub's own descriptions of its REST and GraphQL interfaces.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { schema } from '@octokit/graphql-schema';
import Ajv from 'ajv';
import { buildClientSchema } from 'graphql';

const description = JSON.parse(
  readFileSync(createRequire(import.meta.url).resolve('@octokit/openapi/generated/api.github.com.json'), 'utf8'),
);
const ajv = new Ajv({ strict: false, validateFormats: false });

let built;
export const graphqlSchema = () => (built ??= buildClientSchema(schema.json, { assumeValid: true }));

/** What is wrong with a request to an operation, if anything. */
export function faultIn(method, template, query, body) {
  const operation = description.paths[template]?.[method.toLowerCase()];
  if (!operation) return `${method} ${template} is not described`;
  const parameters = (operation.parameters ?? []).map((one) =>
    one.$ref ? description.components.parameters[one.$ref.split('/').at(-1)] : one,
  );
  const unknown = [...query.keys()].find((name) => !parameters.some((one) => one.name === name && one.in === 'query'));
  if (unknown) return `${template} takes no ${unknown}`;
  const shape = operation.requestBody?.content['application/json'].schema;
  if (!shape) return undefined;
  const stray = Object.keys(body ?? {}).find((key) => !(key in shape.properties));
  const validate = ajv.compile(shape);
  return stray ? `${template} takes no ${stray}` : validate(body) ? undefined : ajv.errorsText(validate.errors);
}
