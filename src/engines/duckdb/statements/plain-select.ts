/**
 * Adds a LIMIT of `maxRows` to a statement that can do nothing but read, and returns undefined for any other.
 * DuckDB answers such a statement in a single call, where preparing and streaming take five, each on another thread.
 * The result may fail to parse, as when a LIMIT is there already.
 */
export function plainSelect(statement: string, maxRows: number): string | undefined {
  // With no semicolon even inside a string, DuckDB cannot find a second statement where our tokenizer saw none.
  if (!/^(SELECT|FROM)\s/i.test(statement) || statement.includes(';')) return undefined;
  const own = Number(/\sLIMIT (\d+)$/i.exec(statement)?.[1] ?? Infinity);
  return own <= maxRows ? statement : `${statement}\nLIMIT ${maxRows}`;
}
