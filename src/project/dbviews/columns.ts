import type { YamlSection } from '../files/yaml-section.ts';

/** `columns` is only documentation, so its keys are checked and its values are not used. */
export function checkColumns(owner: YamlSection): void {
  for (const [column] of owner.items('columns')) {
    for (const key of ['name', 'type', 'description', 'category']) column.text(key);
    for (const key of ['condition', 'depends_on']) column.names(key);
    column.flag('pass_through');
    if (!column.has('name')) column.lacks('a column needs "name"');
    column.close();
  }
}
