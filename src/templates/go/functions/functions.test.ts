import { expect, test } from 'vitest';
import { text } from '../testing/render.ts';

const leapDay = '(toDate "2006-01-02 15:04" "2024-02-29 23:30")';

// Each expected value is what Go 1.26 with Sprig 3.3 prints.
test.each([
  [
    'printf "%6.2f|%-4d|%+d|%04x|%q|%.0f|%e" 3.14159 7 7 255 "a\\tb" 0.5 1234.5',
    '  3.14|7   |+7|00ff|"a\\tb"|0|1.234500e+03',
  ],
  ['printf "%d %s" 1.5', '%!d(float64=1.5) %!s(MISSING)'],
  ['printf "%[2]v %[1]v %#v" (list 1 "a") "b"', 'b [1 a] "b"'],
  ['print 1 2 "a" 3 nil', '1 2a3 <nil>'],
  [`list (html "<a>") (js "it's") (urlquery "a b/é")`, "[&lt;a&gt; it\\'s a+b%2F%C3%A9]"],
  ['list (int "0x1f") (int "-2.7") (int "09") (atoi "09") (toDecimal "17")', '[31 -2 0 9 15]'],
  [
    'list (add 9223372036854775807 1) (div -9 2) (addf 0.7 0.1) (divf 1 3) (round -0.121 2)',
    '[-9223372036854775808 -4 0.8 0.3333333333333333 -0.13]',
  ],
  ['list (seq 5 -2 0) (until -2) (untilStep 0 7 3)', '[5 3 1 [0 -1] [0 3 6]]'],
  [
    'list (snakecase "HTTPPort8Open") (kebabcase "top3rd") (camelcase "net_USD") (title "d\'or_x")',
    "[http_port8_open top-3rd NetUsd D'Or_x]",
  ],
  [
    'list (trunc -2 "abé") (trunc 1 "é" | b64enc) (abbrevboth 5 9 "abcdefghijklmno") (wrapWith 3 "|" "abcd e")',
    '[é ww== ...fgh... abc|d e]',
  ],
  ['list (splitn "," 2 "a,b,c") (splitList "" "é😀") (indent 1 "a\\n")', '[map[_0:a _1:b,c] [é 😀]  a\n ]'],
  [
    'list (uniq (list 1 1.0 1)) (without (list 1 2) 2) (chunk 2 (until 3)) (rest list | toJson)',
    '[[1 1] [1] [[0 1] [2]] null]',
  ],
  ['merge (dict "a" 0 "m" (dict "x" 1)) (dict "a" 5 "m" (dict "x" 2 "y" 3))', 'map[a:5 m:map[x:1 y:3]]'],
  ['list (typeOf (until 1)) (kindOf now) (typeIs "int64" (add 1))', '[[]int struct true]'],
  ['regexReplaceAll `(?P<w>\\pL+)` "é-b" "${w}$$"', 'é$-b$'],
  ['list (regexSplit "x*" "axb" -1) (regexMatch "(?<=a)b" "ab")', '[[a b] false]'],
  ['dict "b" (list 1e6 nil) "a" "<" | toJson', '{"a":"\\u003c","b":[1000000,null]}'],
  [
    'list (b32enc "hi") (b32dec "NBUQ====") (b64dec "a") (adler32sum "hi")',
    '[NBUQ==== hi illegal base64 data at input byte 0 20644050]',
  ],
  ['encryptAES "key" "text" | decryptAES "key"', 'text'],
  [`dateInZone "Mon 2 Jan 3:04PM MST -07:00" ${leapDay} "Europe/Paris"`, 'Fri 1 Mar 12:30AM CET +01:00'],
  [`${leapDay}.AddDate 1 0 0`, '2025-03-01 23:30:00 +0000 UTC'],
  [`(dateModify "1.5h" ${leapDay}).Sub ${leapDay}`, '1h30m0s'],
  ['list (duration "3725") (durationRound "49h") (toDate "2006" "x").IsZero', '[1h2m5s 2d true]'],
  ['list (base "a/b.tar.gz") (dir "a/b/../c") (ext "b.tar.gz")', '[b.tar.gz a .gz]'],
  ['urlParse "s3://u@lake:9000/a%20b?x=1" | urlJoin', 's3://u@lake:9000/a%20b?x=1'],
  [
    'list (semverCompare "^1.2 || 3.x" "1.9.0") (semverCompare "~1.2" "1.3.0") (semver "v1.2").IncMinor.Minor',
    '[true false 3]',
  ],
  ['list (randAlpha 9 | len) (randInt 4 5) (uuidv4 | len) (shuffle "aa")', '[9 4 36 aa]'],
])('%s', (action, output) => expect(text(`{{ ${action} }}`)).toBe(output));

test("now is the context's clock", () => {
  expect(text('{{ now }} {{ date "2006" "not a time" }}')).toBe('2025-06-15 12:30:00 +0000 UTC 2025');
});

test("Rill's functions", () => {
  const context = {
    environment: 'dev',
    variables: { Host: 'a', host: 'b' },
    state: { incremental: true },
    ref: (name) => `"${name}"`,
  };
  const template =
    '{{ dev }} {{ prod }} {{ incremental }} {{ env "host" }}{{ env "HOST" }} {{ ref "Source" "x" }}';
  expect(text(template, context)).toBe('true false true ba "x"');
  expect(text(`{{ as_sql_list (list "d'or" nil 2) }}`)).toBe("('d''or', NULL, 2)");
});

test.each([
  ['repeat (add 1 1) "a"', 'expected an int, got int64'],
  ['mod 1 0', 'division by zero'],
  ['set .args.none "a" 1', 'expected a map'],
  ['mustRegexMatch "(" ""', 'parsing regexp'],
  ['mustToDate "2006-01-02" "2023-02-29"', 'cannot read'],
  ['date "2006" 9223372036854775807', 'out of range'],
  ['ref "table" "x"', 'unknown kind'],
  ['env "PATH"', 'not defined'],
  ['expandenv "$PATH"', 'not defined'],
  ['bcrypt "a"', 'leaves out'],
])('%s fails', (action, message) => expect(() => text(`{{ ${action} }}`)).toThrow(message));
