import { diffWordsWithSpace } from 'diff';
import colors from 'tinyrainbow';
import { groupBy, padColumns } from '../../src/base/index.ts';
import { count, visible } from '../text/wording.ts';
import { indent, showPath, showPlace } from '../text/display.ts';
import { scoreRow } from '../text/score.ts';
import type { ChangedLines, MutantResult, MutationReport, SurvivorAdvice, MutationScore } from './report.ts';

/** This many survivors outside policies are shown in full. The rest get a line each. */
const shownInFull = 15;

/** Each survivor with its change and its advice, policies first, and then the scores. */
export function formatMutation(report: MutationReport, verbose: boolean): string {
  const survivors = report.mutants.filter(({ status }) => status === 'survived');
  const others = survivors.filter(({ policy }) => !policy);
  const inFull = verbose ? others : others.slice(0, shownInFull);
  const policies = survivors.filter(({ policy }) => policy);
  const unbuilt = report.mutants.filter(({ status }) => status === 'unbuildable');
  return [
    `Sluice made ${count(report.mutants.length, 'mistake')} on purpose, each in a copy of the project.`,
    ...(verbose ? section('Mutants', [listing(report.mutants)]) : []),
    ...section(`${count(policies.length, 'mistake')} in a policy that no test notices`, blocksOf(policies)),
    ...section(
      `${count(others.length, policies.length > 0 ? 'other mistake' : 'mistake')} that no test notices`,
      [...blocksOf(inFull), ...briefly(others.slice(inFull.length))],
    ),
    ...section(
      `${count(unbuilt.length, 'mistake')} that kept the copy from building (left out of the score)`,
      unbuilt.map(unbuiltBlock),
    ),
    ...section('Caught', [scores(report)]),
    verdict(report),
  ].join('\n\n');
}

function section(title: string, blocks: readonly string[]): string[] {
  return blocks.length === 0 ? [] : [colors.bold(title), ...blocks.map((block) => indent(block))];
}

/** Survivors that one test would catch stand together, above that test. */
function blocksOf(survivors: readonly MutantResult[]): string[] {
  const groups = groupBy(survivors, (mutant) => mutant.remedy?.test?.yaml ?? mutant);
  return [...groups.values()].map((group) =>
    [...group.map(survivorBlock), ...suggestion(group[0].remedy, group.length)].join('\n\n'),
  );
}

function survivorBlock({ policy, place, subject, summary, change, remedy }: MutantResult): string {
  const mark = policy ? colors.red('✗') : colors.yellow('✗');
  const heading = `${mark} ${showPlace(place)}  ${colors.bold(visible(`${subject}: ${summary}`))}`;
  return [heading, indent(changeLines(change), '    '), indent(visible(remedy?.advice ?? ''))].join('\n');
}

function unbuiltBlock({ place, subject, summary, buildError }: MutantResult): string {
  const heading = `${colors.dim('-')} ${showPlace(place)}  ${visible(`${subject}: ${summary}`)}`;
  return buildError === undefined ? heading : `${heading}\n${indent(colors.dim(visible(buildError)))}`;
}

function suggestion(remedy: SurvivorAdvice | undefined, catches: number): string[] {
  if (!remedy?.test) return [];
  const { suite, yaml, proven } = remedy.test;
  const what = catches === 1 ? 'it' : catches === 2 ? 'both' : `these ${catches}`;
  const lead = proven
    ? `This test catches ${what}. Check its result, and add it to ${showPath(suite)}:`
    : `To catch ${what}, add this test to ${showPath(suite)}, and do what each TODO says:`;
  const lines = yaml.split('\n').map((line) => colors.cyan(line));
  return [indent(lead), indent(lines.join('\n'), '    ')];
}

/** Shows the change as a diff, with the words that differ in bold. */
function changeLines({ before, after }: ChangedLines): string {
  const parts = diffWordsWithSpace(before, after);
  const side = (sign: string, paint: (text: string) => string, other: 'added' | 'removed') => {
    const words = parts
      .filter((part) => !part[other])
      .map(({ value, added, removed }) =>
        value.replace(/[^\n]+/g, (text) => {
          const safe = visible(text.replaceAll('\t', '  '));
          return added || removed ? colors.bold(paint(safe)) : safe;
        }),
      );
    const lines = words.length === 0 ? [] : words.join('').split('\n');
    return lines.map((line) => `${paint(sign)} ${line}`);
  };
  return [...side('-', colors.red, 'added'), ...side('+', colors.green, 'removed')].join('\n');
}

function briefly(survivors: readonly MutantResult[]): string[] {
  if (survivors.length === 0) return [];
  const rows = survivors.map(({ place, subject, summary }) => [
    `${colors.yellow('✗')} ${showPlace(place)}`,
    visible(`${subject}: ${summary}`),
  ]);
  return [[...padColumns(rows), colors.dim('--verbose shows these in full.')].join('\n')];
}

function listing(mutants: readonly MutantResult[]): string {
  const rows = mutants.map(({ status, place, subject, summary, caughtBy }) => {
    const [mark, fate] = {
      killed: [colors.green('✓'), `caught by ${caughtBy?.title}`],
      timed_out: [colors.green('✓'), `caught, as ${caughtBy?.title} timed out`],
      survived: [colors.red('✗'), 'survived'],
      unbuildable: [colors.dim('-'), 'does not build'],
    }[status];
    return [
      `${mark} ${showPlace(place)}`,
      `${visible(`${subject}: ${summary}`)}  ${colors.dim(visible(fate ?? ''))}`,
    ];
  });
  return padColumns(rows).join('\n');
}

function scores({ policies, total }: MutationReport): string {
  const row = (label: string, { caught, survived, percent }: MutationScore) =>
    caught + survived === 0 ? [] : [scoreRow(label, caught, caught + survived, percent)];
  const hasOthers = total.caught + total.survived > policies.caught + policies.survived;
  return padColumns([...row('policies', policies), ...(hasOthers ? row('all', total) : [])], [1, 3]).join(
    '\n',
  );
}

function verdict({ total: { caught, survived, unbuildable }, policies }: MutationReport): string {
  const paint = policies.survived > 0 ? colors.red : survived > 0 ? colors.yellow : colors.green;
  const rest = unbuildable > 0 ? colors.dim(`, ${unbuildable} did not build`) : '';
  return colors.bold(paint(`${caught} caught, ${survived} survived`)) + rest;
}
