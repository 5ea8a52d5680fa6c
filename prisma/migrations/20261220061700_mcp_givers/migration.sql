CREATE TABLE "mcp_givers" (
    "key" TEXT NOT NULL,
    "server" TEXT NOT NULL,
    "given_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "mcp_givers_pkey" PRIMARY KEY ("key")
);

CREATE INDEX "mcp_givers_given_at_idx" ON "mcp_givers"("given_at");
