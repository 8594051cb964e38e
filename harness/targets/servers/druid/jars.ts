// Druid's own jars, which Maven fetches once into the user's cache.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { SluiceError } from '../../../../src/base/index.ts';
import { ServerProcess } from '../../../process/server-process.ts';

/** The launcher uses Druid's internal classes, so it must be tried again with any other version. */
export const druidVersion = '33.0.0';

const copyDependencies = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';
const progressInterval = 15_000;

const without = (...groups: string[]) =>
  groups
    .map((group) => `<exclusion><groupId>${group}</groupId><artifactId>*</artifactId></exclusion>`)
    .join('');

// Hyperic's jars are not published with the others, and SQL does not use the JavaScript engine. One library asks
// for a range of Guice's versions, and Maven would ask every repository that any pom names for that list.
const pom = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>sluice</groupId><artifactId>druid</artifactId><version>1</version><packaging>pom</packaging>
  <dependencyManagement><dependencies>
    <dependency><groupId>com.google.inject</groupId><artifactId>guice</artifactId><version>5.1.0</version></dependency>
  </dependencies></dependencyManagement>
  <dependencies>
    <dependency>
      <groupId>org.apache.druid</groupId><artifactId>druid-services</artifactId><version>${druidVersion}</version>
      <exclusions>${without('org.hyperic', 'org.graalvm.js')}</exclusions>
    </dependency>
    <dependency>
      <groupId>org.apache.druid.extensions</groupId><artifactId>druid-datasketches</artifactId>
      <version>${druidVersion}</version>
      <exclusions>${without('*')}</exclusions>
    </dependency>
  </dependencies>
</project>`;

/** Gives the folder of the jars. It appears in one rename, so a fetch that is cut short leaves no broken cache. */
export async function druidJars(): Promise<string> {
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sluice');
  const jars = join(cache, `druid-${druidVersion}`);
  if (existsSync(jars)) return jars;

  await mkdir(cache, { recursive: true });
  const work = await mkdtemp(join(cache, 'fetching-'));
  try {
    await fetchInto(work, jars);
    await rename(join(work, 'jars'), jars).catch((error: unknown) => {
      // Another run may have finished first.
      if (!existsSync(jars)) throw error;
    });
    return jars;
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}

async function fetchInto(work: string, destination: string): Promise<void> {
  await writeFile(join(work, 'pom.xml'), pom);
  const flags = ['--batch-mode', '-DincludeScope=runtime', '-DoutputDirectory=jars'];
  const maven = new ServerProcess('mvn', [...flags, copyDependencies], { cwd: work, env: process.env });
  process.stderr.write(`Fetching Druid ${druidVersion} (140 MB) with Maven, once, into ${destination}\n`);
  const progress = setInterval(() => {
    const file = /[^/ ]+\.(jar|pom)\b/.exec(maven.logTail(2).join(' '))?.[0];
    process.stderr.write(`Still fetching Druid${file ? `: ${file}` : ''}\n`);
  }, progressInterval);
  const ending = await maven.ended.finally(() => clearInterval(progress));

  if (maven.isMissing) throw missingProgramError('Maven');
  if (maven.exitCode === 0) return;
  const log = maven.logTail(40);
  const cause = log.find((line) => line.includes('[ERROR]')) ?? log.at(-1) ?? '';
  throw new SluiceError('unavailable', `Druid cannot be fetched: Maven ${ending}\n${cause}`);
}

export function missingProgramError(program: string): SluiceError {
  return new SluiceError(
    'unavailable',
    `Druid cannot start: ${program} is not installed\n` +
      'Install JDK 17 and Maven, as with "apt install openjdk-17-jdk-headless maven", or give --druid <url>.',
  );
}
