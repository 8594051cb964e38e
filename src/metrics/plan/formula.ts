// Reads `compute.expression`: arithmetic over a view's measures. A caller writes it, so none of its text reaches
// the SQL. Each part is rebuilt from a measure that the caller may see, a number, or the tables below.
import { didYouMean } from '../../base/text/nearest.ts';
import { integerValue } from '../../base/values/result.ts';
import { SqlCursor } from '../../sql/cursor.ts';
import { metricsSqlSyntax } from '../../sql/syntax.ts';
import { nameOf, tokenize } from '../../sql/tokens.ts';
import { column, type Expression, literal, sql } from '../../sql/tree.ts';
import { maxFormulaDepth, maxFormulaLength, type Compute } from '../query.ts';
import type { ViewMeasure } from '../view/view.ts';
import { refuse } from './checks.ts';
import { findMeasure, type Planner } from './fields.ts';
import type { FormulaMeasure } from './plan.ts';

/** The least and the most arguments of each function. */
const functions = new Map<string, readonly [number, number]>([
  ...['abs', 'ceil', 'exp', 'floor', 'ln', 'sqrt'].map((name) => [name, [1, 1]] as const),
  ['round', [1, 2]],
  ...['nullif', 'power'].map((name) => [name, [2, 2]] as const),
  ...['coalesce', 'greatest', 'least'].map((name) => [name, [2, Infinity]] as const),
]);

/** Makes a derived measure of an expression. `position` is its place among the query's measures. */
export function formulaMeasure(
  planner: Planner,
  name: string,
  { expression, displayName }: Compute & { kind: 'expression' },
  position: number,
): FormulaMeasure {
  const reader = new FormulaReader(name, expression, planner);
  const formula = reader.read();
  const inputs = [...reader.inputs];
  return {
    name: `__expression_${position + 1}`,
    displayName: displayName ?? name,
    place: planner.view.place,
    expression: '',
    formula,
    inputs,
    requires: inputs.map((input) => input.name),
    depth: Math.max(...inputs.map((input) => input.depth)) + 1,
    requiredDimensions: [],
    window: undefined,
    treatNullsAs: undefined,
    valueType: undefined,
  };
}

class FormulaReader extends SqlCursor {
  readonly inputs = new Set<ViewMeasure>();
  readonly #name: string;
  readonly #planner: Planner;

  constructor(name: string, text: string, planner: Planner) {
    if (text.length > maxFormulaLength) fail(name, `it is longer than ${maxFormulaLength} characters`);
    const tokens = tokenize(text, metricsSqlSyntax);
    // In `a --b`, a comment would drop a term without a word.
    if (tokens.some(({ kind }) => kind === 'comment')) fail(name, 'it may hold no comment');
    super(tokens);
    this.#name = name;
    this.#planner = planner;
  }

  read(): Expression {
    const formula = this.#sum();
    if (this.peek()) this.failExpecting('an operator');
    if (this.inputs.size === 0) fail(this.#name, 'it must name a measure');
    return formula;
  }

  protected failExpecting(phrase: string): never {
    const found = this.peek();
    fail(this.#name, `expected ${phrase}, found ${found ? `"${found.text}"` : 'the end'}`);
  }

  protected checkDepth(depth: number): void {
    if (depth > maxFormulaDepth) fail(this.#name, `it is nested past the limit of ${maxFormulaDepth} levels`);
  }

  #sum(): Expression {
    let left = this.#product();
    for (let sign; (sign = this.takeOne('+', '-'));) {
      const right = this.#product();
      left = sign === '+' ? sql`(${left} + ${right})` : sql`(${left} - ${right})`;
    }
    return left;
  }

  #product(): Expression {
    let left = this.#factor();
    for (let sign; (sign = this.takeOne('*', '/', '%'));) {
      const right = this.#factor();
      if (sign === '/') left = sql`(${left} / ${this.#planner.dialect.asFloat(right)})`;
      else left = sign === '*' ? sql`(${left} * ${right})` : sql`mod(${left}, ${right})`;
    }
    return left;
  }

  #factor(): Expression {
    if (this.take('-')) return this.nested(() => sql`(-${this.#factor()})`);
    if (this.sees('(')) return this.nested(() => this.enclosed(() => this.#sum()));
    if (this.take('NULL')) return literal(null);

    const token = this.peek();
    const name = nameOf(token);
    if (token?.kind === 'number') {
      this.advance();
      return literal(numberOf(token.text));
    }
    if (name === undefined) this.failExpecting('a measure, a number or a function');
    this.advance();
    if (this.sees('(')) return this.nested(() => this.#call(name.toLowerCase()));
    const measure = findMeasure(this.#planner, name);
    this.inputs.add(measure);
    return column(measure.name);
  }

  #call(name: string): Expression {
    const known = [...functions].find(([each]) => each === name);
    if (!known) {
      const hint = didYouMean(name, functions.keys()) || `; use one of ${[...functions.keys()].join(', ')}`;
      fail(this.#name, `there is no function "${name}"${hint}`);
    }
    const [spelling, [least, most]] = known;
    const args = this.enclosed(() => this.list(() => this.#sum()));
    if (args.length < least || args.length > most)
      fail(this.#name, `${spelling} cannot take ${args.length} argument${args.length === 1 ? '' : 's'}`);
    return sql([`${spelling}(`, ')'], args);
  }
}

function numberOf(text: string): number | bigint {
  return /^\d+$/.test(text) ? integerValue(BigInt(text)) : Number(text);
}

function fail(name: string, problem: string): never {
  refuse(`the expression "${name}": ${problem}`);
}
