export interface ServerLimits {
  readonly bodyBytes: number;
  /** How deeply the lists and objects in a body may nest. */
  readonly nesting: number;
  /** How many requests may run at once, exports included. */
  readonly inFlight: number;
  readonly queryMs: number;
  /** How long an export may take, until its last byte is sent. */
  readonly exportMs: number;
  readonly exportRows: number;
  /** How long the requests under way may go on when the server stops. */
  readonly graceMs: number;
}

export type ServerLimitOptions = { readonly [Name in keyof ServerLimits]?: number | undefined };

export function serverLimits(given: ServerLimitOptions = {}): ServerLimits {
  return {
    bodyBytes: given.bodyBytes ?? 1024 * 1024,
    nesting: given.nesting ?? 100,
    inFlight: given.inFlight ?? 64,
    queryMs: given.queryMs ?? 60_000,
    exportMs: given.exportMs ?? 600_000,
    exportRows: given.exportRows ?? 1_000_000,
    graceMs: given.graceMs ?? 5000,
  };
}
