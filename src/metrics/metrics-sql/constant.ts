import { didYouMean } from '../../base/text/nearest.ts';
import { grainLength, monthsIn, type Grain } from '../../time/grain.ts';
import { isWritable, parseExactInstant } from '../../time/instant.ts';
import { lookUpAt } from './error.ts';
import { errorAt, type Compilation } from './scope.ts';
import type { CallNode, MetricsNode, LiteralValue, SumTerm } from './tree.ts';
import { formatWrittenTime, readWrittenTime, type WrittenTime } from './written-time.ts';

const signatures: ReadonlyMap<string, string> = new Map([
  ['now', 'now()'],
  ['date_add', 'date_add(time, INTERVAL n unit)'],
  ['date_sub', 'date_sub(time, INTERVAL n unit)'],
  ['time_range_start', "time_range_start('expression')"],
  ['time_range_end', "time_range_end('expression')"],
]);

const noArithmetic = 'arithmetic is not supported, except for a time and an INTERVAL';

/** What a constant is evaluated with. Its time ranges are measured on the dimension that it is compared with. */
export interface ConstantContext extends Compilation {
  readonly timeDimension: string | undefined;
  /** Whether it is compared directly with a dimension's bare name, as Rill demands of a time range's bound. */
  readonly besideName: boolean;
}

/** The value of an expression that reads no field. A time is text, and the engine does any cast. */
export async function evaluateConstant(
  expression: MetricsNode,
  setting: ConstantContext,
): Promise<LiteralValue> {
  if (expression.kind === 'cast') {
    const besideName = setting.besideName && !expression.parenthesized;
    return evaluateConstant(expression.operand, { ...setting, besideName });
  }
  return expression.kind === 'literal'
    ? expression.value
    : formatWrittenTime(await timeOf(expression, setting));
}

async function timeOf(expression: MetricsNode, outer: ConstantContext): Promise<WrittenTime> {
  const setting = expression.parenthesized ? { ...outer, besideName: false } : outer;
  switch (expression.kind) {
    case 'literal': {
      const wallTime = typeof expression.value === 'string' ? parseExactInstant(expression.value) : undefined;
      if (wallTime !== undefined) return { wallTime, offset: 'Z' };
      throw errorAt(setting, expression, "expected a time, such as '2024-01-31' or '2024-01-31 09:00:00'");
    }
    case 'cast':
      return timeOf(expression.operand, setting);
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

async function evaluateCall(call: CallNode, setting: ConstantContext): Promise<WrittenTime> {
  const { name, args, at } = call;
  const { sql, scope, view, timeDimension } = setting;
  const [first, amount] = args;
  if (name === 'now') return { wallTime: wholeSeconds(scope.now), offset: 'Z' };
  if ((name === 'date_add' || name === 'date_sub') && first && amount && args.length === 2) {
    return addIntervals(first, [{ sign: name === 'date_add' ? 1 : -1, amount }], setting);
  }
  const text = first?.kind === 'literal' && args.length === 1 ? first.value : undefined;
  if ((name === 'time_range_start' || name === 'time_range_end') && typeof text === 'string') {
    if (setting.isRule) scope.differs('sql-range-function-rule', at);
    else if (!setting.besideName || first?.parenthesized) scope.differs('sql-range-function-place', at);
    const expression = text.replace(/^'|'$/g, '');
    const range = await lookUpAt(sql, at, () => scope.timeRange(view.name, expression, timeDimension, at));
    return { wallTime: name === 'time_range_start' ? range.start : range.end, offset: 'Z' };
  }
  throw errorAt(setting, call, whyNotCallable(name));
}

/** Says why a filter cannot be compiled for any view, if it calls an unknown function or does arithmetic. */
export function unsupportedIn(node: unknown): string | undefined {
  if (typeof node !== 'object' || node === null) return undefined;
  const own = node as MetricsNode;
  if (own.kind === 'call' && !signatures.has(own.name) && own.name !== 'date_trunc')
    return whyNotCallable(own.name);
  if (own.kind === 'sum' && own.steps.some(({ amount }) => amount.kind !== 'interval')) return noArithmetic;
  return Object.values(node).map(unsupportedIn).find(Boolean);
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
): Promise<WrittenTime> {
  const intervals = steps.map(({ sign, amount }) => {
    if (amount.kind === 'interval') return { ...amount, count: sign * amount.count };
    throw errorAt(setting, amount, noArithmetic);
  });
  const text =
    start.kind === 'literal' && typeof start.value === 'string' ? readWrittenTime(start.value) : undefined;
  const time = text ?? (await timeOf(start, { ...setting, besideName: false }));
  const refused = start.kind === 'cast' || (start.kind === 'literal' && !text);
  if (refused || intervals.some((interval) => interval.parenthesized))
    setting.scope.differs('sql-interval', start.at);

  // Rill's date arithmetic loses a text's fraction of a second.
  let wallTime = text ? wholeSeconds(text.wallTime) : time.wallTime;
  for (const interval of intervals) {
    wallTime = step(wallTime, interval.count, interval.grain);
    if (!isWritable(wallTime)) throw errorAt(setting, interval, 'this interval leaves the years 1 to 9999');
  }
  return { ...time, wallTime };
}

/** As in Rill, days that the month lacks run into the next: a month after 31 January 2024 is 2 March. */
function step(wallTime: number, count: number, grain: Grain): number {
  const months = monthsIn[grain];
  if (!months) return wallTime + count * grainLength[grain];
  const whole = Math.floor(wallTime);
  const date = new Date(whole);
  return date.setUTCMonth(date.getUTCMonth() + count * months) + (wallTime - whole);
}

function wholeSeconds(time: number): number {
  return Math.floor(time / grainLength.second) * grainLength.second;
}
