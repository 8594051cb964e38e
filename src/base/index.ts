// What the runtime and the harness both build on.

// Differences from Rill, errors, and the events by which the runtime tells what it did.
export * from './differences/register.ts';
export * from './errors.ts';
export type * from './events.ts';

// Exact values, and the one type of result.
export * from './values/group-by.ts';
export * from './values/result.ts';

// Files that know their encodings and lines.
export * from './files/encoding.ts';
export * from './files/limits.ts';
export * from './files/positioned.ts';
export * from './files/validate.ts';
export * from './files/yaml-file.ts';

// Rows and names as text.
export * from './async/batches.ts';
export * from './output/csv.ts';
export * from './text/columns.ts';
export * from './text/nearest.ts';
