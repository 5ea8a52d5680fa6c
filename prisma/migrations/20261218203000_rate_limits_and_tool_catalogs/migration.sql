CREATE TABLE "rate_limit_hits" (
    "bucket" TEXT NOT NULL,
    "seq" BIGINT NOT NULL,
    "time" TIMESTAMPTZ(6) NOT NULL,
    "expires_at" TIMESTAMPTZ(6) NOT NULL,
    CONSTRAINT "rate_limit_hits_pkey" PRIMARY KEY ("bucket", "seq")
);
CREATE INDEX "rate_limit_hits_expires_at_idx" ON "rate_limit_hits" ("expires_at");

CREATE TABLE "tool_catalog_listings" (
    "name" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "fetched_at" TIMESTAMPTZ(3),
    "error" TEXT,
    "tool_count" INTEGER NOT NULL,
    "tools" TEXT NOT NULL,
    CONSTRAINT "tool_catalog_listings_pkey" PRIMARY KEY ("name")
);
