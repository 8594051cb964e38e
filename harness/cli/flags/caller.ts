import { didYouMean } from '../../../src/base/index.ts';
import { emailOf, signedIn, type ProjectDefinition } from '../../../src/index.ts';
import { findMockUser } from '../../suite/claims.ts';
import { print } from '../terminal.ts';
import type { CallerFlags } from './project.ts';

/** The caller's `.user`: the attributes of `--user`, overridden by `--attributes` and then `--attr`. */
export function callerAttributes(flags: CallerFlags, project: ProjectDefinition): Record<string, unknown> {
  return { ...(flags.user !== undefined && userOf(flags.user, project)), ...flags.attributes, ...flags.attr };
}

function userOf(email: string, { mockUsers }: ProjectDefinition): Readonly<Record<string, unknown>> {
  const mockUser = findMockUser(mockUsers, email);
  if (!mockUser && mockUsers.length > 0) {
    const hint = didYouMean(email, mockUsers.map(emailOf));
    print(`warning: "${email}" is not among the project's mock_users${hint}`, process.stderr);
  }
  return mockUser ?? signedIn({ email });
}
