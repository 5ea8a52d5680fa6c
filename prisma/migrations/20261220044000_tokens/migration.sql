CREATE TABLE "token_values" (
    "owner" TEXT NOT NULL,
    "token" TEXT NOT NULL,
    "origin" TEXT NOT NULL,
    "hook" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "is_json" BOOLEAN,
    "sealed" TEXT,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "token_values_pkey" PRIMARY KEY ("owner", "token", "origin", "hook", "digest")
);
CREATE INDEX "token_values_due_at_idx" ON "token_values" ("due_at");

CREATE TABLE "given_placeholders" (
    "owner" TEXT NOT NULL,
    "origin" TEXT NOT NULL,
    "placeholder" TEXT NOT NULL,
    "hook" TEXT NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "given_placeholders_pkey" PRIMARY KEY ("owner", "origin", "placeholder", "hook")
);
CREATE INDEX "given_placeholders_due_at_idx" ON "given_placeholders" ("due_at");

CREATE TABLE "token_handovers" (
    "call" TEXT NOT NULL,
    "tokens" TEXT[],
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "token_handovers_pkey" PRIMARY KEY ("call")
);
CREATE INDEX "token_handovers_due_at_idx" ON "token_handovers" ("due_at");

-- A column without a default is added at once, however large the audit.
ALTER TABLE "tool_calls" ADD COLUMN "restored_tokens" TEXT;
