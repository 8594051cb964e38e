import { createConnection } from 'mysql2/promise';
import { describe, expect, onTestFinished, test } from 'vitest';
import { serverUrl } from '../../testing/databases/servers.ts';
import { foldedCharacters, mysql } from './dialects/mysql.ts';
import { agreesWith } from '../../testing/translate/agreement.ts';
import { openLake } from '../../testing/translate/lake.ts';
import { exactTypes, shop } from '../../testing/translate/shop.ts';
import { openMariadb, openPostgres } from '../../testing/translate/sources.ts';

describe('PostgreSQL', () => {
  agreesWith('postgres', shop(exactTypes), () => openPostgres(serverUrl('postgres')), 1000);
});

describe('MariaDB', () => {
  // Its BOOLEAN is a TINYINT, and is loaded as one.
  agreesWith(
    'mysql',
    shop({ ...exactTypes, flag: 'TINYINT' }),
    () => openMariadb(serverUrl('mariadb')),
    1000,
  );

  test('each character that may be compared has the weight that MariaDB gives it', async () => {
    const [server, lake] = await Promise.all([createConnection(serverUrl('mariadb')), openLake([])]);
    onTestFinished(() => server.end().finally(() => lake.close()));
    const { rows } = await lake.query(`SELECT code, unicode(${mysql.like.fold!('letter')})
      FROM (SELECT CAST(range AS INTEGER) AS code, chr(code) AS letter FROM range(1, 55296))
      WHERE regexp_matches(letter, '[${foldedCharacters}]') ORDER BY code`);
    const [weights] = await server.query({
      sql: `SELECT seq, conv(hex(weight_string(convert(char(seq USING utf32) USING utf8mb4)
        COLLATE utf8mb4_general_ci)), 16, 10) + 0 FROM seq_1_to_55295 WHERE seq IN (?) ORDER BY seq`,
      values: [rows.map(([code]) => code)],
      rowsAsArray: true,
    });
    expect(rows.length).toBeGreaterThan(20_000);
    expect(rows).toEqual(weights);
  });
});
