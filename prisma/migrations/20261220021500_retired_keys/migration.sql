CREATE TABLE "retired_keys" (
    "version" INTEGER PRIMARY KEY,
    "sealed" TEXT NOT NULL
);
