CREATE TABLE "oauth_clients" (
    "provider" TEXT NOT NULL,
    "client" TEXT NOT NULL,
    "generation" INTEGER NOT NULL,
    "sealed" TEXT,
    "refused" BOOLEAN NOT NULL DEFAULT false,
    "time" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "oauth_clients_pkey" PRIMARY KEY ("provider","client","generation")
);

ALTER TABLE "sso_identities" ADD COLUMN "groups" TEXT[] DEFAULT ARRAY[]::TEXT[];
