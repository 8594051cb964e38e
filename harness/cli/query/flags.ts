import type { CallerFlags, ProjectFlags } from '../flags/project.ts';

export const rowFormats = ['table', 'csv', 'json'] as const;

export interface QueryFlags extends ProjectFlags, CallerFlags {
  readonly sql?: string;
  readonly metricsSql?: string;
  readonly api?: string;
  readonly resolver?: string;
  readonly properties?: Readonly<Record<string, unknown>>;
  readonly connector?: string;
  readonly arg?: Readonly<Record<string, string>>;
  readonly args?: Readonly<Record<string, unknown>>;
  readonly skipChecks?: boolean;
  readonly format: (typeof rowFormats)[number];
  readonly export?: boolean;
  readonly explain?: boolean;
  readonly timeout?: string;
}
