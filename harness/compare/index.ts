export { compare, compareAnswers, expectsError, meetsExpectation } from './compare.ts';
export type * from './expected/expectation.ts';
export { cellText, contrast } from './diff/format-cell.ts';
export { describeGap } from './diff/format-diff.ts';
export { formatVerdict } from './diff/format-verdict.ts';
export { readExpectation, resultKeys } from './expected/read-expectation.ts';
export { problemAt } from './expected/read-yaml.ts';
export type * from './verdict.ts';
