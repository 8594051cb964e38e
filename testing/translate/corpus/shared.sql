-- Asked of PostgreSQL, MariaDB and SQLite alike. Many have a different answer on each.

-- Selecting and sorting
SELECT id, amount, status, placed FROM orders ORDER BY id
SELECT c.* FROM customers c WHERE c.id < 3 ORDER BY 1
SELECT id, quantity FROM orders ORDER BY quantity, id
SELECT id, quantity FROM orders ORDER BY quantity DESC, id
SELECT name FROM customers ORDER BY name
SELECT id FROM orders ORDER BY placed DESC, id LIMIT 3 OFFSET 1
SELECT id AS quantity FROM orders ORDER BY quantity DESC
SELECT id, amount * quantity AS total FROM orders WHERE id IN (2, 3, 4, 6) ORDER BY total DESC
SELECT DISTINCT status FROM orders ORDER BY status
SELECT DISTINCT customer_id, status FROM orders
SELECT id FROM orders ORDER BY CASE status WHEN 'pending' THEN 0 ELSE 1 END, id DESC
SELECT id FROM orders ORDER BY amount IS NULL, amount, id
SELECT ID, Status, quantity Units FROM orders WHERE id = 1
SELECT count(*), max(id), 1 + 1 FROM orders

-- Arithmetic
SELECT id, quantity / 2 AS half, quantity % 3 AS rest, -quantity AS opposite FROM orders
SELECT id, quantity / 2.0 AS half, quantity * 1.0 / 3 AS third FROM orders
SELECT id, amount / nullif(quantity, 0) AS unit FROM orders WHERE id <> 2
SELECT id, round(amount / 3.0, 2) AS third, round(amount) AS whole, round(amount, 1) AS tenths FROM orders
SELECT id, amount * (1 - discount) AS net, amount + 0.1 AS more FROM orders
SELECT id, abs(quantity) AS a, floor(amount) AS f, ceil(amount) AS c, sign(amount) AS s FROM orders
SELECT id, round(discount) AS r, floor(discount) AS f, sqrt(discount) AS root, power(quantity, 2) AS p FROM orders
SELECT 7 / 2 AS a, -7 / 2 AS b, 7 % -2 AS c, 2 + 3 * 4 - 1 AS d, 10 - 2 - 3 AS e, 100 / 10 / 5 AS f, - -1 AS g
SELECT id, CASE WHEN quantity > 0 THEN 100 / quantity ELSE 0 END AS share FROM orders
SELECT id FROM orders WHERE quantity <> 0 AND 100 / quantity > 21
SELECT id, visits * 2 AS twice, visits / 3 AS third FROM customers

-- Conditions and NULL
SELECT id FROM orders WHERE status <> 'shipped'
SELECT id FROM orders WHERE status = 'SHIPPED' OR note = 'gift wrap'
SELECT id FROM orders WHERE NOT status = 'shipped' AND quantity > 0 OR id = 1
SELECT id FROM orders WHERE status NOT IN ('shipped', 'pending')
SELECT id FROM orders WHERE quantity NOT IN (1, 3, NULL)
SELECT id FROM orders WHERE amount BETWEEN 2.5 AND 100.1 AND quantity NOT BETWEEN 4 AND 6
SELECT id FROM orders WHERE amount = 19.99 OR discount = 0.5
SELECT id FROM orders WHERE paid AND shipped IS NOT NULL
SELECT id FROM orders WHERE paid IS NOT TRUE
SELECT id FROM orders WHERE paid = FALSE
SELECT id FROM orders WHERE quantity = '3'
SELECT id, quantity > 2 AS many, amount IS NULL AS unpriced FROM orders
SELECT id, coalesce(status, 'unknown') AS status, coalesce(amount, 0) AS amount, nullif(note, '') AS note FROM orders
SELECT id, CASE WHEN amount >= 200 THEN 'large' WHEN amount > 10 THEN 'medium' END AS size FROM orders

-- Text
SELECT id FROM orders WHERE note LIKE 'gift%'
SELECT id FROM orders WHERE note NOT LIKE '%WRAP'
SELECT id FROM orders WHERE note LIKE '%!%%' ESCAPE '!' OR note LIKE 'caf_'
SELECT id FROM customers WHERE name LIKE '%\_%' OR name LIKE 'emile%' OR name LIKE 'é%'
SELECT id FROM customers WHERE lower(email) LIKE '%@example.%'
SELECT upper(name) AS u, lower(name) AS l, length(name) AS n, trim(name) AS t, ltrim(name) AS lt FROM customers
SELECT substr(name, 1, 3) AS a, substr(name, 4) AS b, substr(name, 0, 3) AS c, substr(name, -3) AS d FROM customers
SELECT replace(email, 'example', 'test') AS a, replace(name, '', 'x') AS b FROM customers
SELECT concat(name, ' <', email, '> ', id) AS label FROM customers
SELECT min(name) AS lowest, max(name) AS highest FROM customers
SELECT id FROM customers WHERE name > 'b' OR name = 'bob o''neil'

-- Dates
SELECT id FROM orders WHERE placed >= '2024-01-01' AND placed < '2024-03-01'
SELECT id FROM orders WHERE shipped BETWEEN '2024-01-01' AND '2024-02-29'
SELECT id FROM orders WHERE shipped > '2024-01-03 13:45:29'
SELECT id FROM orders WHERE date(shipped) = placed
SELECT id FROM orders WHERE placed < current_date AND shipped < current_timestamp
SELECT min(placed) AS earliest, max(placed) AS latest FROM orders

-- Grouping
SELECT status, count(*) AS n, count(amount) AS priced, sum(quantity) AS units FROM orders GROUP BY status ORDER BY 1
SELECT customer_id, sum(amount) AS total, avg(amount) AS mean, avg(quantity) AS units FROM orders GROUP BY 1
SELECT customer_id, round(avg(amount), 2) AS mean FROM orders GROUP BY customer_id HAVING count(*) > 1 ORDER BY mean DESC
SELECT count(DISTINCT note) AS notes, count(DISTINCT customer_id) AS buyers, sum(DISTINCT amount) AS total FROM orders
SELECT count(*) AS n, sum(amount) AS total, avg(quantity) AS mean, max(status) AS status FROM orders WHERE id < 0
SELECT sum(quantity) / count(*) AS mean, sum(discount) AS discounts, avg(discount) AS usual FROM orders
SELECT round(100.0 * sum(CASE WHEN paid THEN 1 ELSE 0 END) / count(*), 1) AS percent FROM orders
SELECT sum(visits) / 7 AS a, avg(visits) AS b FROM customers
SELECT CASE WHEN amount > 50 THEN 'high' ELSE 'low' END AS band, count(*) AS n FROM orders GROUP BY band ORDER BY n, band
SELECT upper(status) AS label, count(*) AS n FROM orders GROUP BY upper(status) ORDER BY count(*) DESC, upper(status)
SELECT coalesce(status, 'none') AS status, count(*) AS n FROM orders GROUP BY status ORDER BY status
SELECT c.id, c.name, count(o.id) AS n FROM customers c LEFT JOIN orders o ON o.customer_id = c.id GROUP BY c.id
SELECT customer_id FROM orders GROUP BY customer_id HAVING sum(amount) > 0 ORDER BY sum(amount) DESC LIMIT 2
SELECT 'all' AS label, status, count(*) AS n FROM orders GROUP BY 1, 2

-- Joins and subqueries
SELECT o.id, c.name FROM orders o JOIN customers c ON c.id = o.customer_id AND c.country = 'US'
SELECT c.id FROM customers AS c LEFT OUTER JOIN orders AS o ON o.customer_id = c.id WHERE o.id IS NULL
SELECT o.id, c.name FROM orders o RIGHT JOIN customers c ON c.id = o.customer_id
SELECT orders.id, name FROM orders, customers WHERE customer_id = customers.id
SELECT c.name, r.name AS referrer FROM customers c LEFT JOIN customers r ON r.id = c.referrer_id
SELECT * FROM (SELECT status, id FROM orders) o JOIN (SELECT id, name FROM customers) c USING (id)
SELECT id FROM customers c WHERE NOT EXISTS (SELECT 1 FROM orders WHERE customer_id = c.id AND amount > 50)
SELECT id FROM customers WHERE id NOT IN (SELECT customer_id FROM orders)
SELECT id FROM orders WHERE customer_id IN (SELECT id FROM customers WHERE country = 'US')
SELECT id FROM orders WHERE amount > (SELECT avg(amount) FROM orders)
SELECT id, (SELECT count(*) FROM orders o WHERE o.customer_id = c.id) AS n FROM customers c
SELECT id, (SELECT o.status FROM orders o WHERE o.customer_id = c.id ORDER BY placed DESC LIMIT 1) AS latest FROM customers c
SELECT status, round(sum(amount) * 100.0 / (SELECT sum(amount) FROM orders), 2) AS share FROM orders GROUP BY status
SELECT max(total) AS best, avg(n) AS mean FROM (SELECT sum(amount) AS total, count(*) AS n FROM orders GROUP BY customer_id) t

-- Common tables and sets
WITH totals AS (SELECT customer_id, sum(amount) AS total FROM orders GROUP BY 1), best AS (SELECT * FROM totals WHERE total > 100) SELECT name, total FROM best JOIN customers ON id = customer_id ORDER BY total
WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5) SELECT i, i * i AS square FROM n
WITH RECURSIVE chain AS (SELECT id, 0 AS depth FROM customers WHERE referrer_id IS NULL UNION ALL SELECT c.id, depth + 1 FROM customers c JOIN chain ON c.referrer_id = chain.id) SELECT * FROM chain
SELECT status AS word FROM orders UNION SELECT country FROM customers ORDER BY word DESC LIMIT 6
SELECT status, sum(amount) AS total FROM orders GROUP BY status UNION ALL SELECT 'Total', sum(amount) FROM orders
SELECT id FROM customers EXCEPT SELECT customer_id FROM orders
SELECT 1 AS n UNION SELECT 2 INTERSECT SELECT 2
SELECT id, NULL AS placed FROM customers UNION ALL SELECT id, placed FROM orders

-- Windows
SELECT id, row_number() OVER (PARTITION BY customer_id ORDER BY amount DESC, id) AS n FROM orders
SELECT id, rank() OVER (ORDER BY amount) AS a, dense_rank() OVER (ORDER BY amount DESC) AS b, ntile(4) OVER (ORDER BY id) AS c FROM orders
SELECT id, sum(amount) OVER (ORDER BY placed) AS running, count(*) OVER (PARTITION BY status) AS n FROM orders
SELECT id, avg(quantity) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) AS moving FROM orders
SELECT id, quantity - lag(quantity) OVER w AS step, lead(status, 2) OVER w AS later FROM orders WINDOW w AS (ORDER BY id)
SELECT id, first_value(status) OVER (PARTITION BY customer_id ORDER BY id) AS a, last_value(amount) OVER (ORDER BY id) AS b FROM orders
SELECT status, round(100.0 * count(*) / sum(count(*)) OVER (), 1) AS share, rank() OVER (ORDER BY sum(amount) DESC) AS place FROM orders GROUP BY status
SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY customer_id ORDER BY placed DESC) AS n FROM orders) t WHERE n = 1

-- Placeholders
SELECT id FROM orders WHERE note LIKE :pattern
SELECT id FROM orders WHERE status = :status AND quantity >= :minimum AND placed >= :since
SELECT id FROM orders WHERE quantity > :minimum_text
SELECT id FROM orders WHERE id IN :ids OR status IN (:statuses)
SELECT id FROM orders WHERE (:nothing IS NULL OR status = :nothing) AND paid = :flag
SELECT id, amount * :rate AS fee, quantity / :minimum AS packs FROM orders WHERE amount = :price
SELECT id FROM orders WHERE note = :hostile OR note = ':status' OR id = 2
SELECT id FROM orders ORDER BY id LIMIT :minimum

-- Corners
SELECT sum(n) / 7 AS a FROM (SELECT count(*) AS n FROM orders GROUP BY status) t
SELECT id, (amount - lag(amount) OVER (ORDER BY id)) / lag(amount) OVER (ORDER BY id) * 100 AS growth FROM orders
SELECT id, (SELECT avg(quantity) FROM orders WHERE id < 4) * 3 AS a FROM orders
SELECT id, (SELECT quantity / 3 FROM orders ORDER BY id DESC LIMIT 1) * 3 AS a FROM orders
SELECT id FROM (SELECT id, quantity FROM orders) t WHERE quantity = '3'
SELECT id, quantity / :minimum_text AS a, :minimum_text + 1 AS b FROM orders
SELECT ID, t.Amount FROM (SELECT id, AMOUNT FROM orders) t
SELECT max(shipped) AS latest, (SELECT shipped FROM orders WHERE id = 1) AS earliest FROM orders
SELECT shipped, paid FROM orders UNION ALL SELECT NULL, NULL
SELECT * FROM (SELECT shipped, paid FROM orders) a JOIN (SELECT shipped, id FROM orders) b USING (shipped)
WITH t AS (SELECT id AS Code, count(*) AS N FROM orders GROUP BY id) SELECT code, n FROM t
