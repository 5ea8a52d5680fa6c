CREATE TABLE "deleted_users" (
    "user_id" TEXT PRIMARY KEY,
    "deleted_at" TIMESTAMPTZ(3) NOT NULL,
    "deleted_by" TEXT NOT NULL,
    "revision" INTEGER NOT NULL
);

INSERT INTO deleted_users
SELECT DISTINCT ON (name) name, time, actor, 0 FROM config_changes
WHERE section = 'users' AND action = 'delete' ORDER BY name, time DESC, id DESC;

ALTER TABLE "api_keys" ADD COLUMN "created_by" TEXT, ADD COLUMN "makers" TEXT[] DEFAULT ARRAY[]::TEXT[];
ALTER TABLE "password_links" ADD COLUMN "makers" TEXT[] DEFAULT ARRAY[]::TEXT[], ADD COLUMN "key_id" UUID;

-- The change log says who made each key and link: a person, or a key whose own makers are known by then.
DO $$
DECLARE
  made record;
  people text[];
BEGIN
  FOR made IN
    SELECT section, name, time, actor, substring(after FROM '"id":"([0-9a-f-]{36})"')::uuid AS key_id FROM config_changes
    WHERE action = 'create'
      AND (section = 'keys' OR (section = 'password_links' AND name IN (SELECT user_id FROM password_links)))
    ORDER BY time, id
  LOOP
    people := ARRAY(
      SELECT person FROM (
        SELECT made.actor, 0 WHERE EXISTS (SELECT FROM config_changes WHERE section = 'users' AND name = made.actor)
        UNION ALL
        SELECT holder, place FROM api_keys, unnest(makers || user_id) WITH ORDINALITY AS held (holder, place)
        WHERE kind = 'admin' AND id IS DISTINCT FROM made.key_id
          AND created_at <= made.time AND coalesce(revoked_at, made.time) >= made.time
          AND made.actor = coalesce(user_id || ' (key ' || name || ')', 'key ' || name)
      ) AS found (person, place) WHERE person IS NOT NULL GROUP BY person ORDER BY min(place), person);
    IF made.section = 'keys' THEN
      UPDATE api_keys SET makers = people, created_by = coalesce(people[1], made.actor) WHERE id = made.key_id;
    ELSE
      UPDATE password_links SET makers = people WHERE user_id = made.name;
    END IF;
  END LOOP;
END $$;

DELETE FROM password_links WHERE EXISTS (
  SELECT FROM unnest(makers) AS maker LEFT JOIN resources ON section = 'users' AND name = maker
  WHERE spec IS NULL OR spec !~ '"role":"super_admin","status":"active"');

-- A service could connect an account in a deleted user's name. Their provider is told as after any revocation.
WITH gone AS (
  DELETE FROM oauth_connections WHERE user_id IN (
    SELECT user_id FROM deleted_users EXCEPT SELECT name FROM resources WHERE section = 'users')
  RETURNING *)
INSERT INTO oauth_revocations (id, slot, user_id, provider, client, sealed)
SELECT id, slot, user_id, provider, client, sealed FROM gone WHERE sealed IS NOT NULL;

UPDATE approvals SET expires_at = now() WHERE expires_at > now() AND used_by IS NULL AND user_id IN (
  SELECT user_id FROM deleted_users EXCEPT SELECT name FROM resources WHERE section = 'users');

ALTER TABLE "approvals" ADD COLUMN "key_makers" TEXT[] DEFAULT ARRAY[]::TEXT[];
ALTER TABLE "automation_runs" ADD COLUMN "holders" TEXT;
