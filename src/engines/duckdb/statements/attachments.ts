// What becomes of the statements that lead to an outside database, when fixtures stand in for its tables.
import { posix } from 'node:path';
import { splitStatements, stringOf } from '../../../connectors/statements.ts';
import { duckdbSyntax, quoteName } from '../../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens } from '../../../sql/tokens.ts';
import { preparesForUrls } from '../urls/secrets.ts';

const preparesToConnect =
  /^((FORCE\s+)?INSTALL|LOAD)\s+'?(postgres|mysql|sqlite|iceberg|delta|ducklake|excel|avro|motherduck)|^CREATE\s+(\w+\s+){0,3}SECRET\b/i;

export interface Attachment {
  readonly path: string;
  /** The name by which SQL calls the database. */
  readonly alias: string;
}

export function attachmentIn(statement: string): Attachment | undefined {
  const tokens = significantTokens(statement, duckdbSyntax);
  const at = tokens.findIndex(({ kind }) => kind === 'string');
  const path = stringOf(tokens[at]);
  if (!isKeyword(tokens[0], 'ATTACH') || path === undefined) return undefined;
  const given = isKeyword(tokens[at + 1], 'AS') ? nameOf(tokens[at + 2]) : undefined;
  return { path, alias: given ?? path.replace(/^.*[/:]|\.[^/]*$/g, '') };
}

/** Whether one of the fixtures is named as a table of the attached database. */
export function hasFixtures({ alias }: Attachment, fixtures: readonly string[]): boolean {
  return fixtures.some((name) => name.toLowerCase().split('.').slice(0, -1).includes(alias.toLowerCase()));
}

/** Attaches an empty database under the same name, so that a later `USE` works. */
export function emptyAttachment({ alias }: Attachment): string {
  return `ATTACH IF NOT EXISTS ':memory:' AS ${quoteName(alias, duckdbSyntax)}`;
}

/** A script without the extensions, secrets and databases that only the reads which have fixtures needed. */
export function withoutConnecting(script: string, fixtures: readonly string[]): string {
  const statements = splitStatements(script, duckdbSyntax).map(({ text }) => text);
  const kept = statements.flatMap((text) => {
    const attachment = attachmentIn(text);
    if (attachment) return hasFixtures(attachment, fixtures) ? emptyAttachment(attachment) : text;
    // Another model may be using the empty database at the same time.
    if (
      /^DETACH\b/i.test(text) &&
      hasFixtures({ path: '', alias: nameOf(significantTokens(text, duckdbSyntax).at(-1)) ?? '' }, fixtures)
    )
      return [];
    return preparesForUrls(text) || preparesToConnect.test(text) ? [] : text;
  });
  return kept.join() === statements.join() ? script : kept.join(';\n');
}

/** A connector's script, with an empty database for each that it attaches from anywhere but these files. */
export function withoutOutsideDatabases(script: string, files: readonly string[]): string {
  const statements = splitStatements(script, duckdbSyntax).map(({ text }) => text);
  const kept = statements.map((text) => {
    const attachment = attachmentIn(text);
    return attachment && !files.includes(posix.normalize(attachment.path))
      ? emptyAttachment(attachment)
      : text;
  });
  return kept.join() === statements.join() ? script : kept.join(';\n');
}
