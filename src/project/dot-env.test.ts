import { expect, test } from 'vitest';
import { folderOf } from '../../testing/folder.ts';
import { open, projectFolder } from '../../testing/models/project.ts';
import { parseDotEnv, readDotEnv } from './dot-env.ts';

// Each value is the one that Rill gives.
test.each([
  ['  # a remark\nA=1', { A: '1' }],
  ['A=p#ss\r\nB = two words  # a remark', { A: 'p#ss', B: 'two words' }],
  ['A=a # b # c\nB= #c\nC=', { A: 'a # b', B: '#c', C: '' }],
  ['A=1\nB="x\\ny\\t\\\\z \\$A ${A} $A $a"', { A: '1', B: 'x\nyt\\z $A 1 1 $a' }],
  ['A=1\nB=$A$UNSET\\$A', { A: '1', B: '1$A' }],
  ["export A: 'q ${A}\\n'", { A: 'q ${A}\\n' }],
  ['A="a\\"b\\"" B=2 # c', { A: 'a"b\\', B: '2' }],
  ['connector.s3.region="one\ntwo"', { 'connector.s3.region': 'one\ntwo' }],
])('reads %j', (text, variables) => {
  expect(Object.fromEntries(parseDotEnv(text, '.env'))).toEqual(variables);
});

test.each(['hunter2', 'my-key=hunter2', 'B="hunter2', '=hunter2'])(
  '%s is an error on its line, which is not shown',
  async (line) => {
    const error = await readDotEnv(folderOf({ '.dev.env': `A=1\n\n${line}\nC=3` }), 'dev').catch(
      (error) => error,
    );
    expect(error).toMatchObject({ kind: 'project', place: { path: '.dev.env', line: 3 } });
    expect(error.message).not.toContain('hunter2');
  },
);

test("an environment's files win over the others, and then the later path", async () => {
  const folder = projectFolder({
    'rill.yaml': 'ignore_paths: [/web]',
    '.env': 'A=root\nB=root\nC=root',
    '.prod.env': 'A=prod',
    '.dev.env': 'C=dev',
    'sub/.env': 'A=sub\nB=sub',
    'web/.env': 'not a variable',
  });
  const { values } = await open(folder, { environment: 'prod' });
  expect(await values("SELECT '{{ .env.A }} {{ .env.B }} {{ .env.C }}'")).toEqual(['prod sub root']);
});
