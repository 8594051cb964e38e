export const testReporters = ['default', 'json', 'junit', 'github-actions', 'html'] as const;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface TestFlags {
  readonly update?: boolean;
  readonly strict?: boolean;
  readonly accept?: readonly string[];
  readonly testNamePattern?: string;
  readonly connector?: readonly string[];
  readonly clickhouse?: string;
  readonly druid?: string;
  readonly target?: readonly string[];
  readonly rill?: string;
  readonly timeout?: string;
  readonly watch?: boolean;
  readonly shard?: Shard;
  readonly explain?: boolean;
  readonly coverage?: boolean;
  readonly minCoverage?: number;
  readonly countDashboards?: boolean;
  readonly lcov?: string;
  readonly verbose?: boolean;
  readonly keep?: boolean;
  readonly reporter?: (typeof testReporters)[number];
  readonly outputFile?: string;
}
