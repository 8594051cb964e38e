import { expect, test } from 'vitest';
import { analyseTemplate } from './index.ts';
import { source } from './testing/render.ts';

const analyse = (template) => analyseTemplate(source(template));

test('only text is not templating', () => {
  expect(['', 'a', '{{/* c */}}a', '{{ 1 }}'].map((template) => analyse(template).usesTemplating)).toEqual([
    false,
    false,
    false,
    true,
  ]);
});

test('refs come from the calls that ran', () => {
  const { refs } = analyse(
    '{{ ref "a" }}{{ ref "a" }}{{ dependency "Source" "b" }}{{ if dev }}{{ ref "c" }}{{ end }}',
  );
  expect(refs).toEqual([
    { kind: undefined, name: 'a' },
    { kind: 'model', name: 'b' },
  ]);
});

test('configure takes a key and a value, or YAML', () => {
  const { config } = analyse(
    '{{ configure `output: {order_by: id}` }}{{ configure "output.ttl" 5 }}{{ configure "materialize" true }}',
  );
  expect(config).toEqual({ output: { order_by: 'id', ttl: 5 }, materialize: true });
  expect(() => analyse('{{ configure "[" }}')).toThrow('bad YAML');
});

test('field paths come from top-level actions only', () => {
  const { variables } = analyse(
    '{{ .env.a.b }}{{ print (.vars.c) $.env.d }}{{ if .env.e }}{{ .env.f }}{{ end }}',
  );
  expect(variables).toEqual(['env.a.b', 'vars.c']);
});

test('data is blank, so an unguarded value fails', () => {
  expect(() => analyse('{{ upper .env.x }}')).toThrow('upper: expected a string');
  expect(analyse('{{ upper (env "x") }}').usesTemplating).toBe(true);
});

test('the skeleton shows the tables of every branch', () => {
  const { skeleton } = analyse(
    `SELECT 1 FROM {{ if dev }}{{ ref "a b" }}{{ else }}c{{ end }} WHERE d = '{{ .args.d }}'`,
  );
  expect(skeleton).toBe(`SELECT 1 FROM "a b" FROM c WHERE d = '0'`);
});
