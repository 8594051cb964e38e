import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';

/** Writes a report to the file at `path`, or with no path to the standard output. */
export async function writeReport(path: string | undefined, text: string): Promise<void> {
  if (path === undefined) return void process.stdout.write(text);
  try {
    await mkdir(dirname(resolve(path)), { recursive: true });
    await writeFile(path, text);
  } catch (error) {
    throw new Error(`the report cannot be written to ${path}: ${(error as Error).message}`, { cause: error });
  }
}
