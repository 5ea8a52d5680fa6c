CREATE TABLE "audit_receipts" (
    "id" BIGSERIAL PRIMARY KEY,
    "chain" TEXT NOT NULL,
    "entries" TEXT NOT NULL,
    "mac" TEXT NOT NULL
) WITH (toast_tuple_target = 8160);

CREATE TABLE "audit_seals" (
    "chain" TEXT NOT NULL,
    "seq" INTEGER NOT NULL,
    "time" TIMESTAMPTZ(3) NOT NULL,
    "previous" TEXT NOT NULL,
    "entries" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "signature" TEXT NOT NULL,
    PRIMARY KEY ("chain", "seq")
);
-- Digests do not compress.
ALTER TABLE "audit_seals" ALTER COLUMN "entries" SET STORAGE EXTERNAL;

CREATE TABLE "audit_horizon" (
    "id" INTEGER PRIMARY KEY CHECK ("id" = 1),
    "before" TIMESTAMPTZ(3) NOT NULL,
    "seq" INTEGER NOT NULL,
    "hash" TEXT NOT NULL,
    "signature" TEXT NOT NULL
);
