// Names the table that a call such as `postgres_scan(…)` reads from another database.
import { stringOf } from '../../connectors/statements.ts';
import { itemsInBrackets } from '../../sql/brackets.ts';
import { nameOf, type Token } from '../../sql/tokens.ts';

/** DuckDB's and ClickHouse's functions, by the word that starts a fixture's name. */
const systems = new Map([
  ['postgres_scan', 'postgres'],
  ['postgres_scan_pushdown', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql_scan', 'mysql'],
  ['mysql', 'mysql'],
  ['sqlite_scan', 'sqlite'],
  ['sqlite', 'sqlite'],
  ['mongodb', 'mongodb'],
  ['remote', 'remote'],
  ['remotesecure', 'remote'],
]);

/**
 * A name such as `postgres.public.orders`, for the call that starts at `at`. It leaves out the address, which
 * may be a secret. Undefined if there is no such call, or its table is not written out.
 */
export function tableOfCall(tokens: readonly Token[], at: number): string | undefined {
  const system = systems.get(nameOf(tokens[at])?.toLowerCase() ?? '');
  if (system === undefined || tokens[at + 1]?.text !== '(') return undefined;
  const items = itemsInBrackets(tokens, at + 1).map(({ start, end }) => tokens.slice(start, end));
  const keyed = (key: string) =>
    written(items.find(([name, sign]) => nameOf(name) === key && sign?.text === '=')?.slice(2));
  const [first, second, third] = items.map(written);

  // ClickHouse also takes the name of a collection of settings, with `table = '…'`.
  const [inCollection, database = first] = [keyed('table'), keyed('database')];
  let parts = [second, third];
  if (inCollection !== undefined) parts = [database, inCollection];
  else if (system === 'sqlite') parts = [first?.replace(/^.*\/|\.[^/]*$/g, ''), second];
  else if (system === 'remote' && second?.includes('.')) parts = [second];
  return parts.every(Boolean) ? [system, ...parts].join('.') : undefined;
}

/** The text of an argument that is a string, or a name with its qualifiers. */
function written(item: readonly Token[] | undefined): string | undefined {
  const pieces = item?.map((token) => (token.text === '.' ? '.' : (stringOf(token) ?? nameOf(token))));
  return pieces?.includes(undefined) ? undefined : pieces?.join('');
}
