const comparisons = {
  eq: (a, b) => a === b,
  neq: (a, b) => a !== b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
};

/**
 * Whether a row passes a filter. With no NOT among the operators, SQL's unknown is as good as false.
 * `subqueries` has the `engine`, and gives a subquery's values with `run`.
 */
export function passes(filter, row, subqueries) {
  if (!filter) return true;
  const { op, exprs } = filter.cond;
  if (op === 'and') return exprs.every((each) => passes(each, row, subqueries));
  if (op === 'or') return exprs.some((each) => passes(each, row, subqueries));

  const [{ name }, { val, subquery }] = exprs;
  const test = (operator, value) =>
    subquery
      ? isAmong(operator, value, subqueries.run(subquery), subqueries.engine)
      : holds(operator, value, name === 'time' ? Date.parse(val) : val);
  const value = row[name];
  if (!Array.isArray(value)) return test(op, value);
  const positive = { neq: 'eq', nin: 'in', nilike: 'ilike' }[op];
  const any = value.some((element) => test(positive ?? op, element));
  return positive ? !any : any;
}

/** ClickHouse passes over a subquery's NULLs. In DuckDB one of them makes every NOT IN unknown. */
function isAmong(op, value, values, engine) {
  if (op === 'in') return value !== null && values.includes(value);
  if (engine === 'clickhouse') return value !== null && !values.includes(value);
  return values.length === 0 || (value !== null && !values.includes(value) && !values.includes(null));
}

function holds(op, value, given) {
  if (op === 'in' || op === 'nin') return given.includes(value) === (op === 'in');
  if (op === 'ilike' || op === 'nilike') {
    const pattern = new RegExp(`^${given.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'i');
    return (value !== null && pattern.test(value)) === (op === 'ilike');
  }
  if (given === null) return (value === null) === (op === 'eq');
  return value !== null && comparisons[op](value, given);
}
