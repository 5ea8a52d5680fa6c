-- Columns without a default are added at once, however large the audit.
ALTER TABLE "tool_calls" ADD COLUMN "initiator" TEXT, ADD COLUMN "ran" BOOLEAN, ADD COLUMN "also_sent" TEXT;
