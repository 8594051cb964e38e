import { createHash } from 'node:crypto';
import { markup, type MarkupContent } from './markup.ts';
import { style } from './style.ts';

export interface ReportPage {
  readonly title: string;
  readonly ok: boolean;
  readonly headline: string;
  /** The label of the check box that hides every entry without the class `bad`. */
  readonly badOnly: string;
  readonly body: MarkupContent;
}

/** Writes a self-contained page. Its Content Security Policy lets only its own script and style take effect. */
export function page({ title, ok, headline, badOnly, body }: ReportPage): string {
  const policy = `default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: ${headline}</title>
<style>${markup([style])}</style>
</head>
<body>
<header>
<h1>${title} <span class="${ok ? 'passed' : 'failed'}">${headline}</span></h1>
<label><input id="bad-only" type="checkbox"> ${badOnly}</label>
<input id="search" type="search" placeholder="Search names, SQL and values" aria-label="Search">
</header>
<main>
${body}
<p id="no-match" hidden>Nothing matches.</p>
</main>
<script>${markup([script])}</script>
</body>
</html>`.text;
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** Hides each `.entry` that the search or the check box rules out, and each `section` that is left with none. */
const script = `
const search = document.getElementById('search');
const badOnly = document.getElementById('bad-only');
const entries = [...document.querySelectorAll('.entry')];
let texts;

function filter() {
  texts ??= entries.map((entry) => {
    const heading = entry.closest('section').firstElementChild;
    return (heading.textContent + ' ' + entry.textContent).toLowerCase();
  });
  const words = search.value.toLowerCase().split(/\\s+/);
  entries.forEach((entry, index) => {
    const matches = words.every((word) => texts[index].includes(word));
    entry.hidden = !matches || (badOnly.checked && !entry.classList.contains('bad'));
  });
  for (const section of document.querySelectorAll('section')) {
    section.hidden = !section.querySelector('.entry:not([hidden])');
  }
  document.getElementById('no-match').hidden = entries.some((entry) => !entry.hidden);
}

search.addEventListener('input', filter);
badOnly.addEventListener('change', filter);
`;
