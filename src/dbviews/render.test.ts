import fc from 'fast-check';
import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished, test } from 'vitest';
import { SluiceError, sourceText } from '../base/errors.ts';
import { parseJinja } from '../templates/jinja/index.ts';
import { outsideSyntaxes, sqliteSyntax } from '../sql/outside-syntaxes.ts';
import { spliceSql } from '../sql/splice/index.ts';
import { duckdbSyntax } from '../sql/syntax.ts';
import { significantTokens } from '../sql/tokens.ts';
import { renderDbview } from './render.ts';

const place = { path: 'view.sql', line: 1 };
const macros = new Map([
  ['m.sql', parseJinja(sourceText("{% macro quoted(x) %}'{{ x }}'{% endmacro %}", place))],
]);

/** Undefined for a refusal. */
function sqlFor(text, value, syntax) {
  const view = {
    place,
    template: parseJinja(sourceText(text, place)),
    shared: { macros, projectVariables: {}, errors: {} },
  };
  const question = {
    args: { a: value, list: [value, 'b'], keyed: { [value]: 1 } },
    attributes: { role: value },
    variables: {},
  };
  const context = { ctx: { a: value }, placeholders: {} };
  try {
    return spliceSql(
      renderDbview(view as never, question as never, context, ({ table }) => table).pieces,
      syntax,
    );
  } catch (error) {
    if (error instanceof SluiceError && error.kind === 'request') return undefined;
    throw error;
  }
}

const scraps = [
  "'",
  "''",
  '"',
  '`',
  '\\',
  ']',
  '$$',
  '--',
  '/*',
  '*/',
  '#',
  '\n',
  ';',
  ')',
  ',',
  ' OR ',
  ':p',
  '?',
  '%s',
  '{}',
  '{{ 1 }}',
  'a',
  'ß',
  'é😀',
  '1',
  '-',
];
const hostileText = fc.oneof(
  fc.array(fc.constantFrom(...scraps), { maxLength: 5 }).map((parts) => parts.join('')),
  fc.string(),
);

/** Each gives back the caller's text as it is. */
const verbatim = [
  "'{{ ctx.a }}'",
  "'{{ prms.a }}'",
  "'{{ user.custom_fields.role }}'",
  '{{ quoted(ctx.a) }}',
  `{{ "'" ~ ctx.a ~ "'" }}`,
  `{{ "'%s'" % ctx.a }}`,
  `{{ "'{}'".format(ctx.a) }}`,
  `'{{ ctx.a | replace("'", "''") }}'`,
  "'{{ ctx.a | safe }}'",
  "'{{ ctx.a | list | join }}'",
  "'{{ ctx.a[::-1] | reverse }}'",
  "'{{ prms.keyed | first }}'",
  "'{% for c in ctx.a %}{{ c }}{% endfor %}'",
  "{% set s %}'{{ ctx.a }}'{% endset %}{{ s | trim }}",
  '{{ prms.a.get_selected_id_quoted() }}',
];

const others = [
  "'{{ ctx.a | upper }}'",
  "'{{ ctx.a | title | truncate(4, true, '', 0) }}'",
  "'{{ ctx.a | tojson }}'",
  "'{{ ctx.a.format(1) }}'",
  "'{{ ctx.a.split(',') | join('-') }}'",
  "'{{ 'x-x'.replace('-', ctx.a) }}'",
  "'{{ prms.list }}'",
  "'{{ prms.a.get_entered_text().apply_percent_wrap() }}'",
  "{% filter lower %}'{{ ctx.a }}'{% endfilter %}",
  `x IN ('{{ prms.list | join("', '") }}')`,
  'x IN ({{ prms.list.get_selected_ids_quoted_joined() }})',
  'x IN {{ (ctx.a, "b") }}',
  '"{{ ctx.a }}"',
  '1 /* {{ ctx.a }} */',
  '1 -- {{ ctx.a }}\n',
  '{{ ctx.a }}',
  '1 WHERE x = {{ ctx.a }}',
];

test.each([...new Set([...outsideSyntaxes.values(), duckdbSyntax])])(
  "for any text, $name's tokens are the author's, or it is refused",
  (syntax) => {
    // A name or a number, with its sign, is one operand.
    const shape = (sql) =>
      significantTokens(sql, syntax)
        .filter(({ text }, at, all) => !(/^[+-]$/.test(text) && all[at + 1]?.kind === 'number'))
        .map(({ kind, text, unclosed }) =>
          unclosed ? 'unclosed' : kind === 'symbol' ? text : kind.replace('number', 'word'),
        );
    const law = fc.property(fc.constantFrom(...verbatim, ...others), hostileText, (part, value) => {
      const text = `SELECT ${part} FROM t`;
      const sql = sqlFor(text, value, syntax);
      if (sql !== undefined) expect(shape(sql)).toEqual(shape(sqlFor(text, '1', syntax)));
    });
    fc.assert(law, { seed: 11, numRuns: 700 });
  },
);

test('for any text, SQLite reads back what the caller gave', () => {
  const database = new sqlite.Database();
  onTestFinished(() => database.close());
  const law = fc.property(fc.constantFrom(...verbatim), hostileText, (part, value) => {
    expect(database.all(sqlFor(`SELECT ${part} AS text`, value, sqliteSyntax)!)).toEqual([{ text: value }]);
  });
  fc.assert(law, { seed: 11, numRuns: 1500 });
});

test.each([
  ['get_selected_value() + 1', '41', '42'],
  ['get_selected_upper_value() - prms.a.get_selected_lower_value()', '1.5,4', '2.5'],
  ['get_selected_end_date_quoted()', ['2024-01-01', '2024-02-01'], "'2024-02-01'"],
  ['get_selected_ids_joined()', [1, 2], '1, 2'],
  ['get_selected_list() | length', 'one', '1'],
  ['has_non_empty_selection()', [], 'False'],
  ['get_selected_value()', '1 OR 1', undefined],
  ['get_selected_start_date()', '2024-01-01', undefined],
])('prms.a.%s of %j', (call, value, sql) => {
  expect(sqlFor(`{{ prms.a.${call} }}`, value, sqliteSyntax)).toBe(sql);
});
