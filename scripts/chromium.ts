import { findProgram } from './connectors/command.ts';
import { installDebianPackages } from './connectors/install.ts';

function findChromium(): string | undefined {
  return process.env.SLUICE_BROWSER ?? findProgram('chromium') ?? findProgram('google-chrome');
}

/** The Chromium that SLUICE_BROWSER names, else one on the PATH, else Debian's, which this installs. */
export function provideChromium(): string | undefined {
  if (!findChromium()) installDebianPackages('chromium', 'fonts-dejavu-core');
  return findChromium();
}
