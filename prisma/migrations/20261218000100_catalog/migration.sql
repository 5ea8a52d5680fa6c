CREATE TABLE "server_listings" (
    "server" TEXT NOT NULL,
    "address" TEXT NOT NULL,
    "listing" TEXT NOT NULL,
    PRIMARY KEY ("server", "address")
);

CREATE TABLE "mcp_sessions" (
    "key" TEXT PRIMARY KEY,
    "log_level" TEXT,
    "subscriptions" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "ended" BOOLEAN NOT NULL DEFAULT false,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE "mcp_letters" (
    "id" BIGSERIAL PRIMARY KEY,
    "address" TEXT NOT NULL,
    "content" TEXT NOT NULL,
    "posted_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX "mcp_letters_address_idx" ON "mcp_letters" ("address");
