// Runs the manual's `sh` blocks, on a small project that has the names which they use.
import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { start } from './command.ts';
import { folderOf } from './folder.ts';
import { blocksOf, pages } from './manual.ts';

/** Each `sh` block, with its commands and without their comments. */
export const shellBlocks = pages
  .flatMap((page) => blocksOf(page, 'sh'))
  .map(({ at, code }) => ({ at, commands: code.replace(/ +# .*/g, '').match(/.+/g) ?? [] }));

export const needsRill = (command: string) => /--target \S*rill/.test(command);

const project = {
  'rill.yaml': 'ignore_paths: [/tests]',
  'models/days.yaml': `type: model
incremental: true
partitions: { sql: "SELECT '2024-03-01' AS day" }
sql: SELECT DATE '{{ .partition.day }}' AS day, * FROM (VALUES ('harbour', 3), ('hill', 4)) AS fees(branch, fee)`,
  'metrics/sales.yaml': `version: 1
type: metrics_view
model: days
dimensions: [{ column: branch }]
measures: [{ name: revenue, expression: sum(fee) }]
security: { access: true, row_filter: "branch = '{{ .user.branch }}'" }`,
  'apis/fees.yaml': 'type: api\nmetrics_sql: SELECT branch, revenue FROM sales',
  'tests/sales.sluice.yaml': `project: ..
tests:
  revenue:
    resolver: api
    properties: { api: fees }
    claims: { attributes: { branch: harbour } }
    result: { rows: [{ branch: harbour, revenue: 3 }] }`,
};

/** A new copy of the project, in a folder named `my-project`. */
export function myProject(): string {
  const files = Object.entries(project).map(([path, text]) => [`my-project/${path}`, text]);
  return join(folderOf(Object.fromEntries(files)), 'my-project');
}

/** The environment of a shell that has these programs on its PATH. */
export function withPrograms(programs: Record<string, string>) {
  const bin = folderOf();
  for (const [name, path] of Object.entries(programs)) symlinkSync(path, join(bin, name));
  if (programs.sluice) chmodSync(programs.sluice, 0o755);
  return { PATH: bin + delimiter + process.env.PATH };
}

/** Expects each command to succeed in turn. One that names the project runs beside it, and any other inside it. */
export async function expectToSucceed(commands: string[], folder: string, env: object) {
  for (const command of commands) {
    const cwd = command.includes('my-project') ? dirname(folder) : folder;
    const { code, output } = await start('sh', ['-c', command.replace(/^npx /, '')], cwd, env).ended;
    expect(code, `${command}\n${output}`).toBe(0);
    expect(output, command).not.toMatch(/^0 passed/m);
  }
}
