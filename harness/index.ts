// The package's public API, which is kept for good. It names the runtime's files, so that users load no other types.
export {
  openProject,
  type Project,
  type ProjectOptions,
  type ResolveRequest,
} from '../src/runtime/open-project.ts';
export type { Decimal } from '../src/base/values/decimal.ts';
export type { Result } from '../src/base/values/result.ts';
export type { Column, LogicalType } from '../src/base/values/types.ts';
export type { Row, Value } from '../src/base/values/value.ts';
export { runSuite, type RunSuiteOptions, type SuiteResult, type TestResult } from './run/run-suite.ts';
