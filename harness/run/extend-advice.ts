import { basename, dirname, join } from 'node:path';
import type { Suite } from '../suite/suite.ts';
import { shellWord } from '../text/display.ts';
import type { CaseResult } from './results.ts';

/** Where a fixture lacks a column, this names the command that adds it, if that command takes this suite. */
export function withExtendAdvice(result: CaseResult, { path, projectFolder }: Suite): CaseResult {
  const name = /^(.+)\.sluice\.yaml$/.exec(basename(path))?.[1];
  if (name === undefined || projectFolder === undefined || dirname(path) !== join(projectFolder, 'tests'))
    return result;
  const flag = name === basename(projectFolder) ? '' : ` --name ${shellWord(name)}`;
  const remedy = `If the real data has it, \`sluice init --extend${flag}\` adds it.`;
  const steps = result.steps.map((step) => ({
    ...step,
    events: step.events.map((event) =>
      event.type === 'advice' && event.lacksColumn
        ? { ...event, message: `${event.message} ${remedy}` }
        : event,
    ),
  }));
  return { ...result, steps };
}
