import { bracketGroups, closesBracket, closingBracket, opensBracket } from './brackets.ts';
import type { Syntax } from './syntax.ts';
import { isKeyword, nameOf, significantTokens, type Token } from './tokens.ts';

export interface TableReference {
  readonly name: string;
  /** The database and schema that are written before the name, if any. */
  readonly qualifiers: readonly string[];
  readonly offset: number;
  /** Set if its qualifiers are among the `ownSchemas` of the syntax. */
  readonly isOwn?: true;
  /** Set unless FROM clauses alone lead to it: in a subquery of an expression, a recursive CTE or a call. */
  readonly isIndirect?: true;
}

interface BracketScope {
  /** `start`: a query may begin here. `table`: a table comes next. `with`: among the common table expressions. */
  position: 'start' | 'with' | 'table' | 'other';
  /** Whether a comma leads to another table. */
  inFromList: boolean;
  /** False where FROM only separates arguments, as in `EXTRACT(year FROM day)`. */
  takesFrom: boolean;
  /** False where IN only separates arguments, as in `position(a IN b)`. */
  takesIn: boolean;
  recursive: boolean;
  isIndirect: boolean;
  /** The common table expression being defined; its own body still means the table of that name. */
  defining: string | undefined;
  readonly ctes: string[];
}

const callsWithFrom = ['EXTRACT', 'SUBSTRING', 'SUBSTR', 'TRIM', 'OVERLAY'];
const tableStatements = ['PIVOT', 'UNPIVOT', 'PIVOT_WIDER', 'PIVOT_LONGER', 'SUMMARIZE', 'DESCRIBE', 'TABLE'];
const setOperators = ['UNION', 'EXCEPT', 'INTERSECT'];
const clauses = ['WHERE', 'GROUP', 'HAVING', 'QUALIFY', 'WINDOW', 'ORDER', 'LIMIT', 'OFFSET', 'RETURNING'];
const callsOnNamedTable = /^(dict(Get\w*|Has|IsIn|ionary)|joinGet\w*|query_table)$/i;

/**
 * The tables and dictionaries that a statement or an expression reads, in order. It works from
 * tokens alone, so it needs no engine and accepts any text.
 */
export function tableReferences(sql: string, syntax: Syntax): TableReference[] {
  return new TableScanner(significantTokens(sql, syntax), syntax).run();
}

/** A reference as a project names it: bare in the engine's own schema, else with its qualifiers. */
export function projectName({ name, qualifiers, isOwn }: Omit<TableReference, 'offset'>): string {
  const isLocal = isOwn ?? qualifiers.every((qualifier) => /^(main|memory|default)$/i.test(qualifier));
  return isLocal ? name : [...qualifiers, name].join('.');
}

export function tablesRead(sql: string, syntax: Syntax): string[] {
  return [...new Set(tableReferences(sql, syntax).map(projectName))];
}

class TableScanner {
  readonly #tokens: readonly Token[];
  readonly #syntax: Syntax;
  readonly #found: TableReference[] = [];
  readonly #outer: BracketScope[] = [];
  /** How many open scopes define each name. */
  readonly #ctes = new Map<string, number>();
  readonly #aliases = new Set<string | undefined>();
  #scope = newScope('start');
  #index = 0;

  constructor(tokens: readonly Token[], syntax: Syntax) {
    this.#tokens = tokens;
    this.#syntax = syntax;
  }

  run(): TableReference[] {
    for (; this.#index < this.#tokens.length; this.#index++) {
      if (this.#peek(0)?.kind === 'symbol') this.#symbol();
      else if (this.#scope.position === 'table' && !this.#startsQuery()) this.#table();
      else this.#word();
    }
    return this.#found;
  }

  #symbol(): void {
    const scope = this.#scope;
    const text = this.#peek(0)?.text ?? '';
    if (opensBracket(this.#peek(0))) {
      const inner = newScope(text !== '(' ? 'other' : scope.position === 'table' ? 'table' : 'start');
      inner.takesFrom = scope.position === 'table' || !this.#is(-1, ...callsWithFrom);
      inner.takesIn = !this.#is(-1, 'POSITION');
      const isRecursive = scope.position === 'with' && scope.recursive && this.#bracketHasUnion();
      inner.isIndirect = scope.isIndirect || scope.position === 'other' || isRecursive;
      if (scope.position !== 'with') scope.position = 'other';
      this.#outer.push(scope);
      this.#scope = inner;
    } else if (closesBracket(this.#peek(0))) {
      this.#leave();
    } else if (text === ';') {
      do this.#leave();
      while (this.#outer.length > 0 || this.#scope.ctes.length > 0);
      this.#scope = newScope('start');
    } else if (scope.position !== 'with') {
      scope.position = text === ',' && scope.inFromList ? 'table' : 'other';
    }
  }

  #bracketHasUnion(): boolean {
    const inside = this.#tokens.slice(this.#index, closingBracket(this.#tokens, this.#index));
    return inside.some((token) => isKeyword(token, 'UNION'));
  }

  #leave(): void {
    for (const name of this.#scope.ctes) this.#ctes.set(name, (this.#ctes.get(name) ?? 1) - 1);
    this.#scope = this.#outer.pop() ?? newScope('other');
    // A list of columns is followed by AS or USING; anything else follows the body.
    if (this.#scope.defining !== undefined && !this.#is(1, 'AS', 'USING')) this.#define();
  }

  #define(): void {
    const name = this.#scope.defining ?? '';
    this.#scope.defining = undefined;
    this.#scope.ctes.push(name);
    this.#ctes.set(name, (this.#ctes.get(name) ?? 0) + 1);
  }

  #word(): void {
    const scope = this.#scope;
    const atStart = scope.position !== 'other';
    if (this.#peek(-1)?.text === '.') return;
    if (this.#is(-1, 'AS') && !scope.inFromList) this.#aliases.add(nameOf(this.#peek(0)));
    if (this.#is(0, 'SELECT')) this.#enter('other', { takesFrom: true });
    else if (this.#is(0, 'FROM') && this.#opensFromClause()) this.#enter('table', { inFromList: true });
    else if (this.#is(0, 'WITH') && (atStart || this.#is(-1, 'AS'))) {
      this.#enter('with', { recursive: this.#is(1, 'RECURSIVE') });
    } else if (scope.position === 'with' && this.#namesCte()) {
      scope.defining = this.#fold(nameOf(this.#peek(0)) ?? '');
      if (scope.recursive) this.#define();
    } else if (atStart && this.#isTableStatement())
      this.#enter('table', { isIndirect: scope.isIndirect || this.#is(0, 'DESCRIBE', 'SUMMARIZE') });
    else if (this.#is(0, 'JOIN') && this.#syntax.columnarClauses && this.#is(-1, 'ARRAY'))
      this.#enter('other');
    else if (this.#is(0, 'JOIN') && !this.#is(-1, 'AS')) this.#enter('table', { inFromList: true });
    else if (this.#is(0, ...setOperators)) this.#enter('start');
    else if (this.#endsFromList()) this.#enter('other');
    else if (this.#isInTable()) scope.position = 'table';
    else {
      this.#namedInCall();
      if (scope.position !== 'with' && !this.#is(0, 'ALL', 'DISTINCT', 'BY', 'NAME'))
        scope.position = 'other';
    }
  }

  #enter(position: BracketScope['position'], changes: Partial<BracketScope> = {}): void {
    Object.assign(this.#scope, { position, inFromList: false, defining: undefined }, changes);
  }

  #table(): void {
    const first = this.#peek(0);
    if (this.#is(0, 'LATERAL') || (this.#is(0, 'ONLY') && !this.#syntax.unreservedTableWords)) return;
    if (this.#peek(1)?.text === ':') {
      this.#index++; // DuckDB's `alias: table`
      return;
    }
    this.#scope.position = 'other';
    if (this.#peek(1)?.text === '(') return this.#namedInCall();

    // DuckDB reads a string here as a file, or else as a table.
    const parts = [first?.kind === 'string' ? /^'([^./']+)'$/.exec(first.text)?.[1] : nameOf(first)];
    while (this.#peek(1)?.text === '.' && nameOf(this.#peek(2)) !== undefined) {
      parts.push(nameOf(this.#peek(2)));
      this.#index += 2;
    }
    const name = parts.pop();
    if (name === undefined || this.#peek(1)?.text === '(') return;
    if (parts.length === 0 && this.#ctes.get(this.#fold(name))) return;
    const isOwn = this.#syntax.ownSchemas?.includes(parts.join('.'));
    const reference = {
      name,
      qualifiers: parts.map(String),
      offset: first?.offset ?? 0,
      ...(isOwn && { isOwn }),
    };
    this.#found.push(this.#scope.isIndirect ? { ...reference, isIndirect: true } : reference);
  }

  /** `dictGet('db.name', …)` and its kin name their table in a string. */
  #namedInCall(): void {
    if (this.#syntax.lookupCalls && this.#is(0, 'LOOKUP') && this.#peek(1)?.text === '(')
      return this.#lookup();
    if (this.#peek(1)?.text !== '(' || !callsOnNamedTable.test(this.#peek(0)?.text ?? '')) return;
    const argument = this.#peek(2);
    if (!argument || ![',', ')'].includes(this.#peek(3)?.text ?? '')) return;
    const written = argument.kind === 'string' ? argument.text.slice(1, -1) : nameOf(argument);
    const qualifiers = written?.replaceAll(/["`]/g, '').split('.') ?? [];
    const name = qualifiers.pop();
    if (name) this.#found.push({ name, qualifiers, offset: argument.offset, isIndirect: true });
  }

  /** A lookup's name is the second argument. */
  #lookup(): void {
    const inside = this.#tokens.slice(this.#index + 2, closingBracket(this.#tokens, this.#index + 1));
    const parts = bracketGroups(inside).map(([token]) => token);
    const argument = parts[parts.findIndex((token) => token?.text === ',') + 1];
    if (argument?.kind !== 'string') return;
    const name = argument.text.slice(1, -1).replaceAll("''", "'");
    this.#found.push({ name, qualifiers: [], offset: argument.offset, isIndirect: true });
  }

  #startsQuery(): boolean {
    if (this.#is(0, 'VALUES')) return this.#peek(1)?.text === '(';
    return this.#is(0, 'SELECT', 'FROM', 'WITH') || this.#isTableStatement();
  }

  #isTableStatement(): boolean {
    const reserved = !this.#syntax.unreservedTableWords && this.#peek(1)?.text !== '.';
    return reserved && this.#is(0, ...tableStatements);
  }

  /** ClickHouse's `x IN table`, unless the name is an alias that the query gives to a value. */
  #isInTable(): boolean {
    const name = this.#syntax.columnarClauses && this.#is(0, 'IN') ? nameOf(this.#peek(1)) : undefined;
    return this.#scope.takesIn && name !== undefined && !this.#aliases.has(name);
  }

  #opensFromClause(): boolean {
    const isComparison = this.#is(-1, 'DISTINCT') && this.#is(-2, 'IS', 'NOT');
    const isFill = this.#is(-1, 'FILL') && this.#is(-2, 'WITH');
    const isAlias = this.#is(-1, 'AS') && (this.#is(1, 'FROM') || this.#peek(1)?.text === ',');
    return this.#scope.takesFrom && !isComparison && !isFill && !isAlias;
  }

  #endsFromList(): boolean {
    if (this.#is(-1, 'AS')) return false;
    if (this.#is(0, 'VALUES')) return this.#peek(1)?.text === '(';
    if (this.#is(0, ...clauses)) return true;
    if (!this.#syntax.columnarClauses) return false;
    const bareUsing = this.#is(0, 'USING') && this.#peek(1)?.text !== '(';
    return bareUsing || this.#is(0, 'PREWHERE', 'SETTINGS');
  }

  /** Whether `name [(columns)] AS (` starts here. ClickHouse's `WITH expression AS name` defines no table. */
  #namesCte(): boolean {
    if (!this.#is(-1, 'WITH', 'RECURSIVE') && this.#peek(-1)?.text !== ',') return false;
    if (this.#is(0, 'RECURSIVE') && this.#is(-1, 'WITH')) return false;
    let ahead = 1;
    if (this.#peek(ahead)?.text === '(') {
      do ahead++;
      while (nameOf(this.#peek(ahead)) !== undefined || this.#peek(ahead)?.text === ',');
      ahead++;
    }
    if (this.#is(ahead, 'USING')) return true;
    return (
      this.#is(ahead, 'AS') &&
      (this.#peek(ahead + 1)?.text === '(' || this.#is(ahead + 1, 'NOT', 'MATERIALIZED'))
    );
  }

  #fold(name: string): string {
    return this.#syntax.caseSensitiveNames ? name : name.toLowerCase();
  }

  #peek(ahead: number): Token | undefined {
    return this.#tokens[this.#index + ahead];
  }

  #is(ahead: number, ...keywords: readonly string[]): boolean {
    return isKeyword(this.#peek(ahead), ...keywords);
  }
}

function newScope(position: BracketScope['position']): BracketScope {
  return {
    position,
    inFromList: false,
    takesFrom: true,
    takesIn: true,
    recursive: false,
    isIndirect: false,
    defining: undefined,
    ctes: [],
  };
}
