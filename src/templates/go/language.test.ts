import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SluiceError } from '../../base/errors.ts';
import { Decimal } from '../../base/values/result.ts';
import { renderTextAsync } from './index.ts';
import { contextWith, source, text } from './testing/render.ts';

const args = { n: 7, big: 4500000, none: null, sizes: ['s', 'm', 'l'], stock: { pear: 2, fig: 1 } };

test.each([
  ['a \n{{- 1 -}}\t b {{-2}} {{- /* gone */}}', 'a1b -2'],
  ['{{ 0x10 }} {{ 010 }} {{ 1_0 }} {{ 2e2 }} {{ `\\n` }} {{ "\\xc3\\xa9" }}', '16 8 10 200 \\n é'],
  ['{{ .args.big }} {{ .args.stock }} {{ .args.sizes }}', '4.5e+06 map[fig:1 pear:2] [s m l]'],
  ['{{ .args.none }} {{ .args.no.such }} {{ .args.__proto__ }}', '<no value> <no value> <no value>'],
  ['{{ range $k, $v := .args.stock }}{{ $k }}={{ $v }};{{ end }}', 'fig=1;pear=2;'],
  [
    '{{ range 9 }}{{ if eq . 1 }}{{ continue }}{{ else if eq . 3 }}{{ break }}{{ end }}{{ . }}{{ end }}',
    '02',
  ],
  ['{{ range .args.none }}x{{ else }}{{ .args.n }}{{ end }}', '7'],
  ['{{ with .args.none }}a{{ else with .args.n }}{{ . }}{{ $.args.n }}{{ end }}', '77'],
  ['{{ $a := 1 }}{{ if true }}{{ $a = 2 }}{{ $a := 3 }}{{ end }}{{ $a }}', '2'],
  [
    '{{ template "d" 2 }}{{ define "d" }}{{ . }}{{ if . }}{{ template "d" sub . 1 }}{{ end }}{{ end }}',
    '210',
  ],
  ['{{ or 0 "x" (fail "no") }}{{ and 1 "" (fail "no") }}', 'x'],
  [
    '{{ eq .args.none .args.absent }} {{ eq 3 1 (add 1 2) }} {{ len "é" }} {{ index "é" 0 }}',
    'true true 2 195',
  ],
])('%s', (template, output) => expect(text(template, { args })).toBe(output));

test.each([
  ['{{ .args.none.x }}', 'cannot read .x of null'],
  ['{{ eq .args.n 7 }}', 'a JSON number is a float64'],
  ['{{ range .args.n }}{{ end }}', 'cannot range over float64'],
  ['{{ if false }}{{ uper "a" }}{{ end }}', 'did you mean "upper"'],
  ['{{ if false }}{{ $a }}{{ end }}', 'undefined variable $a'],
  ['{{ .args.page-size }}', 'with index'],
  ['{{ if .a == 1 }}{{ end }}', 'no infix operators'],
  ['{{ with 1 }}', 'with has no {{ end }}'],
  ['{{ 9223372036854775808 }}', 'overflows'],
  ['{{ trim "a" "b" }}', 'trim: expected 1 argument, got 2'],
])('%s fails', (template, message) => expect(() => text(template, { args })).toThrow(message));

test('an error names its line and column', () => {
  const at = (line, column) =>
    expect.objectContaining({ kind: 'request', place: { path: 'apis/a.yaml', line, column } });
  expect(() => text('a\n  {{ print (upper 1) }}')).toThrow(at(11, 13));
  expect(() => text('a\n\n{{ "open }}')).toThrow(at(12, 4));
});

test('strict mode fails on an absent key, but not through get, index or hasKey', () => {
  const strict = { strict: true, variables: { bucket: 'b' } };
  expect(() => text('{{ .env.buckit | default "x" }}', strict)).toThrow('did you mean "bucket"');
  expect(text('{{ get .env "x" }}|{{ index .env "x" }}|{{ hasKey .env "x" }}', strict)).toBe(
    '|<no value>|false',
  );
});

test('a dotted variable is also nested, unless its prefix is a variable', () => {
  const variables = { 'a.b': '1', 'c.d': '2', c: '3' };
  expect(text('{{ .env }}', { variables })).toBe('map[a:map[b:1] a.b:1 c:3 c.d:2]');
});

test('rows keep their digits, and a template cannot change its context', () => {
  const partition = {
    id: 3000000n,
    price: new Decimal('1.50'),
    exact: new Decimal('0.12345678901234567891'),
  };
  expect(text('{{ set .split "id" 1 }} {{ .partition.id }}', { partition })).toBe(
    'map[exact:0.12345678901234567891 id:1 price:1.5] 3000000',
  );
  expect(partition.id).toBe(3000000n);
});

describe('limits', () => {
  test.each([
    ['steps', '{{ range 100000000 }}{{ end }}'],
    ['nesting', '{{ define "a" }}{{ template "a" }}{{ end }}{{ template "a" }}'],
    ['nesting', `{{ ${'('.repeat(5000)}1${')'.repeat(5000)} }}`],
    ['nesting', '{{ $d := dict }}{{ set $d "self" $d | toJson }}'],
    ['characters', '{{ repeat 9000000000 "ab" }}'],
    ['characters', '{{ $s := "ab" }}{{ range 64 }}{{ $s = print $s $s }}{{ end }}'],
    ['characters', '{{ $s := repeat 100000 "a" }}{{ range 100 }}{{ $s }}{{ end }}'],
    ['items', '{{ until 9000000000 }}'],
    ['items', '{{ $l := list }}{{ range 64 }}{{ $l = list $l $l }}{{ end }}{{ $l }}'],
  ])('%s (%#)', (subject, template) => {
    expect(() => text(template)).toThrow(
      expect.objectContaining({ kind: 'limit', message: expect.stringContaining(subject) }),
    );
  });
});

test('a render tells of each branch that it takes, once', () => {
  const template = '{{ range 4 }}\n{{ if lt . 2 }}a\n{{ else if true }}b{{ end }}{{ end }}';
  const reached = [];
  text(template, { observer: ({ place, outcome }) => reached.push({ place, outcome }) });
  const name = ({ place, outcome }) => `${place.line} ${outcome}`;
  expect(reached.map(name)).toEqual(['10 then', '11 then', '11 else', '12 then']);
});

test("a text's queries run in order, with the caller's values escaped", async () => {
  const asked = [];
  const template = `{{ range rows (printf "city = '%s'" .args.city) }}{{ .n }}{{ one "b" }} {{ end }}`;
  const queries = {
    rows: async (sql) => (asked.push(sql), [{ n: 1n }, { n: 2n }]),
    one: async () => `/${asked.push('one')}`,
  };
  const context = contextWith({ args: { city: "L'Aquila" } });
  expect(await renderTextAsync(source(template), context, queries)).toBe('1/2 2/3 ');
  expect(asked[0]).toBe("city = 'L''Aquila'");

  const denied = new SluiceError('denied', 'action not allowed');
  await expect(
    renderTextAsync(source('{{ one "" }}'), context, { one: () => Promise.reject(denied) }),
  ).rejects.toBe(denied);
});

test('any text renders, or fails with a place inside it', () => {
  const word = fc.constantFrom(
    ...'. .args .args.sizes $ $a := = , | ( ) 1 -1 0x 1e 1.5 "a" " ` \' \\ nil len printf index and'.split(
      ' ',
    ),
    ...'if else end range with break define template block /* */ - {{ }} é \n'.split(' '),
  );
  const action = fc
    .tuple(fc.array(word, { maxLength: 5 }), fc.constantFrom(' ', ''))
    .map(([words, gap]) => `{{${words.join(gap)}}}`);
  const sound = fc.constantFrom('{{ if 1 }}', '{{ range $a := 2 }}', '{{ else }}', '{{ end }}', '{{- $a -}}');
  const templates = fc.array(fc.oneof(action, sound, fc.string({ unit: 'binary', maxLength: 3 })), {
    maxLength: 6,
  });
  const property = fc.property(templates, (parts) => {
    const template = parts.join('');
    try {
      text(template, { args });
    } catch (error) {
      expect(error).toBeInstanceOf(SluiceError);
      expect(error.place.line).toBeLessThan(10 + template.split('\n').length);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
