// Asks random questions of the built-in target and of the Rill that SLUICE_RILL names.
// See docs/contributing/testing.md.
// Usage: npm run differential -- [--connector druid] [--seed 1] [--rounds 40] [--size 500] [--cache <folder>]
//        npm run differential -- --record
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { builtinTarget } from '../../harness/targets/builtin/target.ts';
import { rillTarget } from '../../harness/targets/rill/target.ts';
import { engineNames, type EngineName } from '../../src/index.ts';
import { engineNames as usualEngines } from './engines.ts';
import { shortfallOf, summarize, type Check } from '../conformance/check.ts';
import { judging, setupOf, type RillAnswer } from './judge.ts';
import { Oracle } from './oracle.ts';
import { randomRound, type Question } from './round.ts';
import { sampleRounds, writeSample, type RecordedRound } from './sample.ts';
import { asSuite, shrink } from './shrink.ts';

const { values: flags } = parseArgs({
  options: {
    connector: { type: 'string' },
    seed: { type: 'string', default: '1' },
    rounds: { type: 'string', default: '40' },
    size: { type: 'string', default: '500' },
    /** How many silent differences of each round are shrunk. */
    shrink: { type: 'string', default: '3' },
    out: { type: 'string', default: 'tmp/differential' },
    cache: { type: 'string' },
    record: { type: 'boolean' },
  },
});
const { seed, rounds, size } = flags.record
  ? sampleRounds
  : { seed: Number(flags.seed), rounds: Number(flags.rounds), size: Number(flags.size) };
const engines =
  flags.record || !flags.connector ? usualEngines : engineNames.filter((name) => name === flags.connector);
if (!process.env.SLUICE_RILL || engines.length === 0 || !(seed >= 0 && rounds > 0 && size > 0)) {
  console.error(
    `SLUICE_RILL must name a Rill program, --connector one of ${engineNames.join(', ')}, and --seed, --rounds and --size a number.`,
  );
  process.exit(2);
}

const options = { rill: process.env.SLUICE_RILL, druid: process.env.SLUICE_DRUID };
const [builtin, rill] = [builtinTarget(options), rillTarget(options)];
const recorded: RecordedRound[] = [];
try {
  for (const engine of engines) {
    const checks: Check[] = [];
    for (let round = seed; round < seed + rounds; round++) {
      checks.push(...(await play(round, engine)));
      console.log(`${engine}, seeds ${seed} to ${round}: ${summarize(checks)}`);
    }
    const shortfall = shortfallOf(checks);
    if (shortfall !== undefined) console.log(`${engine}: ${shortfall}`);
    if (shortfall !== undefined || checks.some(({ problem }) => problem !== undefined)) process.exitCode = 1;
  }
  if (flags.record) writeSample(recorded);
} finally {
  await Promise.all([builtin.close(), rill.close()]);
}

/** Asks one project's questions of both targets, and prints each silent difference. */
async function play(round: number, engine: EngineName): Promise<Check[]> {
  const [project, questions] = randomRound(round, engine, size);
  const oracle = new Oracle(rill, project, questions, flags.cache);
  const setup = await setupOf(project);
  const session = await builtin.open(setup);
  const judge = judging(setup, session);
  const checks: Check[] = [];
  const answers: [Question, RillAnswer][] = [];
  let shrinksLeft = Number(flags.shrink);

  async function report(name: string, question: Question, answer: RillAnswer): Promise<void> {
    const smallest =
      shrinksLeft-- <= 0
        ? question
        : await shrink(question, async (candidate) => {
            const other = await oracle.answer(candidate);
            return (
              'rows' in other === 'rows' in answer &&
              (await judge(name, candidate, other)).problem !== undefined
            );
          });
    const wanted = await oracle.answer(smallest);
    const path = join(flags.out, `${name}.yaml`);
    mkdirSync(flags.out, { recursive: true });
    writeFileSync(path, asSuite(project, smallest, wanted));
    console.log(
      `SILENT ${path}\n${JSON.stringify(smallest)}\n${(await judge(name, smallest, wanted)).problem}\n`,
    );
  }

  try {
    for (const [index, question] of questions.entries()) {
      const answer = await oracle.answer(question);
      const check = await judge(`${engine}-${round}-${index}`, question, answer);
      if (check.problem !== undefined) await report(check.name, question, answer);
      checks.push(check);
      answers.push([question, answer]);
    }
  } finally {
    await Promise.all([oracle.close(), session.close()]);
  }
  const reasons = answers.flatMap(([, answer]) => ('skipped' in answer ? answer.skipped : []));
  for (const reason of new Set(reasons)) console.log(`skipped: ${reason}`);
  if (flags.record) recorded.push({ project, answers });
  return checks;
}
