ALTER TABLE "automation_runs"
    ADD COLUMN "removed" TEXT, ADD COLUMN "originals" TEXT, ADD COLUMN "scrubs" INTEGER NOT NULL DEFAULT 0;
ALTER TABLE "webhook_deliveries"
    ADD COLUMN "removed" TEXT, ADD COLUMN "originals" TEXT, ADD COLUMN "fingerprint" TEXT, ADD COLUMN "replay_of" UUID;

-- What is left to empty while `audit_payloads` is off.
CREATE INDEX "automation_runs_with_payloads_idx" ON "automation_runs" ("finished_at")
    WHERE "finished_at" IS NOT NULL AND "removed" IS DISTINCT FROM 'not_kept';
CREATE INDEX "webhook_deliveries_with_bodies_idx" ON "webhook_deliveries" ("time") WHERE "body" IS NOT NULL;

CREATE INDEX "webhook_deliveries_fingerprint_idx" ON "webhook_deliveries" ("fingerprint") WHERE "fingerprint" IS NOT NULL;
CREATE INDEX "webhook_deliveries_replay_of_idx" ON "webhook_deliveries" ("replay_of") WHERE "replay_of" IS NOT NULL;
