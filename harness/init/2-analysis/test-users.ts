import { allOf, signedIn, templateMentions, templatesOf } from '../../../src/index.ts';
import type { Mention, ProjectDefinition } from '../../../src/index.ts';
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

/**
 * Invents users for the attributes that policies read and no mock user has. `compared` gives the column that
 * each attribute is compared with.
 */
export function inventUsers(
  project: ProjectDefinition,
  compared: ReadonlyMap<string, ValueCondition>,
): TestUser[] {
  const sources = [...allOf(project, 'metrics_view'), ...allOf(project, 'api')].flatMap(templatesOf);
  const mentions = sources.flatMap(templateMentions).filter(({ root }) => root === 'user');
  const names = [...new Set(mentions.map(({ name }) => name))];
  const { mockUsers } = project;
  const isLacking = (name: string) => !builtIn.includes(name) && !mockUsers.some((mock) => name in mock);
  const isGuarded = project.resources.some((each) => 'security' in each && each.security);
  if (mockUsers.length > 0 ? !names.some(isLacking) : !isGuarded && names.length === 0) return [];

  const text = sources.map((source) => source.text).join('\n');
  const valueOf = (name: string) => {
    const own = mentions.filter((each) => each.name === name);
    return attributeValue(name, own, text, compared.get(name)) ?? undefined;
  };
  const values = names.filter((name) => name !== 'admin').map((name) => [name, valueOf(name)] as const);
  const { domain = 'example.com', email, ...rest } = Object.fromEntries(values);
  const address = typeof email === 'string' ? email.replace(/^@/, 'member@') : `member@${String(domain)}`;
  const member = invented('member', {
    email: address,
    ...(address.endsWith(`@${String(domain)}`) || !names.includes('domain') ? {} : { domain }),
    ...rest,
  });
  const needsAdmin = names.includes('admin') && !mockUsers.some((mock) => mock.admin === true);
  // The admin is in no group, so that a test shows what being an admin alone allows.
  const { groups: _, ...shared } = member.declared ?? {};
  const admin = invented('admin', { ...shared, email: 'admin@example.com', admin: true });
  return needsAdmin ? [admin, member] : [member];
}

/** Guesses a value that the policies accept, from a literal in them or from a known row. */
function attributeValue(
  name: string,
  mentions: readonly Mention[],
  text: string,
  test: ValueCondition | undefined,
) {
  const action = `\\{\\{[^{}]*\\.user\\.${escapeRegExp(name)}\\b[^{}]*\\}\\}`;
  const inSql = new RegExp(`${action}'?\\s*(?:==?|IN\\s*\\(|I?LIKE)\\s*'%?([^'%]*)`, 'i').exec(text)?.[1];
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
