import { describe } from 'vitest';
import { agreesWith } from '../../testing/translate/agreement.ts';
import { exactTypes, shop } from '../../testing/translate/shop.ts';
import { openSqlite } from '../../testing/translate/sources.ts';

// The declared types of a SQLite table decide those of its copy in the data lake.
describe.each([
  ['dates and decimals', exactTypes],
  ['text and reals', { money: 'DOUBLE', flag: 'INTEGER', date: 'TEXT', timestamp: 'TEXT' }],
])('SQLite with columns declared as %s', (_, types) => {
  agreesWith('sqlite', shop(types), () => openSqlite(shop(types)), 150);
});
