import { expect, test } from 'vitest';
import { useCommand } from '../../../testing/command.ts';
import { contentsOf, folderOf } from '../../../testing/folder.ts';

const { sluice } = useCommand();

test('access prints the grid and its warnings from the files alone', async () => {
  const folder = folderOf({
    'rill.yaml': 'mock_users: [{ email: boss@a.example, admin: true }, { email: clerk@a.example }]',
    'sales.yaml': `version: 1
type: metrics_view
table: no_such_table
measures: [{ name: revenue, expression: sum(a) }, { name: spent, expression: sum(b) }]
security:
  access: true
  row_filter: '{{ if .user.admin }} true {{ else }} 1 = 1 {{ end }}'
  exclude: [{ if: "NOT {{ .user.admin }}", names: [spent] }]`,
    'board.yaml': 'type: canvas\nrows:\n  - items: [{ kpi: { metrics_view: sales, measure: spent } }]',
    'costs.yaml': 'type: explore\nmetrics_view: sales\nsecurity: { access: "{{ .user.admin }}" }',
  });
  const before = contentsOf(folder);
  expect(await sluice(['access'], folder)).toMatchObject({
    code: 0,
    stdout: `                     boss@a.example  clerk@a.example
metrics view  sales  ✓ open          ✓ 1 hidden
explore       costs  ✓ open          ✗ denied
canvas        board  ✓ open          ✓ 1 hidden

clerk@a.example
  sales  hides 1 field: spent
`,
    stderr:
      '\nboard.yaml:3: warning: clerk@a.example can open the canvas "board", but not see "spent", which it shows\n',
  });
  expect(contentsOf(folder)).toEqual(before);
});
