// The random questions that `npm test` asks, with what Rill answered. `npm run differential -- --record` writes them.
import { readFileSync, writeFileSync } from 'node:fs';
import type { RillAnswer } from './judge.ts';
import type { Project, Question } from './round.ts';

export interface RecordedRound {
  readonly project: Project;
  readonly answers: readonly (readonly [Question, RillAnswer])[];
}

export const sampleRounds = { seed: 1, rounds: 2, size: 90 };

const path = 'testing/rill/sample.json';

export function readSample(): RecordedRound[] {
  return JSON.parse(readFileSync(path, 'utf8')) as RecordedRound[];
}

/** Each question has a line. Of a refusal only the fact is kept, and a long answer is left out with its question. */
export function writeSample(rounds: readonly RecordedRound[]): void {
  const texts = rounds.map(({ project, answers }) => {
    const lines = answers
      .map(([question, answer]) => JSON.stringify([question, 'refused' in answer ? { refused: '' } : answer]))
      .filter((line) => line.length < 2500);
    return `{"project":${JSON.stringify(project)},"answers":[\n${lines.join(',\n')}\n]}`;
  });
  writeFileSync(path, `[\n${texts.join(',\n')}\n]\n`);
}
