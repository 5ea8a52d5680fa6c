CREATE TABLE approvals (
  id uuid PRIMARY KEY,
  time timestamptz(3) NOT NULL,
  subject text NOT NULL,
  status text NOT NULL,
  lifetime_s integer NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  user_id text,
  initiators text[],
  project text,
  tool text,
  classification text,
  hook text,
  input text,
  input_bytes integer NOT NULL DEFAULT 0,
  call_id text,
  used_by text,
  automation text,
  run_id text,
  step_id text,
  message text,
  decided_by text,
  decided_at timestamptz(3),
  reason text
);
CREATE INDEX approvals_time_id_idx ON approvals (time, id);
CREATE INDEX approvals_subject_expires_at_idx ON approvals (subject, expires_at);
CREATE INDEX approvals_status_expires_at_idx ON approvals (status, expires_at);
CREATE INDEX approvals_run_id_idx ON approvals (run_id);
