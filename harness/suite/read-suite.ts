import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import {
  checkFileSize,
  decodeFile,
  fileLimits,
  messageOf,
  parseYamlFile,
  SluiceError,
} from '../../src/base/index.ts';
import type { YamlFile } from '../../src/base/index.ts';
import { problemAt } from '../compare/index.ts';
import { maskUnwantedTests } from './read/mask-tests.ts';
import { InvalidSuite } from './problems.ts';
import { readRillFormat } from './read/rill-format.ts';
import { readSluiceFormat } from './read/sluice-format.ts';
import { findUnused } from './read/unused.ts';
import type { Suite } from './suite.ts';

export interface ReadSuiteOptions {
  /** Tests whose title does not match may be left out. A suite read in this way must not be updated. */
  readonly only?: RegExp | undefined;
  /** Milliseconds in place of the suite's own time limits, which also limit the reading of each fixture. */
  readonly timeout?: number | undefined;
  /** This is called with the parsed YAML, even if the suite then proves invalid. */
  readonly onParsed?: ((file: YamlFile) => void) | undefined;
}

/** Reads a suite of either format, with its fixtures. Throws `InvalidSuite`. */
export async function readSuite(
  location: string,
  { only, timeout, onParsed }: ReadSuiteOptions = {},
): Promise<Suite> {
  const path = resolve(location);
  try {
    const bytes = await readBytes(path);
    const { text, encoding } = decodeFile(bytes, path);
    const file = parseYamlFile(text, path, { masked: only && maskUnwantedTests(text, only) });
    onParsed?.(file);
    if (file.data === null) throw problemAt(file, [], 'the suite is empty');
    const format = file.keysAt([]).includes('project_files') ? 'rill' : 'sluice';
    const content = await (format === 'rill' ? readRillFormat(file) : readSluiceFormat(file, timeout));
    if (file.keysAt(['tests']).length === 0) throw problemAt(file, ['tests'], 'the suite has no tests');
    // A test that was left out may be the one that reads a fixture.
    const unused = format === 'sluice' && !only ? await findUnused(file, content) : [];
    const warnings = [...file.warnings, ...content.warnings, ...unused];
    return { ...content, warnings, path, format, file, bytes, encoding };
  } catch (error) {
    throw error instanceof SluiceError && !(error instanceof InvalidSuite)
      ? new InvalidSuite(path, [error])
      : error;
  }
}

async function readBytes(path: string): Promise<Uint8Array> {
  try {
    checkFileSize((await stat(path)).size, fileLimits.sourceBytes, path);
    return await readFile(path);
  } catch (error) {
    if (error instanceof SluiceError) throw error;
    throw new SluiceError('project', `the suite cannot be read: ${messageOf(error)}`);
  }
}
