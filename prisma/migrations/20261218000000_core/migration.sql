CREATE TABLE "installation" (
    "id" INTEGER PRIMARY KEY CHECK ("id" = 1),
    "config_version" INTEGER NOT NULL DEFAULT 0,
    "settings" TEXT NOT NULL DEFAULT '{}',
    "data_key" TEXT NOT NULL
);

CREATE TABLE "resources" (
    "section" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "spec" TEXT NOT NULL,
    "secrets" TEXT,
    "revision" INTEGER NOT NULL,
    "updated_at" TIMESTAMPTZ(3) NOT NULL,
    PRIMARY KEY ("section", "name")
);
INSERT INTO "resources" VALUES ('projects', 'default', '{"name":"default"}', NULL, 0, now());

CREATE TABLE "api_keys" (
    "id" UUID PRIMARY KEY,
    "name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "hint" TEXT NOT NULL,
    "user_id" TEXT,
    "project" TEXT,
    "role" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3)
);
CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys" ("hash");

CREATE TABLE "accounts" (
    "user_id" TEXT PRIMARY KEY,
    "password_hash" TEXT
);

CREATE TABLE "sessions" (
    "id" TEXT PRIMARY KEY,
    "user_id" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL
);
CREATE INDEX "sessions_user_id_idx" ON "sessions" ("user_id");

CREATE TABLE "password_links" (
    "token_hash" TEXT PRIMARY KEY,
    "user_id" TEXT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL
);

CREATE TABLE "sign_in_attempts" (
    "bucket" TEXT PRIMARY KEY,
    "count" INTEGER NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL
);

-- A row that fits a page is not compressed, which would cost more than writing it.
CREATE TABLE "tool_calls" (
    "id" UUID PRIMARY KEY,
    "time" TIMESTAMPTZ(3) NOT NULL,
    "user_id" TEXT NOT NULL,
    "project" TEXT NOT NULL,
    "tool" TEXT NOT NULL,
    "server" TEXT,
    "classification" TEXT,
    "door" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "key_id" TEXT,
    "run_id" TEXT,
    "execution_id" TEXT,
    "outcome" TEXT NOT NULL,
    "reason" TEXT,
    "duration_ms" DOUBLE PRECISION NOT NULL,
    "input" TEXT,
    "input_state" TEXT NOT NULL,
    "output" TEXT,
    "output_state" TEXT NOT NULL,
    "hooks" TEXT NOT NULL,
    "hook_marks" TEXT[]
) WITH (toast_tuple_target = 8160);
CREATE INDEX "tool_calls_time_id_idx" ON "tool_calls" ("time", "id");
CREATE INDEX "tool_calls_tool_time_id_idx" ON "tool_calls" ("tool", "time", "id");
CREATE INDEX "tool_calls_user_id_time_id_idx" ON "tool_calls" ("user_id", "time", "id");
CREATE INDEX "tool_calls_outcome_time_id_idx" ON "tool_calls" ("outcome", "time", "id");
CREATE INDEX "tool_calls_hook_marks_idx" ON "tool_calls" USING GIN ("hook_marks");
CREATE INDEX "tool_calls_run_id_idx" ON "tool_calls" ("run_id") WHERE "run_id" IS NOT NULL;

CREATE TABLE "config_changes" (
    "id" UUID PRIMARY KEY,
    "time" TIMESTAMPTZ(3) NOT NULL,
    "actor" TEXT NOT NULL,
    "section" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "before" TEXT,
    "after" TEXT,
    "changed" TEXT NOT NULL
);
CREATE INDEX "config_changes_time_id_idx" ON "config_changes" ("time", "id");

CREATE TABLE "call_stats" (
    "kind" TEXT NOT NULL,
    "period" TIMESTAMPTZ(3) NOT NULL,
    "subject" TEXT NOT NULL,
    "detail" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "status" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "total_ms" DOUBLE PRECISION NOT NULL,
    "max_ms" DOUBLE PRECISION NOT NULL,
    PRIMARY KEY ("kind", "period", "subject", "detail", "user_id", "status")
);
