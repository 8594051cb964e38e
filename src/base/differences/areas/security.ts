import { defineDifferences } from '../difference.ts';

export const securityDifferences = defineDifferences({});
