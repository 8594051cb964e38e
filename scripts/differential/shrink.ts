// Makes a question that differs in silence as small as it can be, and writes it as a suite.
import { stringify } from 'yaml';
import { isRecord } from '../../src/base/index.ts';
import type { RillAnswer } from './judge.ts';
import type { Project, Question } from './round.ts';

/** Takes parts out of the question's properties, one at a time, for as long as it still fails. */
export async function shrink(
  question: Question,
  stillFails: (smaller: Question) => Promise<boolean>,
): Promise<Question> {
  let smallest = question;
  for (let index = 0; ;) {
    const properties = smaller(smallest.properties)[index];
    if (!isRecord(properties)) return smallest;
    const candidate = { ...smallest, properties };
    if (await stillFails(candidate)) smallest = candidate;
    else index++;
  }
}

/** The keys without which a query is still one. */
const optionalKeys = new Set(
  'where having time_range comparison_time_range time_zone spine pivot_on sort desc limit offset use_display_names time_dimension round_to_grain'.split(
    ' ',
  ),
);

/** Each value that is `value` less one part. */
function smaller(value: unknown, key?: string): unknown[] {
  if (typeof value === 'string' && key === 'sql') {
    const lines = value.split('\n');
    return lines.flatMap((line, index) =>
      /^(select|from)/i.test(line) ? [] : lines.toSpliced(index, 1).join('\n'),
    );
  }
  if (Array.isArray(value)) {
    const items: unknown[] = value;
    const shorter = key === 'exprs' ? [] : items.map((_, index) => items.toSpliced(index, 1));
    return [
      ...shorter,
      ...items.flatMap((item, index) => smaller(item).map((each) => items.with(index, each))),
    ];
  }
  if (!isRecord(value)) return [];
  const { cond } = value;
  const parts = isRecord(cond) && (cond['op'] === 'and' || cond['op'] === 'or') ? [cond['exprs']].flat() : [];
  const entries = Object.entries(value);
  const without = (name: string) => Object.fromEntries(entries.filter(([each]) => each !== name));
  return [
    ...parts,
    ...entries.flatMap(([name]) => (optionalKeys.has(name) ? without(name) : [])),
    ...entries.flatMap(([name, member]) => smaller(member, name).map((each) => ({ ...value, [name]: each }))),
  ];
}

/** A suite of one test, which expects Rill's answer. It has only the view that is asked, and that view's models. */
export function asSuite(
  { engine, files, fixtures, variables }: Project,
  question: Question,
  answer: RillAnswer,
): string {
  const namedIn = (text: string) =>
    Object.entries(files).filter(([path]) => text.toLowerCase().includes(path.replace('.yaml', '')));
  const views = namedIn(JSON.stringify(question.properties));
  const result =
    'rows' in answer
      ? {
          cross_check: false,
          rows: answer.rows.map((row) =>
            Object.fromEntries(answer.columns.map((name, index) => [name, row[index]])),
          ),
        }
      : { error_matches: '.' };
  const suite = {
    connectors: [engine],
    variables,
    fixtures,
    files: Object.fromEntries(namedIn(JSON.stringify(views))),
    tests: { "has Rill's outcome": { ...question, result } },
  };
  return stringify(suite, { lineWidth: 0 });
}
