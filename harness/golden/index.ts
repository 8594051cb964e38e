export type * from './update-request.ts';
export { updateSuite } from './update-suite.ts';
export { writeSuite } from './write-suite.ts';
export { applySplices, ownNodes, type Splice } from './yaml/spans.ts';
export { appendEntries, insertEntriesBefore } from './yaml/append.ts';
