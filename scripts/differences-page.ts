import type { Difference } from '../src/base/differences/difference.ts';
import { breaksProduction, differencesByArea, type DifferenceId } from '../src/base/differences/register.ts';

const marker = '<!-- `npm run differences` writes the rest of this page from src/base/differences/. -->';

const severities = { leak: 'Leak', refused: 'Refused by Rill', differs: 'Another answer' };

/** Gives `docs/differences.md` with its own introduction, and the register's entries in place of the rest. */
export function differencesPage(page: string): string {
  const [introduction] = page.split(marker);
  const sections = Object.entries(differencesByArea).flatMap(([area, entries]) => {
    const blocks = Object.entries<Difference>(entries).map(([id, entry]) =>
      describe(id as DifferenceId, entry),
    );
    return blocks.length === 0 ? [] : [`## ${area}`, ...blocks];
  });
  return `${introduction}${[marker, ...sections].join('\n\n')}\n`;
}

function describe(id: DifferenceId, { severity, rill, instead, example }: Difference): string {
  const effect = breaksProduction(id) ? 'an error' : 'a warning';
  // A message is plain text, in which Markdown must not find emphasis or tags.
  const text = `${rill} ${instead}`.replace(/`[^`]*`|[*<]/g, (found) =>
    found.length > 1 ? found : `\\${found}`,
  );
  return [`### ${id}`, `~~~text\n${example}\n~~~`, `**${severities[severity]}; ${effect}.** ${text}`].join(
    '\n\n',
  );
}
