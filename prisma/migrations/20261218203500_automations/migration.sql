CREATE TABLE automation_runs (
  id UUID PRIMARY KEY,
  time TIMESTAMPTZ(3) NOT NULL,
  automation TEXT NOT NULL,
  version INTEGER,
  definition_id TEXT NOT NULL,
  trigger TEXT NOT NULL,
  source TEXT,
  initiator TEXT,
  payload TEXT NOT NULL,
  status TEXT NOT NULL DEFAULT 'queued',
  steps TEXT NOT NULL DEFAULT '[]',
  error TEXT,
  finished_at TIMESTAMPTZ(3),
  due_at TIMESTAMPTZ(6),
  claim UUID
);
CREATE INDEX automation_runs_time_id_idx ON automation_runs (time, id);
CREATE INDEX automation_runs_automation_time_id_idx ON automation_runs (automation, time, id);
CREATE INDEX automation_runs_automation_due_at_idx ON automation_runs (automation, due_at);

CREATE TABLE automation_definitions (
  id TEXT PRIMARY KEY,
  steps TEXT NOT NULL,
  used_at TIMESTAMPTZ(3) NOT NULL
);

CREATE TABLE webhook_deliveries (
  id UUID PRIMARY KEY,
  time TIMESTAMPTZ(3) NOT NULL,
  automation TEXT NOT NULL,
  listener_id TEXT NOT NULL,
  event_id TEXT,
  used_id UUID,
  source TEXT NOT NULL,
  sender TEXT NOT NULL,
  status TEXT NOT NULL,
  http_status INTEGER NOT NULL,
  reason TEXT,
  hint TEXT,
  run_id UUID,
  body TEXT
);
CREATE UNIQUE INDEX webhook_deliveries_listener_id_used_id_key ON webhook_deliveries (listener_id, used_id);
CREATE INDEX webhook_deliveries_time_id_idx ON webhook_deliveries (time, id);
CREATE INDEX webhook_deliveries_status_automation_time_id_idx ON webhook_deliveries (status, automation, time, id);
