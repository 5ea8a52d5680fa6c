ALTER TABLE "automation_runs"
  ADD COLUMN "callers" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "key_makers" TEXT[] DEFAULT ARRAY[]::TEXT[];

CREATE TABLE "listener_secrets" (
    "automation" TEXT PRIMARY KEY,
    "makers" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "previous_makers" TEXT[] DEFAULT ARRAY[]::TEXT[]
);

-- The change log says who set each listener's last two secrets: a person, or a key with its makers.
WITH settings AS (
  SELECT name, time, actor, row_number() OVER (PARTITION BY name ORDER BY time DESC, id DESC) AS age
  FROM config_changes
  WHERE section = 'automations' AND (action = 'create' OR changed LIKE '%"trigger.secret"%')
    AND name IN (SELECT name FROM resources WHERE section = 'automations' AND spec LIKE '%"auth":"hmac"%')
), people AS (
  SELECT DISTINCT made.name, age, person FROM settings made, LATERAL (
    SELECT made.actor WHERE EXISTS (SELECT FROM config_changes WHERE section = 'users' AND name = made.actor)
    UNION ALL
    SELECT unnest(makers || user_id) FROM api_keys
    WHERE kind = 'admin' AND created_at <= made.time AND coalesce(revoked_at, made.time) >= made.time
      AND made.actor = coalesce(user_id || ' (key ' || name || ')', 'key ' || name)
  ) AS found (person) WHERE age <= 2 AND person IS NOT NULL
)
INSERT INTO listener_secrets
SELECT name, coalesce(array_agg(person) FILTER (WHERE age = 1), '{}'), coalesce(array_agg(person) FILTER (WHERE age = 2), '{}')
FROM people GROUP BY name;
