// The package's public API, which is kept for good. It names the runtime's files, so that users load no other types.
export {
  openProject,
  type Project,
  type ProjectOptions,
  type ResolveRequest,
} from '../src/runtime/open-project.ts';
export type { Column, Decimal, LogicalType, Result, Row, Value } from '../src/base/values/result.ts';
export { runSuite, type RunSuiteOptions, type SuiteResult, type TestResult } from './run/run-suite.ts';
