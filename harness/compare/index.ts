export { checkChosenColumns, withChosenColumns } from './chosen-columns.ts';
export { compare, compareAnswers, expectsError, matchesInTime, meetsExpectation } from './compare.ts';
export type * from './expected/expectation.ts';
export { cellText, contrast } from './diff/format-cell.ts';
export { describeGap, formatVerdict } from './diff/format-diff.ts';
export { readExpectation, resultKeys, problemAt } from './expected/read-expectation.ts';
export { RewordedError, wordingsOf } from './reworded-error.ts';
export type * from './verdict.ts';
