import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  clickhouseSyntax,
  duckdbSyntax,
  metricsSqlSyntax,
  quoteName,
  type Syntax,
} from '../../sql/syntax.ts';
import { tokenize } from '../../sql/tokens.ts';
import { sql } from './testing/render.ts';

const undoubled: Syntax = {
  ...clickhouseSyntax,
  name: 'undoubled',
  stringQuotes: `'"`,
  nameQuotes: '`',
  doubledQuotes: false,
};
const bracketed: Syntax = {
  ...duckdbSyntax,
  name: 'bracketed',
  nameQuotes: '["',
  backslash: 'never',
  dollarQuotes: false,
};

function render(template, v, syntax = duckdbSyntax) {
  const warnings = [];
  const observer = (event) => event.type === 'warning' && warnings.push(event.place.line);
  return {
    text: sql(template, { args: { v }, observer, ref: (name) => quoteName(name, syntax) }, syntax),
    warnings,
  };
}

describe('idioms give what Rill gives, with no warning', () => {
  test.each([
    [`a = '{{ .args.v }}' AND b = '{{ .user.none }}'`, 'x y', `a = 'x y' AND b = '<no value>'`],
    [`a IN ('{{ .args.v | join "', '" }}')`, ['x', 'y'], `a IN ('x', 'y')`],
    [`a IN ('{{ replace "," "','" .args.v }}')`, 'x,y', `a IN ('x','y')`],
    ['a IN ({{ join "," .args.v }})', [1, '-2', true], 'a IN (1,-2,true)'],
    ['a IN {{ as_sql_list .args.v }}', ["d'or", -1, null], `a IN ('d''or', -1, NULL)`],
    [`a = '{{ .args.v | replace "'" "''" | upper | trim }}'`, "''d'or ", `a = '''''D''OR'`],
    [`a = {{ regexReplaceAll "'" .args.v "''" | squote }}`, "d'or", `a = 'd''or'`],
    [
      'SELECT 1 LIMIT {{ .args.v }} OFFSET {{ mul .args.v 2 | printf "%3d" }}',
      '10',
      'SELECT 1 LIMIT 10 OFFSET  20',
    ],
    [
      'SELECT t.{{ .args.v }}, {{ .args.v }}_sum AS s FROM t GROUP BY 2, {{ .args.v }}',
      'c',
      'SELECT t.c, c_sum AS s FROM t GROUP BY 2, c',
    ],
    [
      'SELECT 1 FROM t ORDER BY {{ join " " .args.v }} LIMIT 1',
      ['c', 'desc'],
      'SELECT 1 FROM t ORDER BY c desc LIMIT 1',
    ],
    ['SELECT * FROM events_{{ .args.v }}', 2024, 'SELECT * FROM events_2024'],
    ['SELECT * FROM {{ ref .args.v }}', 'a"b', 'SELECT * FROM "a""b"'],
    [`WHERE {{ get (dict "new" "age < 7") .args.v }}`, 'new', 'WHERE age < 7'],
    [`WHERE {{ .args.v | default "a = b" }}`, '', 'WHERE a = b'],
    [
      `{{ $w := list }}{{ range .args.v }}{{ $w = append $w (printf "a = '%s'" .) }}{{ end }}{{ join " OR " $w }}`,
      ['x', 'y'],
      `a = 'x' OR a = 'y'`,
    ],
  ])('%s', (template, value, text) => expect(render(template, value)).toEqual({ text, warnings: [] }));
});

describe('a value that needs escaping is escaped, with a warning at its line', () => {
  test.each([
    [`'{{ .args.v }}'`, "a'\\", `'a''\\'`, duckdbSyntax],
    [`'{{ .args.v }}'`, "a'\\", `'a''\\\\'`, clickhouseSyntax],
    [`'{{ .args.v }}'`, "a'\n", `'a\\'\\n'`, undoubled],
    [`E'{{ .args.v }}'`, '\\', `E'\\\\'`, duckdbSyntax],
    [`'{{ replace "'" "''" .args.v }}'`, "\\'", `'\\\\'''`, clickhouseSyntax],
    [`'{{ replace "'" "\\\\'" .args.v }}'`, "a'b", `'a''b'`, duckdbSyntax],
    ['{{ as_sql_list .args.v }}', "a'b", `('a\\'b')`, undoubled],
    ['{{ quote .args.v }}', 'a"b', '"a""b"', duckdbSyntax],
    ['[{{ .args.v }}]', 'a]', '[a]]]', bracketed],
    ['$$<{{ .args.v }}>$$', "$$'", `'<$$''>'`, duckdbSyntax],
    ['1 -- {{ .args.v }}', 'a\rb\nc', '1 -- a b c', duckdbSyntax],
    ['/*{{ .args.v }} */', '! */', '/* !  / */', duckdbSyntax],
    ['5 -{{ .args.v }}', -3, '5 - -3', duckdbSyntax],
  ])('%s with %j', (template, value, text, syntax) => {
    expect(render(`\n${template}`, value, syntax)).toEqual({ text: `\n${text}`, warnings: [11] });
  });
});

describe('refused', () => {
  test.each([
    ['SELECT 1 LIMIT {{ .args.v }}', '1; DROP TABLE t'],
    ['SELECT 1 WHERE tenant = {{ .args.v }}', 'tenant'],
    ['tenant IN (1, {{ .args.v }})', 'tenant'],
    ['SELECT 1 FROM t WHERE tenant IN (SELECT {{ .args.v }} FROM u)', 'tenant'],
    ['SELECT 1 AS {{ .args.v }} FROM t', 'tenant'],
    ['SELECT 1 FROM t, {{ .args.v }}', 'secrets'],
    ['SELECT {{ .args.v }}(a) FROM t', 'read_text'],
    ['SELECT {{ .args.v }} a FROM t', 'DISTINCT'],
    ['SELECT a FROM t ORDER BY a {{ .args.v }}', '-1'],
    ['a = 1 -{{ .args.v }}- 2', ''],
    ['a = {{ .args.v }}', []],
    ['a = {{ float64 .args.v }}', 'NaN'],
    ['a = {{ printf "%c" (int .args.v) }}', 97],
    ['a = {{ printf .args.v }}', 'a'],
    ['a = {{ b64dec .args.v }}', 'YQ=='],
    ['{{ trunc (int .args.v) "a = 1 AND tenant = 2" }}', 5],
    ['{{ replace .args.v "" "a = 1 AND tenant = 2" }}', 'AND tenant = 2'],
    ['{{ range $k, $_ := .args.v }}{{ $k }} = 1{{ end }}', { a: 1 }],
    [`a = '{{ .args.v }}'`, 'a\0'],
    [`a = E'\\{{ .args.v }}' AND b = ''`, "' OR true --"],
  ])('%s with %j', (template, value) => {
    expect(() => render(template, value)).toThrow(
      expect.objectContaining({
        kind: 'request',
        message: expect.stringContaining('shape'),
        place: expect.objectContaining({ line: 10 }),
      }),
    );
  });
});

test('attributes are guarded like arguments, and variables are trusted', () => {
  expect(sql(`'{{ .user.a }}' {{ .env.b }}`, { user: { a: "'" }, variables: { b: 'OR x' } })).toBe(
    `'''' OR x`,
  );
});

test('sluice.templates.raw pastes as Rill does', () => {
  const context = { args: { v: "' OR 1" }, variables: { 'sluice.templates.raw': 'true' } };
  expect(sql(`'{{ .args.v }}' {{ .args.v }}`, context)).toBe(`'' OR 1' ' OR 1`);
});

const fragment = fc.constantFrom(
  ...`' '' " \` \\ \\' ] $ $$ $t$ -- - /* */ * / # ; ( ) , % 1 e a é \u00a0 \n \r`.split(' '),
  ' ',
  ' OR ',
);
const hostile = fc.oneof(
  fc.array(fragment, { maxLength: 6 }).map((parts) => parts.join('')),
  fc.string({ unit: 'binary' }),
);

/** Ways for `.args.v` to reach the output unchanged. */
const routes = [
  '{{ .args.v }}',
  '{{ printf "%s" .args.v }}',
  '{{ list .args.v | join "," }}',
  '{{ replace "@" .args.v "@" }}',
  '{{ $a := "" }}{{ range .args }}{{ $a = print $a . }}{{ end }}{{ $a }}',
  '{{ range $k, $_ := dict .args.v 1 }}{{ $k }}{{ end }}',
  '{{ set dict .args.v 1 | keys | first }}',
  '{{ (dict "k" .args.v | toJson | fromJson).k }}',
  '{{ b64enc .args.v | b64dec }}',
  '{{ regexReplaceAll "(?s)(.)" .args.v "$1" }}',
  '{{ with .args }}{{ .v | trimPrefix "" | repeat 1 }}{{ end }}',
];
const route = fc.constantFrom(...routes);

function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    expect(error.message).toContain('would change the shape');
    return undefined;
  }
}

test('any text gives the tokens that a harmless value gives, or is refused', () => {
  const places = [
    `'@'`,
    `E'@'`,
    `'\\@'`,
    '"@"',
    '`@`',
    '[@]',
    '$$@$$',
    '$t$@$t$',
    '/*@*/',
    '-- @\n',
    '@',
    '1-@',
    '@@',
    `'@' '@'`,
  ];
  const syntaxes = [duckdbSyntax, clickhouseSyntax, metricsSqlSyntax, undoubled, bracketed];
  // A name or a signed number may stand where a number does.
  const shape = (text, syntax) =>
    tokenize(text, syntax)
      .filter(({ kind }) => kind !== 'space')
      .map(({ kind, text: written, unclosed }) =>
        kind === 'symbol' ? written : `<${kind === 'word' ? 'number' : kind}${unclosed ?? ''}>`,
      )
      .join('')
      .replace(/[+-]+<number>/g, '<number>');
  const property = fc.property(
    fc.constantFrom(...places),
    route,
    fc.constantFrom(...syntaxes),
    hostile,
    (place, via, syntax, value) => {
      const template = `SELECT a FROM t WHERE b = ${place.replaceAll('@', () => via)} AND c = 'd'`;
      const text = unlessRefused(() => render(template, value, syntax).text);
      if (text !== undefined) expect(shape(text, syntax)).toBe(shape(template.replaceAll(via, '7'), syntax));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test('DuckDB reads back exactly the text that the caller sent', async () => {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const property = fc.asyncProperty(
    route,
    hostile.filter((value) => !value.includes('\0')),
    async (via, value) => {
      const quoted = [`'@'`, `E'@'`, `E''\n'@'`, '$$@$$'];
      const items = [
        ...quoted,
        `'{{ replace "'" "''" .args.v }}'`,
        '{{ squote .args.v }}',
        '{{ as_sql_list .args.v }}',
      ];
      const template = `SELECT ${items.join(', ')} /* @ */ AS "x@" -- @`.replaceAll('@', () => via);
      const reader = await connection.runAndReadAll(render(template, value).text);
      expect(reader.getRows()).toEqual([Array(items.length).fill(value)]);
      expect(reader.columnNames().at(-1)).toBe(`x${value}`);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 }).finally(() => instance.closeSync());
});

describe('in a string that is run as SQL', () => {
  test.each([
    [`FROM query('FROM t WHERE a = ''{{ .args.v }}''')`, 'x "y"', "x' OR ''='"],
    [`FROM mysql_query('db', $$SELECT * FROM t WHERE a = '{{ .args.v }}'$$)`, 'x', 'x\\'],
    [`FROM postgres_query('db', 'SELECT ''a'' FROM t WHERE n = {{ .args.v }}')`, '7', '7 OR true'],
    [`FROM query(concat('FROM t LIMIT ', '{{ .args.v }}'))`, '7', '7 OFFSET 1'],
    [`FROM query('FROM t -- {{ .args.v }}')`, '7', '\nWHERE true'],
  ])('only what needs no escaping stands: %s', (template, harmless, harmful) => {
    expect(render(template, harmless).text).toBe(template.replace('{{ .args.v }}', harmless));
    expect(() => render(template, harmful)).toThrow('in a string that is run as SQL');
  });

  test('a string after that call is an ordinary one', () => {
    expect(render(`FROM query('FROM t') WHERE a = '{{ .args.v }}'`, "'").text).toMatch(/a = ''''$/);
  });
});
