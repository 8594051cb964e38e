import { expect, test } from 'vitest';
import { SluiceError } from '../../src/base/index.ts';
import { compare } from '../compare/index.ts';
import { describeFailure } from './describe.ts';
import { comparingTargets } from './disagreement.ts';

/** The reports on a test that expects the error "wanted", where each target gives its own error. */
async function reportsOn(builtin, rill) {
  const place = { path: 'a.yaml', line: 1 };
  const step = { place, keys: [], expectation: { place, error: 'wanted' } };
  const entry = (target, message) => {
    const testCase = { name: 't', place, target, steps: [step] };
    const outcome = { error: new SluiceError('query', message) };
    const steps = [{ step, outcome, verdict: compare(step.expectation, outcome), events: [] }];
    return [testCase, Promise.resolve({ testCase, steps })];
  };
  const results = comparingTargets(new Map([entry(undefined, builtin), entry('rill', rill)]));
  return (await Promise.all(results.values())).map((each) => describeFailure(each, { color: false })).join();
}

test.each([
  ['wanted ours', 'theirs'],
  ['ours', 'wanted theirs'],
  ['ours', 'theirs'],
])('where the targets give "%s" and "%s", each is told once', async (builtin, rill) => {
  const told = (await reportsOn(builtin, rill)).match(/ours|theirs|disagree/g);
  expect(told.sort()).toEqual(['disagree', 'ours', 'theirs']);
});
