import { messageOf, SluiceError } from '../base/errors.ts';

/** The engines give no code or field for a column that is not there, so their words are all there is to go by. */
const missingColumn =
  /(?:Referenced column|column (?:named|with name)|Unknown (?:column|(?:expression (?:or function )?)?identifier)|Missing columns:|(?:Identifier|Column)(?= ["'`])) ["'`]?(?:\w+\.)*([^"'`\s.,!]+(?: [^"'`\n]+(?=["`]))?)/g;

/** The columns that an error says are missing. */
export function missingColumnsOf(error: unknown): string[] {
  if (error instanceof SluiceError && error.missingColumn !== undefined) return [error.missingColumn];
  return Array.from(messageOf(error).matchAll(missingColumn), ([, name = '']) => name);
}
