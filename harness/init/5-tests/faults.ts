// Gathers what is wrong with the project itself, for the summary.
import { SluiceError } from '../../../src/base/index.ts';
import type { ScratchSession } from '../scratch-project.ts';
import type { TestSection } from './generated-test.ts';

/** A test also fails on a file that Rill refuses or lets leak, although Sluice has an answer. */
export function notingRefusals(session: ScratchSession, refusals: SluiceError[]): ScratchSession {
  const ask: ScratchSession['ask'] = async (request) => {
    const outcome = await session.ask(request);
    for (const event of outcome.events)
      if (event.type === 'warning' && event.breaksProject)
        refusals.push(new SluiceError('project', event.message, { place: event.place }));
    return outcome;
  };
  return { ...session, ask };
}

/** The errors of the tests that are left red, each once. */
export function faultsIn(sections: readonly TestSection[]): SluiceError[] {
  const tests = sections.flatMap((section) => section.tests).filter(({ isSkipped }) => !isSkipped);
  const failures = tests.flatMap((test) => test.failures ?? []);
  const errors = tests.flatMap(({ error }) => error ?? []);
  // What reads a broken resource repeats its message. The copy that has the line is the one to keep.
  const isVague = ({ place }: SluiceError) => (place?.line ?? 1) === 1;
  const all = [...errors, ...failures].sort((a, b) => Number(isVague(a)) - Number(isVague(b)));
  return all.filter(({ message }, at) => all.findIndex((other) => other.message === message) === at);
}
