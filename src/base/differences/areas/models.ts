import { defineDifferences } from '../difference.ts';

export const modelDifferences = defineDifferences({});
