-- Dates
SELECT date_format(placed, '%Y-%m') AS month, sum(amount) AS total FROM orders GROUP BY month ORDER BY month
SELECT date_format(shipped, '%W %e %M %Y, %h:%i:%s %p') AS a, date_format(placed, '%x-%v %U %b %a %j') AS b FROM orders
SELECT year(placed), quarter(placed), month(placed), day(placed), hour(shipped), dayofweek(placed), weekday(placed), dayname(placed), monthname(placed) FROM orders
SELECT week(placed) AS a, week(placed, 3) AS b, week(placed, 1) AS c, yearweek(placed) AS d, yearweek(placed, 1) AS e, extract(year FROM placed) AS f FROM orders
SELECT date_add(placed, INTERVAL 1 MONTH) AS a, date_sub(shipped, INTERVAL 90 MINUTE) AS b, placed + INTERVAL quantity DAY AS c, last_day(placed) AS d FROM orders
SELECT date_sub(placed, INTERVAL weekday(placed) DAY) AS monday, placed - INTERVAL dayofmonth(placed) - 1 DAY AS first FROM orders
SELECT datediff(shipped, placed) AS a, timestampdiff(HOUR, placed, shipped) AS b, timestampdiff(MONTH, placed, shipped) AS c, timestampdiff(YEAR, placed, '2025-01-01') AS d FROM orders
SELECT id FROM orders WHERE placed >= date_sub(:since, INTERVAL :days DAY) AND placed < curdate() AND shipped < now() - INTERVAL 1 DAY
SELECT id FROM orders WHERE date_format(placed, '%Y-%m-01') = '2024-01-01' OR placed LIKE '2023%'
SELECT unix_timestamp(shipped) AS a, from_unixtime(1700000000 + id) AS b, str_to_date('31/01/2024', '%d/%m/%Y') AS c FROM orders
SELECT concat(year(placed), '-Q', quarter(placed)) AS quarter, count(*) AS n FROM orders GROUP BY 1
SELECT cast(date_format(placed, '%Y-%m-01') AS DATE) AS a, cast(shipped AS DATE) AS b, cast(placed AS CHAR) AS c, cast(placed AS DATETIME) AS d FROM orders
SELECT id, ifnull(placed, 'never') AS a, coalesce(amount, 'n/a') AS b FROM orders

-- Numbers and casts
SELECT quantity DIV 2 AS a, quantity MOD 4 AS b, 10 / quantity AS c, 10 % quantity AS d, 1 / 3 * 3 AS e, amount DIV 3 AS f FROM orders
SELECT cast(amount AS SIGNED) AS a, cast(discount AS SIGNED INTEGER) AS b, cast(amount AS DECIMAL(8, 1)) AS c, cast(amount AS CHAR) AS d, cast(id AS UNSIGNED) AS e FROM orders
SELECT format(amount, 1) AS a, format(amount * 1000, 0) AS b, truncate(amount, 1) AS c, round(discount, 2) AS d, round(amount, -1) AS e FROM orders
SELECT sum(status = 'shipped') AS a, avg(paid) AS b, sum(if(amount > 50, amount, 0)) AS c, sum(paid) / count(*) * 100 AS d FROM orders
SELECT concat(round(sum(amount) / count(*), 2), '%') AS a, concat('$', format(sum(amount), 2)) AS b, concat(avg(quantity)) AS c FROM orders
SELECT round(avg(round(amount / quantity, 4)), 2) AS a, round(sum(amount / 4), 2) AS b FROM orders
SELECT greatest(quantity, 2) AS a, least(amount, 10) AS b, isnull(amount) AS c FROM orders

-- Text
SELECT id FROM customers WHERE name = 'EMILE ZOLA' OR name = '  dana' OR country IN ('uk', "de")
SELECT count(*) AS n FROM orders GROUP BY note
SELECT concat_ws('-', name, email, id) AS a, char_length(name) AS b, left(name, 2) AS c, right(name, 2) AS d, lpad(id, 3, '0') AS e FROM customers
SELECT substring_index(email, '@', -1) AS a, substring_index(email, '.', 2) AS b, locate('EXAMPLE', email) AS c, instr(email, '@') AS d FROM customers
SELECT trim(TRAILING 'm' FROM email) AS a, substring(name FROM 2 FOR 2) AS b, reverse(name) AS c, md5(email) AS d, ucase(country) AS e FROM customers
SELECT 'it\'s' AS `a b`, "say ""hi""" AS 'c', 'tab\there' AS d # a comment
SELECT id FROM customers WHERE email REGEXP '^[a-z.]+@EXAMPLE' AND name NOT RLIKE '[0-9]$'
SELECT customer_id, group_concat(status ORDER BY id DESC SEPARATOR '; ') AS a, group_concat(id, ':', amount ORDER BY id) AS b FROM orders GROUP BY customer_id
SELECT group_concat(DISTINCT status ORDER BY status) AS a, group_concat(DISTINCT status) AS b, group_concat(DISTINCT quantity) AS c FROM orders

-- Queries
SELECT id FROM orders ORDER BY id LIMIT 2, 3
SELECT id FROM orders WHERE status <=> NULL OR NOT quantity
SELECT customer_id, sum(amount) AS total FROM orders GROUP BY customer_id HAVING total > 100
SELECT status, avg(amount) AS mean FROM orders GROUP BY status HAVING mean > 50 ORDER BY mean DESC
SELECT id, amount * quantity AS total FROM orders HAVING total > 100
SELECT id FROM orders ORDER BY field(status, 'pending', 'shipped') DESC, id
SELECT t.third * 3 AS whole FROM (SELECT quantity / 3 AS third FROM orders) t

-- Corners
SELECT id FROM orders WHERE placed >= date_format('2024-02-15', '%Y-%m-01') AND date_format(placed, '%Y') = 2024
SELECT status, sum(amount / 100) AS a, avg(quantity / 100) * 1000 AS b FROM orders GROUP BY status
SELECT q * 3 AS whole FROM (SELECT quantity / 3 AS q FROM orders HAVING q > 0) t
SELECT substring_index(concat(note, ',and some more'), ',', quantity) AS a, sqrt(quantity) AS b, ln(quantity) AS c FROM orders
SELECT 'a\t' < 'a' AS a, 'a ' = 'A' AS b, 'a ' LIKE 'a' AS c, 'Йод' = 'иод' AS d, date('9999-12-31') + INTERVAL 1 DAY AS e
