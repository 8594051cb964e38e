import { defineDifferences } from '../difference.ts';

export const apiDifferences = defineDifferences({});
