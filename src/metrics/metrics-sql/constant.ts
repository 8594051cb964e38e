import { didYouMean } from '../../base/text/nearest.ts';
import { add, utcCalendar } from '../../time/calendar.ts';
import { formatInstant, isWritable, microsecondsIn, parseInstant } from '../../time/instant.ts';
import { lookUpAt } from './error.ts';
import { errorAt, type Compilation } from './scope.ts';
import type { CallNode, MetricsNode, LiteralValue, SumTerm } from './tree.ts';

const signatures: ReadonlyMap<string, string> = new Map([
  ['now', 'now()'],
  ['date_add', 'date_add(time, INTERVAL n unit)'],
  ['date_sub', 'date_sub(time, INTERVAL n unit)'],
  ['time_range_start', "time_range_start('expression')"],
  ['time_range_end', "time_range_end('expression')"],
]);

/** What a constant is evaluated with. Its time ranges are measured on the dimension that it is compared with. */
export interface ConstantContext extends Compilation {
  readonly timeDimension: string | undefined;
}

/** The value of an expression that reads no field. A time is RFC 3339 text. */
export async function evaluateConstant(
  expression: MetricsNode,
  setting: ConstantContext,
): Promise<LiteralValue> {
  if (expression.kind === 'literal') {
    if (setting.sql[expression.at] === '-')
      setting.scope.warn?.('a negative number in Metrics SQL is a Sluice addition, which fails under Rill');
    return expression.value;
  }
  return formatInstant(await instantOf(expression, setting), microsecondsOf(expression));
}

/** Instants are whole milliseconds. Intervals are too, so a written time's finer digits pass through unchanged. */
function microsecondsOf(expression: MetricsNode | undefined): number {
  if (expression?.kind === 'literal') return microsecondsIn(String(expression.value));
  if (expression?.kind === 'cast') return microsecondsOf(expression.operand);
  if (expression?.kind === 'sum') return microsecondsOf(expression.first);
  return expression?.kind === 'call' && expression.name.startsWith('date_')
    ? microsecondsOf(expression.args[0])
    : 0;
}

async function instantOf(expression: MetricsNode, setting: ConstantContext): Promise<number> {
  switch (expression.kind) {
    case 'literal': {
      const instant = typeof expression.value === 'string' ? parseInstant(expression.value) : undefined;
      if (instant !== undefined) return instant;
      throw errorAt(setting, expression, "expected a time, such as '2024-01-31' or '2024-01-31 09:00:00'");
    }
    case 'cast':
      return instantOf(expression.operand, setting);
    case 'sum':
      return addIntervals(expression.first, expression.steps, setting);
    case 'call':
      return evaluateCall(expression, setting);
    case 'name':
      throw errorAt(setting, expression, `expected a fixed value, found the name "${expression.name}"`);
    case 'interval':
      throw errorAt(setting, expression, 'an interval follows a time, as in now() - INTERVAL 7 DAY');
    default:
      throw errorAt(setting, expression, 'expected a field or a value, found a condition');
  }
}

async function evaluateCall(call: CallNode, setting: ConstantContext): Promise<number> {
  const { name, args } = call;
  const [first, amount] = args;
  if (name === 'now' && args.length === 0) return setting.scope.now;
  if ((name === 'date_add' || name === 'date_sub') && first && amount && args.length === 2) {
    return addIntervals(first, [{ sign: name === 'date_add' ? 1 : -1, amount }], setting);
  }
  const text = first?.kind === 'literal' && args.length === 1 ? first.value : undefined;
  if ((name === 'time_range_start' || name === 'time_range_end') && typeof text === 'string') {
    const { sql, scope, view, timeDimension } = setting;
    const range = await lookUpAt(sql, call.at, () => scope.timeRange(view.name, text, timeDimension));
    return name === 'time_range_start' ? range.start : range.end;
  }
  throw errorAt(setting, call, whyNotCallable(name));
}

function whyNotCallable(name: string): string {
  const signature = signatures.get(name);
  if (signature) return `${name} is written ${signature}`;
  if (name === 'date_trunc')
    return 'a filter can use date_trunc only as it is selected; compare the time itself';
  const hint =
    didYouMean(name, signatures.keys()) || `; a filter may call ${[...signatures.keys()].join(', ')}`;
  return `the function "${name}" is not supported${hint}`;
}

async function addIntervals(
  start: MetricsNode,
  steps: readonly SumTerm[],
  setting: ConstantContext,
): Promise<number> {
  const intervals = steps.map(({ sign, amount }) => {
    if (amount.kind === 'interval') return { ...amount, count: sign * amount.count };
    throw errorAt(setting, amount, 'arithmetic is not supported, except for a time and an INTERVAL');
  });
  let instant = await instantOf(start, setting);
  for (const interval of intervals) {
    instant = await lookUpAt(setting.sql, interval.at, () =>
      add(instant, interval.count, interval.grain, utcCalendar),
    );
    if (!isWritable(instant)) throw errorAt(setting, interval, 'this interval leaves the years 1 to 9999');
  }
  return instant;
}
