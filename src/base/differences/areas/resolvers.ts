import { defineDifferences } from '../difference.ts';

export const resolverDifferences = defineDifferences({});
