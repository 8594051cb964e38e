-- Dates
SELECT strftime('%Y-%m', placed) AS month, sum(amount) AS total FROM orders GROUP BY month ORDER BY month
SELECT strftime('%W %w %j %d/%m/%Y', placed), strftime('%H:%M %s', shipped) FROM orders
SELECT date(placed, '+1 month'), date(placed, 'start of month', '+1 month', '-1 day'), date(placed, 'weekday 0', '-6 days'), date(placed, '+1 year') FROM orders
SELECT datetime(shipped, '-90 minutes'), time(shipped), date(shipped), unixepoch(shipped), datetime(1700000000 + id, 'unixepoch') FROM orders
SELECT id, julianday(shipped) - julianday(placed) AS days, cast(julianday('2025-01-01') - julianday(placed) AS INTEGER) AS age FROM orders
SELECT id, strftime('%s', shipped) - strftime('%s', placed) AS seconds, (strftime('%m', placed) + 2) / 3 AS quarter FROM orders
SELECT id FROM orders WHERE placed >= date(:since, '-' || :days || ' days') AND placed < date('now', '-30 days')
SELECT id FROM orders WHERE strftime('%Y', placed) = '2024' AND cast(strftime('%m', placed) AS INTEGER) < 3
SELECT id, date(placed, '+' || quantity || ' days') AS due FROM orders WHERE quantity > 0
SELECT substr(placed, 1, 7) AS month, count(*) FROM orders WHERE placed LIKE '2024%' GROUP BY 1
WITH RECURSIVE days (day) AS (SELECT '2023-12-30' UNION ALL SELECT date(day, '+1 day') FROM days WHERE day < '2024-01-02') SELECT day, count(id) FROM days LEFT JOIN orders ON placed = day GROUP BY day

-- Numbers and casts
SELECT printf('%.2f', amount) AS a, printf('%05d|%-9s|%,d', id, status, quantity * 1000) AS b, printf('%.1f%%', discount * 10) AS c FROM orders
SELECT cast(amount AS INTEGER), cast(note AS INTEGER), cast(quantity AS REAL) / 2, cast(quantity AS TEXT), cast(discount AS TEXT) FROM orders
SELECT 10 / quantity, 10 % quantity, 1.0 / quantity, round(2.675, 2), round(-2.5), 1e3 FROM orders
SELECT total(amount), total(quantity), sum(status = 'shipped'), avg(paid), count(*) FILTER (WHERE paid) FROM orders
SELECT max(quantity, 2), min(quantity, id, 4), iif(paid, 'yes', 'no'), ifnull(quantity, -1) FROM orders
SELECT round(avg(amount), 2) || ' EUR' AS a, round(100.0 * sum(paid) / count(*), 1) || '%' AS b FROM orders

-- Text
SELECT name || ' #' || id AS a, name || email AS b, instr(email, '@') AS c, substr(email, instr(email, '@') + 1) AS d, trim(name, ' Da') AS e FROM customers
SELECT substr(name, 3, -2), substr(name, -20, 15), substr(name, -2, 1) FROM customers
SELECT customer_id, group_concat(status), group_concat(id, ' + ') FROM orders GROUP BY customer_id
SELECT group_concat(DISTINCT status), group_concat(id, '' ORDER BY amount DESC, id), string_agg(note, '/' ORDER BY id) FROM orders

-- Queries
SELECT [id], `status` AS "State" FROM orders WHERE status IS NOT 'shipped' AND id != 3 AND 1 == 1
SELECT id FROM orders ORDER BY amount NULLS LAST, id LIMIT 2, 3
SELECT id FROM orders ORDER BY id LIMIT -1 OFFSET 7
SELECT id, quantity * 2 AS twice FROM orders WHERE twice > 6
SELECT customer_id, count(*) AS n FROM orders GROUP BY customer_id HAVING n > 1
SELECT o.id, c.id AS customer FROM orders o FULL JOIN customers c ON c.id = o.customer_id
WITH labels (code, label) AS (VALUES ('shipped', 'Done'), ('pending', 'Open')) SELECT id, label FROM orders JOIN labels ON code = status

-- Corners
SELECT date('9999-12-31', '+1 day'), max(paid), sum(discount * 1e-30), sum(quantity * 1e18) FROM orders
SELECT -1 || 2, 1 + (2 || 3), sqrt(quantity) FROM orders
