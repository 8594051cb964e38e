-- Dates
SELECT id, date_trunc('month', shipped) AS m, date_trunc('week', placed) AS w, date_trunc('quarter', placed)::date AS q FROM orders
SELECT date_trunc('month', placed)::date AS month, sum(amount) FROM orders GROUP BY 1 ORDER BY 1
SELECT to_char(placed, 'YYYY-MM') AS month, count(*) FROM orders GROUP BY to_char(placed, 'YYYY-MM') ORDER BY month
SELECT to_char(shipped, 'Dy, DD Mon YYYY HH12:MI AM'), to_char(placed, 'Month|FMDay|FMDD') AS b, to_char(placed, 'IYYY-"W"IW "Q"Q') AS c FROM orders
SELECT extract(year FROM placed) AS y, extract(dow FROM placed) AS d, extract(week FROM placed) AS w, date_part('hour', shipped) FROM orders
SELECT extract(month FROM placed) / 2 AS half, extract(epoch FROM shipped) AS seconds FROM orders
SELECT id, placed + 7 AS a, placed + interval '1 month' AS b, shipped - interval '1 day 2 hours' AS c, placed - date '2024-01-01' AS d FROM orders
SELECT id, shipped - placed AS wait, extract(day FROM shipped - placed) AS days, round(extract(epoch FROM shipped - placed) / 3600, 1) AS hours FROM orders
SELECT id, (date_trunc('month', placed) + interval '1 month' - interval '1 day')::date AS month_end FROM orders
SELECT id FROM orders WHERE placed > current_date - interval '500 years' AND shipped < now() - interval '1' day
SELECT id, placed + quantity * interval '1 day' AS due, placed - :days AS earlier FROM orders
SELECT id FROM orders WHERE placed >= :since::date - (:days || ' days')::interval
SELECT id, shipped::date - placed AS days, make_date(2024, id, 1) AS first FROM orders
SELECT avg(shipped::date - placed) AS days, max(shipped - placed) AS longest FROM orders
SELECT d::date AS day, count(o.id) FROM generate_series('2023-12-30'::date, '2024-01-02'::date, '1 day') d LEFT JOIN orders o ON o.placed = d::date GROUP BY 1 ORDER BY 1
SELECT * FROM generate_series(timestamp '2024-01-31', timestamp '2024-05-01', interval '1 month')
SELECT id, extract(year FROM age(date '2024-02-28', joined)) AS years, extract(month FROM age(date '2024-02-28', joined)) AS months FROM customers
SELECT to_date('31/01/2024', 'DD/MM/YYYY') AS a, to_timestamp(1700000000) AS b
SELECT id, shipped AT TIME ZONE 'UTC' AS utc FROM orders
SELECT id, coalesce(placed, '1970-01-01') AS a, greatest(placed, shipped) AS b FROM orders

-- Numbers and casts
SELECT amount::int, discount::int, quantity::numeric / 3 AS a, quantity::float / 3 AS b, amount::text AS c FROM orders
SELECT cast(amount AS numeric(8, 1)) AS a, round(discount::numeric, 2) AS b, trunc(amount, 1) AS c, paid::int, paid::text AS d FROM orders
SELECT '12'::integer + 1, '1.50'::numeric, cast('2024-02-29' AS date), 'true'::boolean, 'abcdef'::varchar(3), 1::double precision
SELECT to_char(amount, 'FM9,990.00') AS a, to_char(id, '000') AS b, to_char(amount, '9999.99') AS c, to_char(amount, 'FM999,999,990.00') AS d FROM orders
SELECT greatest(quantity, 2), least(amount, 10), mod(quantity, 4), quantity ^ 2 AS square, -2 ^ 2 AS four FROM orders
SELECT round(avg(amount), 2) || ' EUR' AS label, round(sum(amount) / nullif(sum(quantity), 0), 4) AS unit FROM orders
SELECT round(avg(amount / quantity), 2) AS mean, round(sum(amount / 3), 2) AS total FROM orders WHERE quantity > 0
SELECT id, round(amount / 7 * 100, 2) AS a, round(amount / 12 / 30, 4) AS b FROM orders
SELECT count(*) FILTER (WHERE paid)::float / count(*) AS share, sum(amount) FILTER (WHERE status = 'shipped') FROM orders
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY amount) AS median, percentile_cont(0.9) WITHIN GROUP (ORDER BY quantity) AS high FROM orders
SELECT id, percent_rank() OVER (ORDER BY amount) AS a, cume_dist() OVER (ORDER BY amount) AS b, lag(amount, 1, 0) OVER (ORDER BY id) AS c FROM orders

-- Text
SELECT id FROM orders WHERE note ILIKE 'gift%' AND note NOT ILIKE '%CARD'
SELECT name || ' #' || id + 1 AS a, name || email AS b, concat_ws(', ', name, email, country) AS c FROM customers
SELECT split_part(email, '@', 2) AS domain, position('@' IN email), strpos(name, 'o'), left(name, -2), right(name, 3) FROM customers
SELECT substring(name FROM 2 FOR 3), trim(BOTH ' D' FROM name), trim(LEADING FROM name), lpad(id::text, 4, '0'), rpad(name, 5), repeat('*', id) FROM customers
SELECT initcap(status), reverse(note), md5(note) FROM orders
SELECT id FROM customers WHERE email ~ '^[a-z]+@example\.(com|org)$' OR name ~* '^EVE'
SELECT regexp_replace(email, '@.*$', '') AS a, regexp_replace(name, '[aeiou]', '*', 'g') AS b FROM customers
SELECT E'a\tb' AS a, $$it's$$ AS b, 'back\slash' AS "Mixed Case"
SELECT customer_id, string_agg(status, ', ' ORDER BY placed DESC) FROM orders GROUP BY 1
SELECT string_agg(DISTINCT status, '|' ORDER BY status) AS a, string_agg(id::text, ',' ORDER BY amount, id) AS b, string_agg(DISTINCT note, '|') AS c FROM orders
SELECT name FROM customers ORDER BY name COLLATE "C" DESC

-- Queries
SELECT * FROM orders ORDER BY amount DESC NULLS LAST, id FETCH FIRST 3 ROWS ONLY
SELECT DISTINCT ON (customer_id) customer_id, id, placed FROM orders ORDER BY customer_id, placed DESC
SELECT status, paid, sum(amount) FROM orders GROUP BY ROLLUP (status, paid)
SELECT coalesce(upper(status), 'all') AS label, count(*) FROM orders WHERE status IS NOT NULL GROUP BY ROLLUP (status)
SELECT bool_and(paid), bool_or(amount > 1000) FROM orders
SELECT o.id, c.id AS customer FROM orders o FULL JOIN customers c ON c.id = o.customer_id
SELECT c.id, o.amount FROM customers c LEFT JOIN LATERAL (SELECT amount FROM orders WHERE customer_id = c.id ORDER BY id DESC LIMIT 1) o ON TRUE
SELECT label, count(*) FROM orders JOIN (VALUES ('shipped', 'Done'), ('pending', 'Open')) AS v (code, label) ON code = status GROUP BY label
SELECT id FROM orders WHERE status IS DISTINCT FROM 'shipped' AND id = ANY (ARRAY[3, 6, 9])
SELECT n, n / 2 AS half FROM generate_series(1, 7, 3) AS g (n)
(SELECT id FROM orders ORDER BY amount NULLS FIRST LIMIT 2) UNION ALL (SELECT id FROM customers ORDER BY id DESC LIMIT 1)

-- Corners
SELECT substring(email FOR 2), 2 ^ 2 FROM customers
SELECT id FROM orders WHERE paid = 't' AND placed = '2024-01-01 10:00'
SELECT id, nullif(quantity, 0.0) / 2 AS a, nullif(1.25, discount) / 3 AS b FROM orders
SELECT round(extract(epoch FROM shipped - placed) / 60 / 60, 1) AS hours, (amount / 4 / 5)::numeric(10, 3) AS b FROM orders
SELECT round(stddev(amount), 2) AS a, round(variance(quantity), 3) AS b, round(power(1.05, 10), 4) AS c FROM orders
SELECT age(a, b), extract(day FROM age(a, b)) AS days FROM generate_series('2023-01-27'::date, '2024-04-02', '311 hours') a, generate_series('2023-01-29'::date, '2024-04-02', '15 days') b
