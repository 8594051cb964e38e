import { defineDifferences } from '../difference.ts';

export const queryDifferences = defineDifferences({});
