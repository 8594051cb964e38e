// `npm run screenshot`: renews the README's picture, which is the HTML report of the README's suite without its row filter.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { withDir } from 'tmp-promise';
import { provideChromium } from './chromium.ts';

const root = join(import.meta.dirname, '..');
const suite = /^```yaml\n([^]*?)^```/m.exec(readFileSync(join(root, 'README.md'), 'utf8'))?.[1];
if (!suite) throw new Error('the README has no suite');

await withDir(
  async ({ path: folder }) => {
    writeFileSync(join(folder, 'sales.sluice.yaml'), suite.replace(/row_filter: .*/, "row_filter: 'true'"));
    const command = [join(root, 'dist/harness/cli/main.js'), 'test', '--reporter', 'html'];
    spawnSync(process.execPath, command, { cwd: folder, stdio: 'inherit' });

    const browser = await chromium.launch({
      executablePath: provideChromium(),
      args: ['--disable-gpu', '--disable-background-networking', '--disable-component-update'],
    });
    try {
      const page = await browser.newPage({ viewport: { width: 860, height: 560 }, offline: true });
      await page.goto(pathToFileURL(join(folder, 'sluice-report.html')).href);
      await page.screenshot({ path: join(root, 'docs/report.png') });
    } finally {
      await browser.close();
    }
  },
  { unsafeCleanup: true },
);
