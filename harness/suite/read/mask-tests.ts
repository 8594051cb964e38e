import { engineNames } from '../../../src/index.ts';

export function caseTitle(name: string, engine: string): string {
  return `${name} [${engine}]`;
}

/**
 * A suite's text with each run of unwanted tests made one comment of the same length, since parsing is most
 * of the time that one test of a large suite takes. Whatever is in doubt stays: a test with an anchor or an
 * unusual name, and the first test.
 */
export function maskUnwantedTests(text: string, wanted: RegExp): string {
  const lines = text.split('\n');
  const start = lines.findIndex((line) => /^tests:\s*(#.*\s*)?$/.test(line));
  if (start < 0) return text;

  // In valid YAML, all that belongs to a test is indented further than its name.
  const starts: number[] = [];
  let margin: number | undefined;
  let end = start + 1;
  for (; end < lines.length; end++) {
    const line = lines[end] ?? '';
    const indent = line.search(/\S/);
    if (indent < 0 || line[indent] === '#') continue;
    margin ??= indent;
    if (indent === 0 || indent < margin) break;
    if (indent === margin) starts.push(end);
  }

  const blanked = lines.map(() => false);
  for (const [index, first] of starts.entries()) {
    const next = starts[index + 1] ?? end;
    const name = /^ +(\w[\w -]*\w|\w):(\s|$)/.exec(lines[first] ?? '')?.[1];
    if (
      index === 0 ||
      name === undefined ||
      engineNames.some((engine) => wanted.test(caseTitle(name, engine)))
    )
      continue;
    // A flow collection may close at its key's own margin.
    const closesLater = /^ *[\]}]/.test(lines[next] ?? '');
    if (!closesLater && !lines.slice(first, next).some((line) => line.includes('&')))
      blanked.fill(true, first, next);
  }
  const kept: string[] = [];
  let length = -1;
  for (const [index, line] of lines.entries()) {
    if (!blanked[index]) kept.push(line);
    else length += line.length + 1;
    if (length < 0 || blanked[index + 1]) continue;
    kept.push('#'.padEnd(length));
    length = -1;
  }
  return kept.join('\n');
}
