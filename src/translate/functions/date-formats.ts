// Each dialect's language of date formats.
import type { DateFormat, FormatField } from './date-text.ts';

const code = (format: string) => (instant: string) => `strftime(${instant}, '${format}')`;
const wrapped = (format: string, wrap: (sql: string) => string) => (instant: string) =>
  wrap(code(format)(instant));
const spacePadded = (format: string) => wrapped(format, (sql) => `lpad(${sql}, 2, ' ')`);
const upper = (format: string) => wrapped(format, (sql) => `upper(${sql})`);
const lower = (format: string) => wrapped(format, (sql) => `lower(${sql})`);
const padded = (field: (instant: string) => string) => (instant: string) => `rpad(${field(instant)}, 9, ' ')`;
const quarter = (instant: string) => `CAST(quarter(${instant}) AS VARCHAR)`;
const same = (letters: string) =>
  Object.fromEntries(letters.split('').map((letter) => [`%${letter}`, `%${letter}`]));
const percent = /%[^]?/g;

export const sqliteFormat: DateFormat = {
  token: percent,
  fields: {
    ...same('YmdHMSjwWUVGuIp%'),
    '%f': '%S.%g',
    '%F': '%Y-%m-%d',
    '%T': '%H:%M:%S',
    '%R': '%H:%M',
    '%e': spacePadded('%-d'),
    '%s': (instant) => `CAST(CAST(floor(epoch(${instant})) AS BIGINT) AS VARCHAR)`,
  },
};

const mysqlFields = {
  ...same('YymdHIjpabf%'),
  '%c': '%-m',
  '%e': '%-d',
  '%k': '%-H',
  '%l': '%-I',
  '%h': '%I',
  '%i': '%M',
  '%s': '%S',
  '%S': '%S',
  '%M': '%B',
  '%W': '%A',
  '%T': '%H:%M:%S',
  '%r': '%I:%M:%S %p',
  '%v': '%V',
  '%x': '%G',
};
export const trinoFormat: DateFormat = { token: percent, fields: mysqlFields };
export const mysqlFormat: DateFormat = { token: percent, fields: { ...mysqlFields, ...same('wU') } };

export const bigqueryFormat: DateFormat = {
  token: percent,
  fields: {
    ...same('YymdHIMSjpaAbBuwUWVG%'),
    '%F': '%Y-%m-%d',
    '%T': '%H:%M:%S',
    '%R': '%H:%M',
    '%D': '%m/%d/%y',
    '%x': '%m/%d/%y',
    '%e': spacePadded('%-d'),
    '%Q': quarter,
  },
};

function bothCases(fields: Record<string, FormatField>): Record<string, FormatField> {
  return {
    ...fields,
    ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name.toLowerCase(), field])),
  };
}

const numberFields = bothCases({
  YYYY: '%Y',
  YY: '%y',
  MM: '%m',
  DD: '%d',
  HH24: '%H',
  HH12: '%I',
  MI: '%M',
  SS: '%S',
});
const fullNames = {
  Month: code('%B'),
  MONTH: upper('%B'),
  month: lower('%B'),
  Day: code('%A'),
  DAY: upper('%A'),
  day: lower('%A'),
};

export const postgresFormat: DateFormat = {
  // Longer patterns come first, also those that are refused. Any other letter is refused too.
  token:
    /"([^"\\]*)"|(?:FM)?(?:Y,YYY|SSSSS?|IDDD|IYYY|WW|YYYY|YYY|YY|HH24|HH12|HH|MONTH|MON|MM|MI|MS|US|SS|DAY|DY|DDD|DD|IW|ID|AM|PM|[a-z"\\])/gi,
  fields: {
    ...numberFields,
    ...bothCases({
      HH: '%I',
      DDD: '%j',
      IYYY: '%G',
      IW: '%V',
      ID: '%u',
      MS: '%g',
      US: '%f',
      Q: quarter,
      WW: (instant) => `printf('%02d', (dayofyear(${instant}) + 6) // 7)`,
      D: (instant) => `CAST(dayofweek(${instant}) + 1 AS VARCHAR)`,
    }),
    ...bothCases({ FMMM: '%-m', FMDD: '%-d', FMHH24: '%-H', FMHH12: '%-I', FMYYYY: '%Y' }),
    ...Object.fromEntries(
      Object.entries(fullNames).flatMap(([name, field]) => [
        [name, padded(field)] as const,
        [`FM${name}`, field] as const,
      ]),
    ),
    Mon: '%b',
    MON: upper('%b'),
    mon: lower('%b'),
    Dy: '%a',
    DY: upper('%a'),
    dy: lower('%a'),
    AM: '%p',
    PM: '%p',
    am: lower('%p'),
    pm: lower('%p'),
  },
};

export const snowflakeFormat: DateFormat = {
  token: /"([^"]*)"|YYYY|YY|MMMM|MON|MM|MI|DD|DY|HH24|HH12|SS|AM|PM|[a-z"]/gi,
  fields: {
    ...numberFields,
    ...bothCases({ MMMM: '%B', MON: '%b', DY: '%a' }),
    Mon: '%b',
    AM: '%p',
    PM: '%p',
  },
};

export const sparkFormat: DateFormat = {
  token: /'([^']+)'(?!')|([a-zA-Z])\2*|['[\]{}#]/g,
  fields: {
    yyyy: '%Y',
    yy: '%y',
    y: '%Y',
    MMMM: '%B',
    MMM: '%b',
    MM: '%m',
    M: '%-m',
    dd: '%d',
    d: '%-d',
    HH: '%H',
    H: '%-H',
    hh: '%I',
    h: '%-I',
    mm: '%M',
    ss: '%S',
    SSS: '%g',
    a: '%p',
    EEEE: '%A',
    EEE: '%a',
    E: '%a',
  },
};
