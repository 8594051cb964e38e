import { expect } from 'vitest';
import { parseYamlFile } from '../../../src/base/index.ts';
import { compare, readExpectation, resultKeys } from '../../compare/index.ts';
import { updateSuite } from '../index.ts';

/** A run of the test at `name`, or at the given keys under `tests`. */
export function run(name, actual, engine = 'duckdb', more = {}) {
  const outcome = actual instanceof Error ? { error: actual } : { answer: actual };
  return { keys: ['tests', name].flat(), engine, outcome, ...more };
}

/** Updates, and checks what holds for every update: what was not refused passes, and a second one changes nothing. */
export function update(text, runs, { format = 'sluice', accept = [], encoding } = {}) {
  const request = { path: 'suite.yaml', format, runs, accept, encoding };
  const first = updateSuite({ ...request, text });
  const file = parseYamlFile(first.text, 'suite.yaml');
  for (const { keys, engine, outcome } of runs) {
    if (
      first.refused.some(
        (refusal) => String(refusal.keys) === String(keys) && refusal.engines.includes(engine),
      )
    )
      continue;
    const expectation = readExpectation(
      file,
      format === 'rill' ? keys : resultKeys(file, keys, engine),
      format,
    );
    expect(compare(expectation, outcome)).toEqual({ ok: true });
  }
  const second = updateSuite({ ...request, text: first.text });
  expect(second.text).toBe(first.text);
  expect(second.written).toEqual([]);
  return first;
}

/** Text whose lines are indented to suit the test that holds it. */
export function yaml([text]) {
  const margin = /\n */.exec(text)[0];
  return text.replaceAll(margin, '\n').slice(1).replace(/ *$/, '');
}
