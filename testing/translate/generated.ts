// Well-typed queries that nobody would think to write.
import fc from 'fast-check';

/** Templates by the type that they give. N is a number, I an integer, T text, D a date and B a condition. */
type Forms = Record<string, string>;

const leaves: Forms = {
  I: 'id; quantity; customer_id; 0; 2; 7; 100; (-3)',
  N: 'amount; amount; discount; quantity; 3; 0.5; 1.25; 100.0',
  T: "status; note; note; 'Gift'; 'a'; ''; 'shipped '; :status",
  D: 'placed; placed; date(shipped)',
  B: 'paid; (amount > 20)',
};

const shared: Forms = {
  I: '(<I> + <I>); (<I> * <I>); (<I> % nullif(<I>, 0)); abs(<I>); length(<T>); coalesce(<I>, <I>)',
  N:
    '<I>; (<N> + <N>); (<N> - <N>); (<N> * <N>); (<N> / nullif(<N>, 0)); (<N> / 3); (<I> / 7); (- <N>); abs(<N>); ' +
    'round(<N>); round(<N>, 1); round(<N>, 2); floor(<N>); ceil(<N>); sign(<N>); coalesce(<N>, <N>); ' +
    'nullif(<N>, <N>); CASE WHEN <B> THEN <N> ELSE <N> END',
  T:
    'upper(<T>); lower(<T>); trim(<T>); substr(<T>, <I>); substr(<T>, <I>, <I>); replace(<T>, <T>, <T>); ' +
    'concat(<T>, <T>); concat(<T>, <N>); concat(<D>, <I>); coalesce(<T>, <T>); nullif(<T>, <T>); CASE WHEN <B> THEN <T> END',
  D: 'coalesce(<D>, <D>)',
  B:
    "(<N> < <N>); (<N> = <N>); (<T> = <T>); (<T> < <T>); (<D> <= <D>); (<D> > '2024-01-31'); (<T> LIKE '%i_t%'); " +
    '(<T> LIKE <T>); (<B> AND <B>); (<B> OR <B>); (NOT <B>); (<N> IS NULL); (<N> IN (<N>, <N>)); (<I> BETWEEN <N> AND <N>)',
};

const own: Record<string, Forms> = {
  postgres: {
    I: 'CAST(<N> AS int); (<D> - <D>); strpos(<T>, <T>); (<I> / nullif(<I>, 0))',
    N:
      'CAST(<N> AS numeric); CAST(<N> AS numeric(12, 1)); CAST(<N> AS float8); trunc(<N>, 1); greatest(<N>, <N>); ' +
      'extract(week FROM <D>); extract(day FROM age(<D>, <D>)); extract(month FROM age(shipped, <D>)); ' +
      'extract(epoch FROM shipped - <D>); round(sqrt(abs(<N>))::numeric, 3)',
    T:
      "(<T> || <N>); left(<T>, <I>); right(<T>, <I>); lpad(<T>, <I>, <T>); split_part(<T>, ' ', <I>); initcap(<T>); " +
      "reverse(<T>); to_char(<N>, 'FM9,990.00'); to_char(<N>, '9999.9'); to_char(<D>, 'IW WW Dy DDD'); concat_ws(<T>, <T>, <I>)",
    D: "(<D> + <I>); (<D> - <I> * interval '1 month')::date; date_trunc('week', <D>)::date; least(<D>, <D>)",
    B: "(<T> ILIKE <T>); (<T> ~* '^g.*(p|d)$'); (<T> IS DISTINCT FROM <T>)",
  },
  mysql: {
    I:
      'CAST(<N> AS SIGNED); datediff(<D>, <D>); locate(<T>, <T>); (<N> DIV <N>); week(<D>, 1); (yearweek(<D>) % 99); ' +
      'timestampdiff(MONTH, <D>, shipped); field(<T>, <T>, <T>); (<B> + 0)',
    N: 'CAST(<N> AS DECIMAL(12, 1)); truncate(<N>, 1); greatest(<N>, <N>); (<N> / <N>); (<N> % <N>); if(<B>, <N>, <I>)',
    T:
      "left(<T>, <I>); lpad(<T>, <I>, <T>); substring_index(<T>, ' ', <I>); format(<N>, 2); reverse(<T>); " +
      "date_format(<D>, '%v %U %a %j'); concat_ws(<T>, <T>, <I>); ifnull(<N>, <T>)",
    D: '(<D> + INTERVAL <I> DAY); date_sub(<D>, INTERVAL <I> % 99 MONTH); last_day(<D>)',
    B: "(<T> <=> <T>); (<T> REGEXP '^g.*(p|d)$')",
  },
  sqlite: {
    I: "CAST(<N> AS INTEGER); CAST(<T> AS INTEGER); instr(<T>, <T>); (<I> / <I>); (<B> + 0); (strftime('%W', <D>) + 0)",
    N: 'CAST(<N> AS REAL); max(<N>, <N>); (<N> / <N>); iif(<B>, <N>, <I>); (julianday(shipped) - julianday(<D>))',
    T: "(<T> || <N>); printf('%.2f', <N>); printf('%5d|%s', <N>, <T>); trim(<T>, <T>); datetime(<D>, '+36 hours')",
    D: "date(<D>, '-1 month'); date(<D>, 'weekday 1'); date(<D>, <I> || ' days'); min(<D>, <D>)",
    B: '(<T> IS <T>)',
  },
};

// Floats are rounded before they are summed, since the order of adding them is free.
const queries =
  'SELECT id, <N> AS v FROM orders; SELECT id, <N> AS v FROM orders; SELECT id, <T> AS v FROM orders; ' +
  'SELECT id, <D> AS v, <I> AS w FROM orders; SELECT id FROM orders WHERE <B>; ' +
  'SELECT id, <N> AS v FROM orders ORDER BY v DESC, id; SELECT id, rank() OVER (ORDER BY <T>) AS v FROM orders; ' +
  'SELECT <I> AS k, count(*) AS n, avg(<I>) AS a FROM orders GROUP BY 1; ' +
  'SELECT status, sum(round(<N>)) / 7 AS s, max(<N>) AS m, count(DISTINCT <T>) AS n FROM orders GROUP BY status; ' +
  'SELECT id, v * 3 AS w FROM (SELECT id, <N> AS v FROM orders) t; ' +
  'SELECT <N> AS v FROM orders UNION ALL SELECT <N> FROM orders';

export function generatedQueries(
  dialect: 'postgres' | 'mysql' | 'sqlite',
  count: number,
  seed: number,
): string[] {
  const choices = fc.array(fc.noBias(fc.nat()), { minLength: 200, maxLength: 200 });
  return fc.sample(choices, { seed, numRuns: count }).map((numbers) => {
    const roll = (sides: number) => (numbers.pop() ?? 0) % sides;
    const expand = (forms: string, depth: number): string => {
      const options = forms.split('; ');
      return options[roll(options.length)]!.replace(/<([NITDB])>/g, (_, type) =>
        expand(roll(3) >= depth ? leaves[type]! : `${shared[type]}; ${own[dialect]![type]}`, depth - 1),
      );
    };
    return expand(queries, 3);
  });
}
