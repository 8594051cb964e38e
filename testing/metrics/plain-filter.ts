const comparisons = {
  eq: (a, b) => a === b,
  neq: (a, b) => a !== b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
};

/** Whether a row passes a filter. With no NOT among the operators, SQL's unknown is as good as false. */
export function passes(filter, row, runSubquery) {
  if (!filter) return true;
  const { op, exprs } = filter.cond;
  if (op === 'and') return exprs.every((each) => passes(each, row, runSubquery));
  if (op === 'or') return exprs.some((each) => passes(each, row, runSubquery));

  const [{ name }, { val, subquery }] = exprs;
  const given = subquery ? runSubquery(subquery) : name === 'time' ? Date.parse(val) : val;
  const value = row[name];
  if (!Array.isArray(value)) return holds(op, value, given, subquery);
  const positive = { nin: 'in', nilike: 'ilike' }[op];
  const any = value.some((element) => holds(positive ?? op, element, given, subquery));
  return positive ? !any : any;
}

function holds(op, value, given, fromSubquery) {
  if (op === 'in') return given.includes(value) && !(fromSubquery && value === null);
  if (op === 'nin') return !given.includes(value);
  if (op === 'ilike' || op === 'nilike') {
    const pattern = new RegExp(`^${given.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'i');
    return (value !== null && pattern.test(value)) === (op === 'ilike');
  }
  if (given === null) return (value === null) === (op === 'eq');
  return value !== null && comparisons[op](value, given);
}
