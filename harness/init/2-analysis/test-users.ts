import { allOf, guardedKinds, signedIn, templateMentions, templatesOf } from '../../../src/index.ts';
import type { Mention, ProjectDefinition, Resource } from '../../../src/index.ts';
import { escapeRegExp } from '../../text/display.ts';
import { mapNumbers } from '../../suite/values.ts';
import type { ValueCondition } from './conditions.ts';

type Attributes = Readonly<Record<string, unknown>>;

/** A caller in the generated tests: one of the project's mock users, or one that `init` invents. */
export interface TestUser {
  readonly id: string;
  readonly label: string;
  readonly attributes: Attributes;
  /** The attributes to write under the suite's `users`. Undefined for a mock user. */
  readonly declared?: Attributes | undefined;
}

const builtIn = ['email', 'domain', 'name', 'admin', 'groups'];

function invented(id: string, declared: Attributes): TestUser {
  return { id, label: id, declared, attributes: signedIn(declared) };
}

/** Invents a user who has each attribute that the others have, at a value that grants nothing. */
export function strangerTo(users: readonly TestUser[]): TestUser {
  const blank = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.slice(0, 1).map(blank);
    if (typeof value === 'boolean') return false;
    return typeof value === 'number' ? -1 : 'none';
  };
  const custom = users
    .flatMap(({ attributes }) => Object.entries(attributes))
    .filter(([name]) => !builtIn.includes(name));
  const attributes = Object.fromEntries(custom.map(([name, value]) => [name, blank(value)]));
  return invented('stranger', { email: 'stranger@elsewhere.example', ...attributes });
}

export function mockUsersOf({ mockUsers }: ProjectDefinition): TestUser[] {
  const emails = mockUsers.map(({ email }) => (typeof email === 'string' ? email.toLowerCase() : ''));
  return mockUsers.map((mock, at) => {
    const [attributes, email = ''] = [mapNumbers(mock, [], Number), emails[at]];
    // A suite names a mock user by email, so one whose email is missing or repeated must be declared again.
    if (email === '' || emails.indexOf(email) < at) return invented(`mock_user_${at + 1}`, attributes);
    const [name = ''] = email.split('@');
    const isShared = emails.filter((each) => each.startsWith(`${name}@`)).length > 1;
    return {
      id: String(mock.email),
      label: isShared ? email.replace(/\.[^.@]*$/, '') : name,
      attributes: signedIn(attributes),
    };
  });
}

/** Users beyond the admin and the member, each for one more value that a policy names. */
const maxExtraUsers = 4;

/**
 * Invents users for what the policies read and no mock user has: an attribute, a value that they name, or
 * being an admin. `compared` gives the column that each attribute is compared with.
 */
export function inventUsers(
  project: ProjectDefinition,
  compared: ReadonlyMap<string, ValueCondition>,
): TestUser[] {
  const sources = guardedKinds.flatMap((kind): Resource[] => allOf(project, kind)).flatMap(templatesOf);
  const mentions = sources.flatMap(templateMentions).filter(({ root }) => root === 'user');
  const names = [...new Set(mentions.map(({ name }) => name))];
  const mocks = mockUsersOf(project);
  const isGuarded = project.resources.some((each) => 'security' in each && each.security);
  if (!isGuarded && names.length === 0) return [];

  const text = sources.map((source) => source.text).join('\n');
  const mentionsOf = (name: string) => mentions.filter((each) => each.name === name);
  const attributes = names.filter((name) => name !== 'admin');
  const usual = Object.fromEntries(
    attributes.map((name) => [
      name,
      attributeValue(name, mentionsOf(name), text, compared.get(name)) ?? undefined,
    ]),
  );
  const userWith = (id: string, { domain = 'example.com', email, ...rest }: Attributes) => {
    const address = typeof email === 'string' ? email.replace(/^@/, `${id}@`) : `${id}@${String(domain)}`;
    const isImplied = address.endsWith(`@${String(domain)}`) || !names.includes('domain');
    return invented(id, { email: address, ...(isImplied ? {} : { domain }), ...rest });
  };
  const member = userWith('member', usual);
  const isLacking = (name: string) =>
    !builtIn.includes(name) && !mocks.some((mock) => name in mock.attributes);
  const users = mocks.length === 0 || names.some(isLacking) ? [member] : [];

  for (const name of attributes) {
    const inSql = [equalTo, otherThan].flatMap((operators) => literalsInSql(name, text, operators));
    const named = [...inSql, ...mentionsOf(name).flatMap(({ literals }) => literals)];
    for (const value of named.filter((each) => typeof each === 'string' && each !== '')) {
      const holds = (user: TestUser) =>
        [user.attributes[name]].flat().some((each) => String(each).endsWith(String(value)));
      if ([...mocks, ...users].some(holds) || users.length > maxExtraUsers) continue;
      const id = users.length === 0 ? 'member' : `member_${users.length + 1}`;
      users.push(userWith(id, { ...usual, [name]: Array.isArray(usual[name]) ? [value] : value }));
    }
  }
  const needsAdmin = names.includes('admin') && !mocks.some((mock) => mock.attributes.admin === true);
  // The admin is in no group, so that a test shows what being an admin alone allows.
  const { groups: _, ...shared } = member.declared ?? {};
  return needsAdmin
    ? [invented('admin', { ...shared, email: 'admin@example.com', admin: true }), ...users]
    : users;
}

/** An invented user keeps the attributes that the suite already gives a user of that name. */
export function asDeclaredIn(
  declared: ReadonlyMap<string, Attributes> | undefined,
  user: TestUser,
): TestUser {
  const attributes = user.declared && declared?.get(user.id);
  return attributes ? invented(user.id, attributes) : user;
}

function actionReading(attribute: string): string {
  return `\\{\\{[^{}]*\\.user\\.${escapeRegExp(attribute)}\\b[^{}]*\\}\\}`;
}

const equalTo = '==?|I?LIKE|IN';
const otherThan = '!=|<>|NOT\\s+(?:I?LIKE|IN)';

/** The texts that SQL compares an attribute with, as in `'{{ .user.role }}' IN ('owner', 'analyst')`. */
function literalsInSql(attribute: string, text: string, operators: string): string[] {
  const comparison = new RegExp(
    `${actionReading(attribute)}'?\\s*(?:${operators})\\s*(?:('[^']*')|\\(([^()]*)\\))`,
    'gi',
  );
  return [...text.matchAll(comparison)]
    .flatMap(([, one, list]) => [...(one ?? list ?? '').matchAll(/'%?([^'%]*)[^']*'/g)])
    .map(([, literal = '']) => literal)
    .filter((literal) => !literal.includes('{{'));
}

/** Guesses a value that the policies accept, from a literal in them or from a known row. */
function attributeValue(
  name: string,
  mentions: readonly Mention[],
  text: string,
  test: ValueCondition | undefined,
) {
  const action = actionReading(name);
  const [inSql] = literalsInSql(name, text, equalTo);
  const { knownRows } = test?.field.table ?? {};
  const held =
    knownRows?.rows[0]?.[knownRows.columns.findIndex((column) => column.name === test?.field.name)];
  const found =
    inSql ??
    (typeof held === 'string' || typeof held === 'number'
      ? held
      : mentions.flatMap(({ literals }) => literals)[0]);
  if (name === 'email' || name === 'domain') return found;
  const isList = name === 'groups' || mentions.some((mention) => mention.isList);
  const isQuoted = isList || new RegExp(`'%?${action}|\\.user\\.${escapeRegExp(name)}[^{}]*quote`).test(text);
  const word = `${name.replace(isList ? /(_?id)?s$/i : /_?id$/i, '') || 'user'}_1`;
  const value = found ?? (isQuoted ? word : test ? 1 : true);
  return isList ? [value] : value;
}
