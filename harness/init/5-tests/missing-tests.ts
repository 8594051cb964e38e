// Picks, from the tests that a first suite would have, those that an existing suite lacks.
import { isDeepStrictEqual } from 'node:util';
import { escapeRegExp } from '../../text/display.ts';
import type { ExistingSuite } from '../existing-suite.ts';
import { withDistinctNames } from './generate-tests.ts';
import type { GeneratedTest, TestSection } from './generated-test.ts';

/**
 * A test is missing if the suite has neither its name nor its question. One whose name is taken is still
 * needed if it selects a field that no other test of that view does.
 */
export function missingTests(
  sections: readonly TestSection[],
  { testNames, requests }: ExistingSuite,
): TestSection[] {
  const questions = requests.map(({ properties }) => JSON.stringify(properties).replace(/\\[nt]/g, ' '));
  const mentions = (question: string, name: string) =>
    new RegExp(`(?<!\\w)${escapeRegExp(JSON.stringify(name).slice(1, -1))}(?!\\w)`, 'i').test(question);
  const isAsked = ({ resolver, properties = {}, args = {}, caller }: GeneratedTest) =>
    requests.some(
      (request) =>
        request.resolver === resolver &&
        isDeepStrictEqual(request.properties ?? {}, properties) &&
        isDeepStrictEqual(Object.keys(request.args ?? {}), Object.keys(args)) &&
        (typeof caller !== 'object' || request.claims?.attributes?.email === caller.attributes.email),
    );

  function ifMissing(test: GeneratedTest): GeneratedTest[] {
    const { name, selects } = test;
    const ofView = questions.filter((question) => selects && mentions(question, selects.view));
    const untested = selects?.fields.find((field) => !ofView.some((question) => mentions(question, field)));
    const isTaken = testNames.includes(name);
    if (isAsked(test) || (isTaken && (untested === undefined || test.isSkipped))) return [];
    if (selects) questions.push(JSON.stringify(selects));
    return [isTaken ? { ...test, name: `${name}_with_${untested}` } : test];
  }
  const missing = sections.map(({ title, tests }) => ({ title, tests: tests.flatMap(ifMissing) }));
  return withDistinctNames(
    missing.filter(({ tests }) => tests.length > 0),
    testNames,
  );
}
