import { closesBracket, opensBracket } from '../brackets.ts';
import { isKeyword, nameOf, type Token } from '../tokens.ts';

/** Where a token stands: in a list whose items the caller may name, or anywhere else. */
export type ListClause = 'select' | 'group' | 'order' | 'other';

interface Level {
  clause: ListClause | 'filter';
  /** Inside a filter's subquery, a selected name may be the outer row's own column, and so match every row. */
  readonly inFilter: boolean;
}

const words = (list: string): string[] => list.split(' ');
const filterStarts = words('WHERE PREWHERE HAVING QUALIFY ON');
const otherStarts = words(
  'FROM JOIN WITH LIMIT OFFSET FETCH WINDOW UNION INTERSECT EXCEPT USING SETTINGS FORMAT INTO SET VALUES RETURNING',
);
const operators = words('AND OR NOT IS ISNULL NOTNULL IN LIKE ILIKE GLOB SIMILAR BETWEEN OVER AT');
const reserved = new Set([
  ...filterStarts,
  ...operators.filter((word) => word !== 'AT'),
  ...words(
    'ALL ANY ARRAY AS ASC BY CASE CAST COLLATE DESC DISTINCT ELSE END EXCEPT EXISTS FETCH FOR FROM GROUP INTERSECT',
  ),
  ...words('INTERVAL INTO JOIN LIMIT NULL OFFSET ORDER SELECT TABLE THEN TOP UNION USING WHEN WINDOW WITH'),
]);

/** The clause of each token. `tokens` has no spaces or comments. Text before any clause is a row filter. */
export function clausesOf(tokens: readonly Token[]): ListClause[] {
  const outer: Level[] = [];
  let level: Level = { clause: 'filter', inFilter: false };
  return tokens.map((token, at) => {
    if (opensBracket(token)) {
      outer.push(level);
      level = { clause: 'other', inFilter: level.inFilter || level.clause === 'filter' };
    } else if (closesBracket(token)) level = outer.pop() ?? level;
    else level.clause = clauseStartedBy(token, tokens[at - 1]) ?? level.clause;
    return level.clause === 'filter' || (level.clause === 'select' && level.inFilter)
      ? 'other'
      : level.clause;
  });
}

function clauseStartedBy(token: Token, previous: Token | undefined): Level['clause'] | undefined {
  if (token.text === ';') return 'other';
  if (token.kind !== 'word' || previous?.text === '.') return undefined;
  if (isKeyword(token, 'SELECT')) return 'select';
  if (isKeyword(previous, 'AS', 'DISTINCT')) return undefined;
  if (isKeyword(token, 'BY') && isKeyword(previous, 'GROUP', 'ORDER'))
    return isKeyword(previous, 'GROUP') ? 'group' : 'order';
  if (isKeyword(token, ...filterStarts)) return 'filter';
  // Not all of these are reserved: at the start of an item, `format` is a column.
  const startsItem = previous?.text === ',' || isKeyword(previous, 'SELECT', 'BY');
  return isKeyword(token, 'FROM') || (isKeyword(token, ...otherStarts) && !startsItem) ? 'other' : undefined;
}

export function isReserved(name: string): boolean {
  return reserved.has(name.toUpperCase());
}

export function isWholeItem(tokens: readonly Token[], at: number): boolean {
  let start = at;
  while (tokens[start - 1]?.text === '.' && nameOf(tokens[start - 2]) !== undefined) start -= 2;
  const [before, after] = [tokens[start - 1], tokens[at + 1]];
  const opens =
    before?.text === ',' ||
    isKeyword(before, 'SELECT', 'BY') ||
    (isKeyword(before, 'DISTINCT', 'ALL') && isKeyword(tokens[start - 2], 'SELECT'));
  if (!opens || after === undefined) return opens;
  return after.kind === 'symbol'
    ? ',);'.includes(after.text)
    : nameOf(after) !== undefined && !isKeyword(after, ...operators);
}

export function endsOperand(token: Token | undefined): boolean {
  if (token?.kind === 'symbol') return closesBracket(token);
  return token !== undefined && (token.kind !== 'word' || isKeyword(token, 'END') || !isReserved(token.text));
}
