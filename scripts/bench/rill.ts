// A suite of 30 metrics tests on the Rill that SLUICE_RILL names, beside a bare script that asks it the same.
import { ok } from 'node:assert';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runSuite } from '../../harness/run/run-suite.ts';
import { readSuite } from '../../harness/suite/read-suite.ts';
import { median, milliseconds, printRatio } from './measure.ts';
import { metricsSuite } from './suites/generate.ts';
import { besideThis, inTurns, node, scratchFolder, sluiceTest } from './suites/processes.ts';

const title = '30 tests on Rill / a bare script';

async function measure(rill: string): Promise<void> {
  const folder = scratchFolder();
  const [suite, plan, project] = ['suite.yaml', 'plan.json', 'project'].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ];
  writeFileSync(suite, metricsSuite('duckdb', 30));
  sluiceTest([suite, '--update']);

  const { cases } = await readSuite(suite);
  mkdirSync(project);
  writeFileSync(join(project, 'rill.yaml'), '');
  for (const [path, file] of cases[0]?.setup.files ?? [])
    if ('text' in file) writeFileSync(join(project, path), file.text);
  const requests = cases.flatMap(({ steps }) => steps.flatMap(({ request }) => request ?? []));
  writeFileSync(
    plan,
    JSON.stringify({ rill, project, requests }, (_, value: unknown) =>
      typeof value === 'bigint' ? Number(value) : value,
    ),
  );

  const { bare, command } = inTurns(7, {
    bare: () => node([besideThis('bare-rill.mjs'), plan]),
    command: () => sluiceTest([suite, '--target', 'rill', '--rill', rill]),
  });
  printRatio(
    title,
    command.seconds / bare.seconds,
    { atMost: 1.5 },
    `${command.seconds.toFixed(2)} s, ${bare.seconds.toFixed(2)} s`,
  );

  // This leaves out the time that Sluice takes to load, which a run pays once for all its suites.
  const ratios: number[] = [];
  for (let round = 0; round < 7; round++) {
    const own = await milliseconds(async () => ok((await runSuite(suite, { target: 'rill', rill })).ok));
    ratios.push(own / 1000 / node([besideThis('bare-rill.mjs'), plan]).seconds);
  }
  printRatio('the same, once Sluice is loaded / a bare script', median(ratios), { atMost: 1.5 }, 'runSuite');
}

if (process.env.SLUICE_RILL) await measure(process.env.SLUICE_RILL);
else console.log(`${title}: not measured, since SLUICE_RILL does not name a Rill program`);
