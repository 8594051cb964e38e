import { isFromCaller } from '../../origin/caller.ts';
import { checkLimit } from '../../origin/failure.ts';
import { print } from './print.ts';
import { callerText, isText, joinText, stringOf, type Text } from '../../origin/text.ts';
import { surveyGoValue } from './taint.ts';
import { GoMap, integerOf, isGoList, typeOf, unwrap, type GoValue } from './value.ts';
import { formatScalar, pad, type Directive } from './verbs.ts';

const directive =
  /%([-+# 0]*)(?:((?:\[\d+\])?\*)|(\d+))?(?:(\.)(?:((?:\[\d+\])?\*)|(\d*)))?(\[[^\]]{0,20}\])?(.?)/gsu;
const widest = 1_000_000;

/** Go's `fmt.Sprintf`. Misuse is reported in the output, as Go does. */
export function printf(format: string, values: readonly GoValue[]): Text {
  const parts: Text[] = [];
  let [written, next, length] = [0, 0, 0];
  let reordered = false;

  /** Follows an index such as `[2]`, and says whether it names an argument. */
  const seek = (index: string | undefined): boolean => {
    if (!index) return true;
    reordered = true;
    const position = /^\[\d+\]$/.test(index) ? Number(index.slice(1, -1)) : 0;
    if (position < 1 || position > values.length) return false;
    next = position - 1;
    return true;
  };
  const starred = (star: string, complaint: string, least: number): number | undefined => {
    const size = seek(star.slice(0, -1)) && next < values.length ? Number(integerOf(values[next++])) : NaN;
    if (size >= least && size <= widest) return size;
    parts.push(complaint);
    return undefined;
  };

  for (const match of format.matchAll(directive)) {
    const [whole, flags = '', widthStar, digits, point, precisionStar, places, index, verb = ''] = match;
    parts.push(format.slice(written, match.index));
    written = match.index + whole.length;
    const width = widthStar ? starred(widthStar, '%!(BADWIDTH)', -widest) : Number(digits ?? 0);
    let precision = point ? Number(places ?? 0) : undefined;
    if (precisionStar) precision = starred(precisionStar, '%!(BADPREC)', 0);
    const found = seek(index);

    if (verb === '' || Math.max(width ?? 0, precision ?? 0) > widest) parts.push('%!(NOVERB)');
    else if (verb === '%') parts.push('%');
    else if (!found) parts.push(`%!${verb}(BADINDEX)`);
    else if (next >= values.length) parts.push(`%!${verb}(MISSING)`);
    else {
      const side = width !== undefined && width < 0 ? '-' : '';
      const text = formatArgument(values[next++], {
        verb,
        flags: flags + side,
        width: Math.abs(width ?? 0),
        precision,
      });
      checkLimit('characters', (length += stringOf(text).length));
      parts.push(text);
    }
  }
  parts.push(format.slice(written));
  if (!reordered && next < values.length)
    parts.push('%!(EXTRA ', joinText(values.slice(next).map(typed), ', '), ')');
  return joinText(parts);
}

function typed(value: GoValue): Text {
  return value == null ? '<nil>' : joinText([typeOf(value), '=', print(value)]);
}

function formatArgument(value: GoValue, how: Directive): Text {
  if (how.verb === 'T') return pad(typeOf(value).slice(0, value == null ? undefined : how.precision), how);
  if (value == null) return how.verb === 'v' ? pad('<nil>', how) : `%!${how.verb}(<nil>)`;
  if (isText(value)) return formatValue(value, how);
  const text = stringOf(formatValue(value, how));
  if (!surveyGoValue(value).tainted) return text;
  // Padding is the author's, so that `%5d` still gives a number.
  const padded = integerOrFloat(value) ? /^( *)(\S+)( *)$/.exec(text) : null;
  const [, before = '', body = text, after = ''] = padded ?? [];
  return joinText([before, callerText(body), after]);
}

function integerOrFloat(value: GoValue): boolean {
  return isFromCaller(value) && (integerOf(value) !== undefined || typeof unwrap(value) === 'number');
}

function ownVerb(value: GoValue): string {
  if (isText(value)) return 's';
  if (integerOf(value) !== undefined) return 'd';
  return typeof unwrap(value) === 'number' ? 'g' : 'v';
}

function formatValue(value: GoValue, how: Directive): Text {
  const asGo = how.verb === 'v' && how.flags.includes('#');
  if (value == null) return asGo ? 'interface {}(nil)' : '<nil>';
  if (!isGoList(value) && !(value instanceof GoMap)) {
    return (
      formatScalar(value, how) ??
      joinText([
        `%!${how.verb}(${typeOf(value)}=`,
        formatScalar(value, { ...how, verb: ownVerb(value) }) ?? '',
        ')',
      ])
    );
  }
  let length = 0;
  const format = (item: GoValue): Text => {
    const text = formatValue(item, how);
    checkLimit('characters', (length += stringOf(text).length));
    return text;
  };
  const items = isGoList(value)
    ? value.map(format)
    : value.sorted().map((entry) => joinText(entry.map(format), ':'));
  if (asGo) return joinText([typeOf(value), '{', joinText(items, ', '), '}']);
  return joinText([isGoList(value) ? '[' : 'map[', joinText(items, ' '), ']']);
}
