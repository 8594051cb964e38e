export const mutationReporters = ['default', 'json', 'html', 'stryker'] as const;

export interface MutateFlags {
  readonly minScore?: number;
  readonly policies?: boolean;
  readonly connector?: readonly string[];
  readonly clickhouse?: string;
  readonly druid?: string;
  readonly timeout?: string;
  readonly verbose?: boolean;
  readonly reporter?: (typeof mutationReporters)[number];
  readonly outputFile?: string;
}
