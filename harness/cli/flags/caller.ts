import { didYouMean, type ProjectDefinition } from '../../../src/index.ts';
import { signedIn } from '../../suite/claims.ts';
import { mapNumbers } from '../../suite/values.ts';
import type { CallerFlags } from './project.ts';

/** What the flags put in `.user`: the user's own attributes, and the others over them. */
export function attributesOf(flags: CallerFlags, project: ProjectDefinition): Record<string, unknown> {
  return { ...(flags.user !== undefined && userOf(flags.user, project)), ...flags.attributes, ...flags.attr };
}

function userOf(email: string, { mockUsers }: ProjectDefinition): Readonly<Record<string, unknown>> {
  const emails = mockUsers.map((user) => (typeof user.email === 'string' ? user.email : ''));
  const mockUser = mockUsers[emails.findIndex((each) => each.toLowerCase() === email.toLowerCase())];
  if (!mockUser && mockUsers.length > 0)
    console.error(`warning: "${email}" is not among the project's mock_users${didYouMean(email, emails)}`);
  return signedIn(mockUser ? mapNumbers(mockUser, [], Number) : { email });
}
