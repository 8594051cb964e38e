import type { ModelTest } from '../model.ts';
import type { YamlSection } from '../files/yaml-section.ts';

export function readDataTests(model: YamlSection): ModelTest[] {
  const names = new Set<string>();
  return model.items('tests').map(([item]) => {
    const test = {
      name: item.text('name') ?? '',
      assert: item.sourceText('assert'),
      sql: item.sourceText('sql'),
      connector: item.text('connector'),
      place: item.place(),
    };
    if (!item.has('name')) item.lacks('a test needs a "name"');
    else if (names.has(test.name)) item.fail(`there is already a test named "${test.name}"`, 'name');
    names.add(test.name);
    if (test.assert && test.sql) item.fail('a test takes "assert" or "sql", not both', 'sql');
    if (!test.assert && !test.sql) item.lacks('a test needs "assert" or "sql"');
    item.close(['description']);
    return test;
  });
}
