CREATE TABLE "oauth_connections" (
    "id" UUID PRIMARY KEY,
    "slot" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "server" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "client" TEXT NOT NULL,
    "account" TEXT,
    "scopes" TEXT[],
    "sealed" TEXT,
    "refreshing_until" TIMESTAMPTZ(3),
    "time" TIMESTAMPTZ(3) NOT NULL
);
CREATE UNIQUE INDEX "oauth_connections_slot_key" ON "oauth_connections" ("slot");
CREATE INDEX "oauth_connections_user_id_idx" ON "oauth_connections" ("user_id");
CREATE INDEX "oauth_connections_time_id_idx" ON "oauth_connections" ("time", "id");

CREATE TABLE "oauth_flows" (
    "id" UUID PRIMARY KEY,
    "share_key" TEXT,
    "state_hash" TEXT NOT NULL,
    "slot" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "server" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "project" TEXT,
    "sealed" TEXT NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'pending',
    "error" TEXT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL
);
CREATE UNIQUE INDEX "oauth_flows_share_key_key" ON "oauth_flows" ("share_key");
CREATE UNIQUE INDEX "oauth_flows_state_hash_key" ON "oauth_flows" ("state_hash");
CREATE INDEX "oauth_flows_user_id_idx" ON "oauth_flows" ("user_id");
CREATE INDEX "oauth_flows_expires_at_idx" ON "oauth_flows" ("expires_at");

CREATE TABLE "oauth_revocations" (
    "id" UUID PRIMARY KEY,
    "slot" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "provider" TEXT NOT NULL,
    "client" TEXT NOT NULL,
    "sealed" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "due_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE "rest_executions" (
    "key" TEXT PRIMARY KEY,
    "fingerprint" TEXT NOT NULL,
    "claim" UUID NOT NULL,
    "answer" TEXT,
    "alive_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "rest_executions_alive_at_idx" ON "rest_executions" ("alive_at");
