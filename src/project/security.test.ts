import { expect, test } from 'vitest';
import { parseRule } from './security.ts';
import { readFiles } from './testing/read-files.ts';

const read = (security) =>
  readFiles({
    'dashboards/v.yaml': `model: m\ndimensions: [{column: email}]\nsecurity: ${security}\nmeasures: [{expression: count(*)}]`,
  });

function brief(rule) {
  const what = rule.type === 'row_filter' ? rule.sql.text : rule.allow ? 'allow' : 'deny';
  return [rule.type, what, rule.fields, rule.condition && `if ${rule.condition.text}`]
    .filter(Boolean)
    .join(' ');
}

test.each([
  ['{}', []],
  ['{access: true}', ['access allow if true']],
  ['{access: false, row_filter: false}', ['access allow if false', 'row_filter false']],
  ['{include: [], exclude: []}', []],
  ['{exclude: [{if: x, names: [EMAIL]}]}', ['field_access allow all', 'field_access deny email if x']],
  [
    `{include: [{if: true, names: '*'}], exclude: [{names: email}]}`,
    ['field_access allow all if true', 'field_access deny email'],
  ],
  [
    '{rules: [{type: access, action: deny, if: x}, {type: field_access, action: allow, all: true}, {type: row_filter, sql: y}]}',
    ['access deny if x', 'field_access allow all', 'row_filter y'],
  ],
])('reads %s', async (security, rules) => {
  expect((await read(security)).view('v').security!.map(brief)).toEqual(rules);
});

test.each([
  ['{acess: true}', 'did you mean "access"?'],
  ['{access: no}', 'write true or false'],
  ['{row_filter: "{{ .user.x"}', 'v.yaml:3: '],
  ['{exclude: [{names: [emial]}]}', 'no dimension or measure "emial"; did you mean "email"?'],
  ['{exclude: [{if: x}]}', 'needs "names"'],
  ['{exclude: [email]}', 'must be a mapping'],
  ['{rules: [{type: access}]}', 'needs "action"'],
  ['{rules: [{type: row_filter, action: deny, sql: x}]}', 'takes no "action"'],
  ['true', 'must be a mapping'],
])('refuses %s', async (security, message) => {
  expect((await read(security)).problems).toEqual([expect.stringContaining(message)]);
});

test("checks the fields that a child's policy names against its parents", async () => {
  const project = await readFiles({
    'dashboards/base.yaml': 'model: m\ntimeseries: t\ndimensions: [{column: email}]',
    'dashboards/middle.yaml': 'parent: base\nsecurity: {exclude: [{names: [EMAIL, t]}]}',
    'dashboards/child.yaml': 'parent: middle\nsecurity: {exclude: [{names: [emial]}]}',
  });
  expect(project.view('middle').security!.map(brief)).toContain('field_access deny email,t');
  expect(project.problems).toEqual([
    expect.stringContaining('child.yaml:2: the view has no dimension or measure "emial"'),
  ]);
});

test('warns of an empty block, and of a condition with bad syntax', async () => {
  expect((await read('')).notes).toEqual([expect.stringContaining('open to everyone')]);
  expect((await read('{access: "{{ .user.admin }"}')).notes).toEqual([
    expect.stringContaining('[policy-trial]'),
  ]);
});

test('a misspelt policy opens nothing, although Rill ignores the key', async () => {
  const project = await readFiles(
    {
      'a.yaml': 'type: api\nsql: SELECT 1\nsecurty: {access: false}',
      'dashboards/v.yaml': 'model: m\nsecurity: {access: true}\nprod: {security: {row_fitler: x}}',
    },
    { environment: 'prod' },
  );
  expect(project.api('a').security).toEqual([]);
  expect(project.problems).toEqual([expect.stringContaining('v.yaml:3: unknown key "row_fitler"')]);
});

test("parses a caller's rule", () => {
  const place = { path: 'suite.yaml', line: 9 };
  expect(brief(parseRule({ type: 'access', action: 'allow', if: true }, place))).toBe('access allow if true');
  expect(() => parseRule({ type: 'acces' }, place)).toThrow('did you mean "access"?');
  expect(() => parseRule('access', place)).toThrow(expect.objectContaining({ place }));
});
