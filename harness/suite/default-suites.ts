/** Where suites are looked for when no path is given. */
export const defaultSuites = ['testdata/*.yaml', '**/*.sluice.{yaml,yml}'];
