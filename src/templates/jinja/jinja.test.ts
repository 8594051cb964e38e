import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SluiceError, sourceText } from '../../base/errors.ts';
import { paste } from '../../sql/splice/index.ts';
import { parseJinja, renderJinja } from './index.ts';
import { filters } from './library/filters.ts';
import { methodsOf } from './library/methods.ts';
import { binaryOperators } from './library/operators.ts';
import { tests } from './library/predicates.ts';
import { fromCaller, fromData } from './values/convert.ts';
import { JinjaDict } from './values/value.ts';

const parse = (text, path = 'view.sql') => parseJinja(sourceText(text, { path, line: 1 }));

function render(text, files = {}, observer?) {
  const variables = {
    n: 7n,
    words: fromData(['b', 'A', 'c', 'a']),
    rows: fromData([
      { k: 'x', v: 2 },
      { k: 'y', v: 1 },
      { k: 'x', v: 5 },
    ]),
    given: fromCaller("it's"),
  };
  const library = new Map(Object.entries(files).map(([path, body]) => [path, parse(body, path)]));
  return paste(renderJinja(parse(text), { variables, library, observer }));
}

function failureOf(text, files = {}) {
  try {
    return `rendered ${render(text, files)}`;
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    return `${error.kind} ${error.place?.path}:${error.place?.line} ${error.message}`;
  }
}

test.each([
  ['7 / 2, 7 // 2, -7 // 2, -7 % 3, 2 ** 70, 4 / 2', '(3.5, 3, -4, 2, 1180591620717411303424, 2.0)'],
  ['1 < n <= 7, 1 == 1.0, "a" in "cat", 3 not in [1], none, 1e-7', '(True, True, True, True, None, 1e-07)'],
  ['"" or 0 or "c"', 'c'],
  ['"a" ~ 1 ~ missing ~ ("b" if false)', 'a1'],
  ['(1, 2, 3)[1:] + (4,) * 2', '(2, 3, 4, 4)'],
  ['"añ😀b"[::-1] ~ "añ😀b" | length ~ words[-1] ~ rows.1.k', 'b😀ña4ay'],
  ['words | sort | unique | join(", ")', 'A, b, c'],
  ['rows | selectattr("v", "gt", 1) | map(attribute="k") | map("upper") | list', "['X', 'X']"],
  ['rows | sum(attribute="v") ~ (rows | max(attribute="v")).k ~ none | select | list', '8x[]'],
  ['missing | default("a") ~ "" | default("b") ~ "" | default("c", true)', 'ac'],
  ['2.5 | round, 3.5 | round, 2.675 | round(2), 2.1 | round(0, "ceil")', '(2.0, 4.0, 2.67, 3.0)'],
  ['"12.9" | int, "x" | int(-1), "1.5" | float, -2 | abs', '(12, -1, 1.5, 2)'],
  ['"%05d|%-3s|%.1f%%" % (42, "a", 9.96)', '00042|a  |10.0%'],
  ['"{0}{x:>4}|{1:,.2f}".format("a", 1234.5, x="b")', 'a   b|1,234.50'],
  ['" a,b ".strip().split(",") ~ "a-b c" | title ~ "aXa".replace("a", "", 1)', "['a', 'b']A-B CXa"],
  ['{"b": [1, none], "a": "<"} | tojson', '{"a": "\\u003c", "b": [1, null]}'],
  ['n is odd, n is not divisibleby 7, missing is defined, given is string', '(True, False, False, True)'],
  ['{"a": 1}.get("b", 2) ~ {"a": 1}.pop("a") ~ dict(c=3).items() | list', "21[('c', 3)]"],
  ['words.constructor ~ words.__proto__ ~ given.length ~ constructor', ''],
])('{{ %s }}', (expression, output) => {
  expect(render(`{{ ${expression} }}`)).toBe(output);
});

test.each([
  ['{% if n < 5 %}a{% elif n < 9 %}b{% else %}c{% endif %}', 'b'],
  [
    '{% for w in words if w != "A" %}{{ loop.index }}{{ w }}{{ "," if not loop.last }}{% endfor %}',
    '1b,2c,3a',
  ],
  ['{% for w in [] %}a{% else %}b{% endfor %}', 'b'],
  ['{% for g in rows | groupby("k") %}{{ g.grouper }}{{ g.list | length }}{% endfor %}', 'x2y1'],
  [
    '{% for i in range(9) %}{% if i == 1 %}{% continue %}{% elif i == 3 %}{% break %}{% endif %}{{ i }}{% endfor %}',
    '02',
  ],
  [
    '{% set a, b = 0, namespace(t=0) %}{% for r in rows %}{% set a = r.v %}{% set b.t = b.t + a %}{% endfor %}{{ a }}{{ b.t }}',
    '08',
  ],
  [
    '{% set a | upper %}x{% endset %}{% filter lower %}B{{ a }}{% endfilter %}{% with c = 1 %}{{ c }}{% endwith %}{{ c }}',
    'bx1',
  ],
  ['{% macro m(a, b=a) %}{{ a }}{{ b }}{{ varargs }}{% endmacro %}{{ m(1) }}{{ m(1, 2, 3) }}', '11()12(3,)'],
  ['{% macro m() %}<{{ caller(1) }}>{% endmacro %}{% call(x) m() %}{{ x }}{{ n }}{% endcall %}', '<17>'],
  [
    '{% set and_ = joiner(" AND ") %}{% do words.pop() %}{% for w in words %}{{ and_() }}{{ w }}{% endfor %}',
    'b AND A AND c',
  ],
  ['a \n {%- if n %} b {% endif -%} \n c {#- gone -#} d{% raw %}{{ e }}{% endraw %}\n', 'a b cd{{ e }}'],
])('%s', (template, output) => {
  expect(render(template)).toBe(output);
});

test('the macros of the library are in scope, and its files can be imported and included', () => {
  const files = {
    'a.sql': 'text{% macro twice(x) %}{{ once(x) * 2 }}{% endmacro %}',
    'b.sql': '{% macro once(x) %}{{ x }}{{ n }}{% endmacro %}',
  };
  const text =
    '{{ twice(1) }} {% import "b.sql" as b %}{{ b.once(2) }} {% from "b.sql" import once as o %}{{ o(3) }} {% include "a.sql" %}';
  expect(render(text, files)).toBe('1717 27 37 text');
});

test('tells which way each branch went', () => {
  const events = [];
  render('{% if n < 5 %}\n{% elif n < 9 %}\n{% elif n %}{% endif %}', {}, (event) => events.push(event));
  expect(events.map(({ place, outcome }) => `${place.line} ${outcome}`)).toEqual(['1 else', '2 then']);
});

test.each([
  ['a\n{{ 1 + }}', 'project view.sql:2 template: expected a value, but found }}'],
  ['\n{% if n %}\n\n', 'project view.sql:2 template: "if" is never closed by "endif"'],
  ['{{ n | uper }}', 'project view.sql:1 template: unknown filter "uper"; did you mean "upper"?'],
  ['\n\n{# a', 'project view.sql:3 template: the comment is never closed'],
  ['\n{{ rows[0].a.b }}', 'request view.sql:2 template: rows.0.a is undefined'],
  ['{% if false %}\n{% elif 1 / 0 %}{% endif %}', 'request view.sql:2 template: division by zero'],
  ['{{ n + "a" }}', 'request view.sql:1 template: cannot add a number and a string; join them with ~'],
  ['{{ broken() }}', 'request m.sql:2 template: nothing is undefined'],
  ['{% include "../secret" %}', 'request view.sql:1 template: there is no file "../secret"'],
])('%j fails at its line', (template, failure) => {
  expect(failureOf(template, { 'm.sql': '{% macro broken() %}\n{{ nothing() }}{% endmacro %}' })).toBe(
    failure,
  );
});

describe('limits', () => {
  const doubled =
    '{% set s = namespace(a=[1]) %}{% for i in range(80) %}{% set s.a = [s.a, s.a] %}{% endfor %}';
  test.each([
    ['endless recursion', '{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}'],
    ['a file that includes itself', '{% include "self.sql" %}'],
    [
      'loops in loops',
      '{% set r = range(20000) %}{% for a in r %}{% for b in r %}{% break %}{% endfor %}{% endfor %}',
    ],
    ['a long output', '{% for i in range(99) %}{{ "x" * 100000 }}{% endfor %}'],
    ['a long range', '{{ range(10 ** 12) }}'],
    ['a long chain', `{{ 1${' + 1'.repeat(20_000)} }}`],
    ['comparing a list that doubles', `${doubled}{{ s.a == s.a }}`],
    ['a list that holds itself, as a key', '{% do words.append(words) %}{{ {words: 1} }}'],
    [
      'long text handled in a loop',
      '{% set t = given * 100000 %}{% for i in range(9999) %}{{ "z" in t }}{% endfor %}',
    ],
  ])('%s', (_, template) => {
    expect(failureOf(template, { 'self.sql': '{% include "self.sql" %}' })).toMatch(
      /^limit \w+.sql:1 template: over the limit/,
    );
  });

  test.each([`{{ ${'('.repeat(9999)} }}`, `{{ ${'not '.repeat(9999)} }}`, '{% if n %}'.repeat(9999)])(
    'deep nesting (%#)',
    (template) => {
      expect(failureOf(template)).toBe('project view.sql:1 template: it is nested too deeply');
    },
  );

  test('many branches and long loops are no trouble', () => {
    expect(render(`{% if false %}${'{% elif false %}'.repeat(9999)}{% else %}a{% endif %}`)).toBe('a');
    const filling =
      '{% set l = [] %}{% for i in range(20000) %}{% do l.append(i) %}{% if l[i] == 0 %}a{% endif %}{% endfor %}';
    expect(render(`${filling}{{ l | sum }}`)).toBe('a199990000');
  });
});

describe('any template gives text, or an error with a place', () => {
  const holds = (template) => {
    expect(failureOf(template)).toMatch(/^(rendered|(project|request|limit) view.sql:\d+ template: )/);
  };

  test('scraps of syntax', () => {
    const scraps = `{{ }} {% %} {# #} - if elif else endif for in endfor set endset macro endmacro call endcall raw endraw with
      endwith filter endfilter break include import from as do is not and ( ) [ ] { } , . : = | ~ * ' " \\ n words upper 1 1.5 1e999 é`;
    const scrap = fc.constantFrom(
      ...scraps.split(/\s+/),
      '\n',
      '{{ n',
      '{% if n %}',
      '{% endif %}',
      '{% for a in words %}',
      '{% endfor %}',
    );
    const template = fc.tuple(
      fc.constantFrom('', '{{', '{%', '{{ n .'),
      fc.array(scrap, { maxLength: 9 }),
      fc.constantFrom('', '}}', '%}'),
    );
    fc.assert(
      fc.property(template, (parts) => holds(parts.flat().join(' '))),
      { seed: 7, numRuns: 3000 },
    );
  });

  test('every filter, test, method and operator, on every kind of value', () => {
    const atom = fc.constantFrom(
      ...'n words rows rows[0] given missing none true 0 (-400) 2.5 1e999 (1e999-1e999) (9**99) range () ""'.split(
        ' ',
      ),
      '"k"',
      '"%s %.400f %(a)s"',
      '"{:,.9e}{x}"',
      '"upper"',
      '"😀"',
    );
    const methods = ['', [], new JinjaDict()].flatMap((subject) => [...methodsOf(subject).keys()]);
    const applied = fc.constantFrom(
      ...[...filters.keys()].map((name) => `|${name}`),
      ...[...tests.keys()].map((name) => ` is ${name}`),
      ...methods.map((name) => `.${name}`),
    );
    const { expression } = fc.letrec<{ expression: string }>((tie) => ({
      expression: fc.oneof(
        { maxDepth: 2 },
        atom,
        fc
          .tuple(tie('expression'), applied, fc.array(atom, { maxLength: 2 }))
          .map(([a, name, rest]) => `((${a})${name}(${rest}))`),
        fc
          .tuple(tie('expression'), fc.constantFrom(...binaryOperators.keys()), atom)
          .map((parts) => `(${parts.join(' ')})`),
        fc
          .tuple(tie('expression'), fc.array(atom, { minLength: 1, maxLength: 3 }))
          .map(([a, bounds]) => `${a}[${bounds.join(':')}]`),
      ),
    }));
    fc.assert(
      fc.property(expression, (text) => holds(`{{ ${text} }}`)),
      { seed: 7, numRuns: 4000 },
    );
  });
});
