import type { CheckReport } from './check.ts';

/** Finds what is wrong with a project from its files alone. It connects to nothing, and does not read `.env`. */
export async function checkProject(folder: string, environments = ['dev', 'prod']): Promise<CheckReport> {
  // A test run has no use for the checks, or for the libraries that they load.
  return (await import('./check.ts')).findProblems(folder, environments);
}
