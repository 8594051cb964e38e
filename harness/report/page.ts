import { createHash } from 'node:crypto';
import { markup, type MarkupContent } from './markup.ts';
import { script } from './script.ts';
import { style } from './style.ts';

export interface ReportPage {
  readonly title: string;
  readonly ok: boolean;
  /** The outcome in a few words. */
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
