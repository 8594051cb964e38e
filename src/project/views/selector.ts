import { isRecord } from '../../base/values/result.ts';
import type { FieldSelector } from '../resource.ts';
import { checkRegex } from '../files/patterns.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { FieldNames } from './field-names.ts';

/** An absent selector takes all fields. Names are checked where the fields are `known`. */
export function readSelector(
  section: YamlSection,
  key: string,
  known: FieldNames | undefined,
): FieldSelector {
  if (!isRecord(section.raw(key))) {
    const names = section.names(key);
    if (section.setting(key) === '') section.differs('wrong-type', [key], `"${key}" must not be empty text`);
    if (!names || names.includes('*')) return { kind: 'all' };
    return {
      kind: 'names',
      names: names.map((name, index) => known?.checkExactly(name, section.place(key, index)) ?? name),
    };
  }

  const block = section.at(key).ignoringUnknownKeys();
  const pattern = block.parsed('regex', checkRegex);
  const expression = block.text('expr');
  if (/^\s*(\w+\s*->|lambda\s)/i.test(expression ?? '')) block.differs('selector-lambda', ['expr']);
  const excluded = block.has('exclude') ? readSelector(block, 'exclude', known) : undefined;
  if (['regex', 'expr', 'exclude'].filter((form) => block.has(form)).length !== 1) {
    block.lacks(`"${key}" takes exactly one of regex, expr and exclude`);
  }
  block.close();
  if (pattern !== undefined) return { kind: 'regex', pattern };
  if (expression !== undefined) return { kind: 'expr', expression };
  return excluded ? { kind: 'exclude', selector: excluded } : { kind: 'all' };
}

/** The names that a selector spells out, be it to take them or to leave them out. */
export function namesIn(selector: FieldSelector): readonly string[] {
  if (selector.kind === 'exclude') return namesIn(selector.selector);
  return selector.kind === 'names' ? selector.names : [];
}
