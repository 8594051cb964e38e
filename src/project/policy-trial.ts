// Rill tries a policy for a made-up user when it reads the file, and refuses the file if that fails.
import { SluiceError } from '../base/errors.ts';
import { renderText, type TemplateContext } from '../templates/go/index.ts';
import { systemClock } from '../time/clock.ts';
import type { YamlSection } from './files/yaml-section.ts';

export const trialContext: TemplateContext = {
  environment: 'dev',
  variables: {},
  clock: systemClock,
  user: { name: 'dummy', email: 'mock@example.org', domain: 'example.org', groups: ['all'], admin: false },
};

/** The fault of each rendered condition that was tried. A project is read again on every change. */
const faults = new Map<string, string | undefined>([
  ['true', undefined],
  ['false', undefined],
]);

/** Reports what makes Rill refuse the `security` block of a view, an API, an explore or a canvas. */
export async function tryPolicy(resource: YamlSection): Promise<void> {
  const block = resource.mapping('security');
  if (!block) return;
  const entries = ['include', 'exclude'].flatMap((key) => block.items(key).map(([item]) => item));
  const rules = block.items('rules').map(([item]) => item);
  for (const entry of entries) checkEntry(entry);
  renderForTrial(block, 'row_filter');

  const written = [
    [block, 'access'] as const,
    ...[...entries, ...rules].map((item) => [item, 'if'] as const),
  ];
  const conditions = written.flatMap(([section, key]) => {
    const sql = renderForTrial(section, key);
    return sql === undefined ? [] : [{ section, key, sql }];
  });
  await learnFaults(conditions.map(({ sql }) => sql));
  for (const { section, key, sql } of conditions) {
    const fault = faults.get(sql);
    if (fault) section.differs('policy-trial', [key], `the condition becomes \`${sql.trim()}\` (${fault})`);
  }
}

function checkEntry(entry: YamlSection): void {
  if (!entry.sourceText('if')) entry.differs('policy-entry', [], 'this entry has no "if"');
  const names = entry.raw('names');
  const isList = Array.isArray(names) && names.length > 0 && !names.includes('*');
  if (names !== '*' && !isList) entry.differs('policy-entry', ['names'], '"names" is no list of fields');
}

function renderForTrial(section: YamlSection, key: string): string | undefined {
  const source = section.sourceText(key);
  try {
    return source && renderText(source, trialContext);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    section.differs('policy-trial', [key], error.message);
    return undefined;
  }
}

async function learnFaults(conditions: readonly string[]): Promise<void> {
  const untried = [...new Set(conditions)].filter((sql) => !faults.has(sql));
  if (untried.length === 0) return;
  const { conditionFaults } = await import('../engines/duckdb/conditions.ts');
  const found = await conditionFaults(untried);
  for (const [index, sql] of untried.entries()) faults.set(sql, found[index]);
}
