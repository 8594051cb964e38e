import { readDotEnv } from '../../src/index.ts';

/**
 * What `live` connectors may see: each folder's `.env`, and over those the process's environment. A project's
 * own `.env` is never copied, so the one in a copy can only come from the suite.
 */
export async function readSecrets(
  environment: string,
  ...folders: (string | undefined)[]
): Promise<Record<string, string>> {
  const files = await Promise.all(
    folders.filter((folder) => folder !== undefined).map((folder) => readDotEnv(folder, environment)),
  );
  const entries = [...files, process.env].flatMap((variables) => Object.entries(variables));
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}
