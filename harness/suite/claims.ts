import { z } from 'zod';
import {
  didYouMean,
  parseRule,
  validated,
  valueAt,
  type Claims,
  type ExtraRule,
  type YamlFile,
} from '../../src/index.ts';
import type { Keys } from '../compare/index.ts';
import { problemAt } from './problems.ts';
import type { ProjectFacts } from './project/project-facts.ts';
import type { ClaimsData } from './schema.ts';
import { mapNumbers, readCallerData } from './values.ts';

type Attributes = Readonly<Record<string, unknown>>;

export async function readClaims(
  file: YamlFile,
  keys: Keys,
  data: ClaimsData | undefined,
  project: () => Promise<ProjectFacts>,
): Promise<Claims | undefined> {
  if (!data) return undefined;
  const user = data.user === undefined ? {} : await findUser(file, [...keys, 'user'], data.user, project);
  const layers = Array.isArray(data.attributes)
    ? data.attributes.map((_, index) => [...keys, 'attributes', index])
    : [[...keys, 'attributes']];
  return {
    attributes: layers.reduce((all, at) => ({ ...all, ...readCallerData(file, at, 'sluice') }), user),
    rules: readRules(file, [...keys, 'rules']),
    skipChecks: data.skip_checks,
  };
}

async function findUser(
  file: YamlFile,
  keys: Keys,
  name: string,
  project: () => Promise<ProjectFacts>,
): Promise<Attributes> {
  if (valueAt(file.data, ['users', name]) !== undefined)
    return signedIn(readCallerData(file, ['users', name], 'sluice'));
  const { mockUsers } = await project();
  const emails = mockUsers.map(({ email }) => (typeof email === 'string' ? email : ''));
  const mockUser = mockUsers[emails.findIndex((email) => email.toLowerCase() === name.toLowerCase())];
  if (mockUser) return signedIn(mapNumbers(mockUser, [], Number));
  const hint =
    didYouMean(name, [...file.keysAt(['users']), ...emails]) ||
    `; add it to "users", or to the project's mock_users`;
  throw problemAt(file, keys, `unknown user "${name}"${hint}`);
}

/** With the attributes that Rill gives everyone who signs in. */
export function signedIn(attributes: Attributes): Attributes {
  const domain = typeof attributes.email === 'string' ? /@([^@]+)$/.exec(attributes.email)?.[1] : undefined;
  return { ...(domain === undefined ? {} : { domain }), admin: false, groups: [], ...attributes };
}

const filterRule = z.strictObject({ row_filter: z.string().min(1) });
const resource = z.strictObject({ kind: z.string(), name: z.string() });
const transitiveRule = z.strictObject({
  transitive_access: z.union([resource, z.strictObject({ resource })]),
});

/** `claims.rules`, or Rill's `additional_rules`. */
export function readRules(file: YamlFile, keys: Keys): ExtraRule[] {
  return file.keysAt(keys).map((index): ExtraRule => {
    const at = [...keys, Number(index)];
    const names = file.keysAt(at);
    if (names.includes('row_filter'))
      return { type: 'metrics_filter', sql: validated(filterRule, file, at).row_filter };
    if (!names.includes('transitive_access')) return parseRule(valueAt(file.data, at), file.placeOf(at));
    const target = validated(transitiveRule, file, at).transitive_access;
    return { type: 'transitive_access', ...('resource' in target ? target.resource : target) };
  });
}
