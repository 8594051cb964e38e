import { z } from 'zod';
import { didYouMean, validated, valueAt, type YamlFile } from '../../src/base/index.ts';
import { emailOf, parseRule, signedIn, type Claims, type ExtraRule } from '../../src/index.ts';
import { problemAt, type Keys } from '../compare/index.ts';
import type { ProjectDefaults } from './project/project-defaults.ts';
import type { ClaimsData } from './schema.ts';
import { mapNumbers, readCallerData } from './values.ts';

type Attributes = Readonly<Record<string, unknown>>;

export async function readClaims(
  file: YamlFile,
  keys: Keys,
  data: ClaimsData | undefined,
  project: () => Promise<ProjectDefaults>,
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
  project: () => Promise<ProjectDefaults>,
): Promise<Attributes> {
  if (valueAt(file.data, ['users', name]) !== undefined)
    return signedIn(readCallerData(file, ['users', name], 'sluice'));
  const { mockUsers } = await project();
  const mockUser = findMockUser(mockUsers, name);
  if (mockUser) return mockUser;
  const hint =
    didYouMean(name, [...file.keysAt(['users']), ...mockUsers.map(emailOf)]) ||
    `; add it to "users", or to the project's mock_users`;
  throw problemAt(file, keys, `unknown user "${name}"${hint}`);
}

/** The attributes of the project's mock user with this email, in any letter case, once signed in. */
export function findMockUser(mockUsers: readonly Attributes[], email: string): Attributes | undefined {
  const mockUser = mockUsers.find((user) => emailOf(user).toLowerCase() === email.toLowerCase());
  return mockUser && signedIn(mapNumbers(mockUser, [], Number));
}

const filterRule = z.strictObject({ row_filter: z.string().min(1) });
const resource = z.strictObject({ kind: z.string(), name: z.string() });
const transitiveRule = z.strictObject({
  transitive_access: z.union([z.array(resource), resource, z.strictObject({ resource })]),
});

/** Reads the extra security rules in `claims.rules`, or in Rill's `additional_rules`. */
export function readRules(file: YamlFile, keys: Keys): ExtraRule[] {
  return file.keysAt(keys).flatMap((index): ExtraRule | ExtraRule[] => {
    const at = [...keys, Number(index)];
    const names = file.keysAt(at);
    if (names.includes('row_filter'))
      return { type: 'metrics_filter', sql: validated(filterRule, file, at).row_filter };
    if (!names.includes('transitive_access')) return parseRule(valueAt(file.data, at), file.placeOf(at));
    const given = validated(transitiveRule, file, at).transitive_access;
    const targets = 'resource' in given ? [given.resource] : [given].flat();
    return targets.map((target) => ({ type: 'transitive_access', ...target }));
  });
}
