-- A GIN index finds a hook's records in no order. With their periods in it too, they can be read newest period first.
-- Each probe reads the whole pending list, so that is kept short.
DROP INDEX "tool_calls_hook_marks_idx";
CREATE INDEX "tool_calls_hook_periods_idx" ON "tool_calls" USING GIN (
    "hook_marks",
    (ARRAY[date_bin('24 hours', "time", '1970-01-01Z')]),
    (ARRAY[date_bin('15 minutes', "time", '1970-01-01Z')]),
    (ARRAY[date_bin('10 seconds', "time", '1970-01-01Z')])
) WITH (gin_pending_list_limit = 64);
