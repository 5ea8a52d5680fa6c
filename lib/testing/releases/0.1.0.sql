SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public._prisma_migrations (
    id character varying(36) NOT NULL,
    checksum character varying(64) NOT NULL,
    finished_at timestamp with time zone,
    migration_name character varying(255) NOT NULL,
    logs text,
    rolled_back_at timestamp with time zone,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    applied_steps_count integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.accounts (
    user_id text NOT NULL,
    password_hash text
);
CREATE TABLE public.api_keys (
    id uuid NOT NULL,
    name text NOT NULL,
    kind text NOT NULL,
    hash text NOT NULL,
    hint text NOT NULL,
    user_id text,
    project text,
    role text,
    created_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    revoked_at timestamp(3) with time zone
);
CREATE TABLE public.approvals (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    subject text NOT NULL,
    status text NOT NULL,
    lifetime_s integer NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL,
    user_id text,
    initiators text[],
    project text,
    tool text,
    classification text,
    hook text,
    input text,
    input_bytes integer DEFAULT 0 NOT NULL,
    call_id text,
    used_by text,
    automation text,
    run_id text,
    step_id text,
    message text,
    decided_by text,
    decided_at timestamp(3) with time zone,
    reason text
);
CREATE TABLE public.audit_horizon (
    id integer NOT NULL,
    before timestamp(3) with time zone NOT NULL,
    seq integer NOT NULL,
    hash text NOT NULL,
    signature text NOT NULL,
    CONSTRAINT audit_horizon_id_check CHECK ((id = 1))
);
CREATE TABLE public.audit_receipts (
    id bigint NOT NULL,
    chain text NOT NULL,
    entries text NOT NULL,
    mac text NOT NULL
)
WITH (toast_tuple_target='8160');
CREATE SEQUENCE public.audit_receipts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.audit_receipts_id_seq OWNED BY public.audit_receipts.id;
CREATE TABLE public.audit_seals (
    chain text NOT NULL,
    seq integer NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    previous text NOT NULL,
    entries text NOT NULL,
    hash text NOT NULL,
    signature text NOT NULL
);
ALTER TABLE ONLY public.audit_seals ALTER COLUMN entries SET STORAGE EXTERNAL;
CREATE TABLE public.automation_definitions (
    id text NOT NULL,
    steps text NOT NULL,
    used_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.automation_runs (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    automation text NOT NULL,
    version integer,
    definition_id text NOT NULL,
    trigger text NOT NULL,
    source text,
    initiator text,
    payload text NOT NULL,
    status text DEFAULT 'queued'::text NOT NULL,
    steps text DEFAULT '[]'::text NOT NULL,
    error text,
    finished_at timestamp(3) with time zone,
    due_at timestamp(6) with time zone,
    claim uuid
);
CREATE TABLE public.call_stats (
    kind text NOT NULL,
    period timestamp(3) with time zone NOT NULL,
    subject text NOT NULL,
    detail text NOT NULL,
    user_id text NOT NULL,
    status text NOT NULL,
    count integer NOT NULL,
    total_ms double precision NOT NULL,
    max_ms double precision NOT NULL
);
CREATE TABLE public.config_changes (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    actor text NOT NULL,
    section text NOT NULL,
    name text NOT NULL,
    action text NOT NULL,
    before text,
    after text,
    changed text NOT NULL
);
CREATE TABLE public.function_versions (
    name text NOT NULL,
    version integer NOT NULL,
    source text NOT NULL,
    actor text NOT NULL,
    "time" timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.installation (
    id integer NOT NULL,
    config_version integer DEFAULT 0 NOT NULL,
    settings text DEFAULT '{}'::text NOT NULL,
    data_key text NOT NULL,
    CONSTRAINT installation_id_check CHECK ((id = 1))
);
CREATE TABLE public.mcp_letters (
    id bigint NOT NULL,
    address text NOT NULL,
    content text NOT NULL,
    posted_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE SEQUENCE public.mcp_letters_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.mcp_letters_id_seq OWNED BY public.mcp_letters.id;
CREATE TABLE public.mcp_sessions (
    key text NOT NULL,
    log_level text,
    subscriptions text[] DEFAULT ARRAY[]::text[],
    ended boolean DEFAULT false NOT NULL,
    updated_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.oauth_connections (
    id uuid NOT NULL,
    slot text NOT NULL,
    user_id text NOT NULL,
    server text NOT NULL,
    provider text NOT NULL,
    client text NOT NULL,
    account text,
    scopes text[],
    sealed text,
    refreshing_until timestamp(3) with time zone,
    "time" timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.oauth_flows (
    id uuid NOT NULL,
    share_key text,
    state_hash text NOT NULL,
    slot text NOT NULL,
    user_id text NOT NULL,
    server text NOT NULL,
    provider text NOT NULL,
    project text,
    sealed text NOT NULL,
    status text DEFAULT 'pending'::text NOT NULL,
    error text,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.oauth_revocations (
    id uuid NOT NULL,
    slot text NOT NULL,
    user_id text NOT NULL,
    provider text NOT NULL,
    client text NOT NULL,
    sealed text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    due_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.password_links (
    token_hash text NOT NULL,
    user_id text,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.rate_limit_hits (
    bucket text NOT NULL,
    seq bigint NOT NULL,
    "time" timestamp(6) with time zone NOT NULL,
    expires_at timestamp(6) with time zone NOT NULL
);
CREATE TABLE public.resources (
    section text NOT NULL,
    name text NOT NULL,
    spec text NOT NULL,
    secrets text,
    revision integer NOT NULL,
    updated_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.rest_executions (
    key text NOT NULL,
    fingerprint text NOT NULL,
    claim uuid NOT NULL,
    answer text,
    alive_at timestamp(3) with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.server_listings (
    server text NOT NULL,
    address text NOT NULL,
    listing text NOT NULL
);
CREATE TABLE public.sessions (
    id text NOT NULL,
    user_id text NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sign_in_attempts (
    bucket text NOT NULL,
    count integer NOT NULL,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sign_in_records (
    kind text NOT NULL,
    id_hash text NOT NULL,
    payload text NOT NULL,
    grant_id uuid,
    anonymous boolean NOT NULL,
    consumed_at timestamp(3) with time zone,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.signed_in_clients (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    user_id text NOT NULL,
    client_id text NOT NULL,
    name text,
    destination text NOT NULL,
    renewed_at timestamp(3) with time zone,
    revoked_at timestamp(3) with time zone,
    expires_at timestamp(3) with time zone NOT NULL
);
CREATE TABLE public.sso_identities (
    issuer text NOT NULL,
    subject text NOT NULL,
    user_id text NOT NULL
);
CREATE TABLE public.tool_calls (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    user_id text NOT NULL,
    project text NOT NULL,
    tool text NOT NULL,
    server text,
    classification text,
    door text NOT NULL,
    method text NOT NULL,
    key_id text,
    run_id text,
    execution_id text,
    outcome text NOT NULL,
    reason text,
    duration_ms double precision NOT NULL,
    input text,
    input_state text NOT NULL,
    output text,
    output_state text NOT NULL,
    hooks text NOT NULL,
    hook_marks text[]
)
WITH (toast_tuple_target='8160');
CREATE TABLE public.tool_catalog_listings (
    name text NOT NULL,
    revision integer NOT NULL,
    due_at timestamp(3) with time zone NOT NULL,
    fetched_at timestamp(3) with time zone,
    error text,
    tool_count integer NOT NULL,
    tools text NOT NULL
);
CREATE TABLE public.webhook_deliveries (
    id uuid NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    automation text NOT NULL,
    listener_id text NOT NULL,
    event_id text,
    used_id uuid,
    source text NOT NULL,
    sender text NOT NULL,
    status text NOT NULL,
    http_status integer NOT NULL,
    reason text,
    hint text,
    run_id uuid,
    body text
);
ALTER TABLE ONLY public.audit_receipts ALTER COLUMN id SET DEFAULT nextval('public.audit_receipts_id_seq'::regclass);
ALTER TABLE ONLY public.mcp_letters ALTER COLUMN id SET DEFAULT nextval('public.mcp_letters_id_seq'::regclass);
INSERT INTO public._prisma_migrations VALUES ('fcd48d6e-fcc0-4934-bbe5-63ee968a1f16', '4bd35a05a38743b5409df970e8d8a8b96cff1a3d5c5ed5e3981ace3c31fdbf25', '2026-12-18 21:15:25.387422+00', '20261218000000_core', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('ec2bdc06-cdc4-41ac-aadb-ee1e276f0141', 'ee0b697677e509af3fb6baba4f4b2f7bb579dacac94de0e63e1dca8a2442c1a8', '2026-12-18 21:15:25.391661+00', '20261218000100_catalog', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('50196db4-1f61-4919-949b-3f81a61c4c05', 'd6bb3fa2f25022dc795a3d96ab4060db1f2f9c7b7a6d79f7d42bac6c40989a6d', '2026-12-18 21:15:25.395176+00', '20261218000100_seals', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('5d833aa9-b0c7-44d1-b854-d18c53615268', '78fcdc642aa184e1c3d5984d9546528eeb89d99a36a7b74392075a641d71acc8', '2026-12-18 21:15:25.397679+00', '20261218203000_approvals', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('2a1b7f09-8054-44f7-b7b0-e7fb2cfde24b', '6b6cfedb2ffeade259fe2c85747eea7c9166d63da6876148c933dcbd5925453f', '2026-12-18 21:15:25.402987+00', '20261218203000_oauth', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('115552e6-4e60-45b1-8b7d-803c933d99b0', 'b6f7f3f2dc11d808c80afc443ee0a89eac84b3caecc4ecfa690bbf65225edad7', '2026-12-18 21:15:25.405542+00', '20261218203000_rate_limits_and_tool_catalogs', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('6d2693de-21e9-4a62-a0f0-1a6dedd6ecf0', '54bbb480d0f3e2a7eed7a924f13ac31bc4e75b5889142b282637ef9da0bde55b', '2026-12-18 21:15:25.410144+00', '20261218203500_automations', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('760a75e0-c94d-452e-a166-d5b29348f20f', '9b0e55115dfaf3b4e7cb7d3037813d9fce81d6b8ed5dbd5d37b0b0d7f5a5bbb0', '2026-12-18 21:15:25.411791+00', '20261218203500_function_versions', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public._prisma_migrations VALUES ('ca828f43-5917-4c2d-a775-9e03de1067b3', 'fc8a6c837bcb773707c35bc4bb20db5c8ec1c062b966f922264236e5ffd9b53b', '2026-12-18 21:15:25.416373+00', '20261218210000_sign_in', NULL, NULL, '2026-12-18 21:15:25.365808+00', 1);
INSERT INTO public.accounts VALUES ('admin@example.org', 'scrypt$32768$8$3$BNQgNYRzSAywgDwMFyFhTA$TbDL4lzOW8zRbVXL-IA5wum03_HEW0_-6MBZM6cskos');
INSERT INTO public.api_keys VALUES ('01a28b02-8148-70fa-b510-525f70e9232c', 'test', 'agent', '_c0Kri8uo4QxOP_D9A01w0mZlyxE0MpkCYZWwZR8nno', '15mo', 'agent@example.org', 'support', NULL, '2026-12-18 21:15:26.92+00', NULL);
INSERT INTO public.approvals VALUES ('01a28b02-81a3-7675-b8a4-a92cbf4bd028', '2026-12-18 21:15:27.011+00', 'vBQ-CyT48pt4FjwT5ZyjaQ_zBB7CSerVUC173wxFJIk', 'pending', 3600, '2026-12-18 22:15:27.011+00', 'agent@example.org', '{}', 'support', 'hr_remove', 'DANGEROUS', 'Approval', 'v1.WCrhQVSocN6PAGteCm_SmUhjZEU7K8gGZKR-Ze7x', 2, '01a28b02-819b-74d8-8e70-b13d3efc110b', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.audit_seals VALUES ('calls', 1, '2026-12-18 21:15:27.201+00', '', '01a28b02-815d-7438-9119-aefa256cab42 2026-12-18T21:15:26.941Z 8KYjtZta_OVBXQpLi9luD3oSYXA6_FRWUNa4QItGPD8 pending
01a28b02-815d-7438-9119-aefa256cab42 2026-12-18T21:15:26.941Z -_kRLmt2kHzr3ui6CJOk0wI3_ioe2CVLLzMMWUY--i0
01a28b02-8191-705c-922f-c5178b3f015a 2026-12-18T21:15:26.993Z HQcf52CdVCn7Cu8znK8mwgFBKOjsPZMYX5byqEyuq98
01a28b02-819b-74d8-8e70-b13d3efc110b 2026-12-18T21:15:27.003Z YG12xIRxOXBeyXhMGlYefhyxU7mkti5_G6mGqTdMK00
', 'o-M0JOjZVhnmcxnWarBU8M1b8l6Vv5M5xWmANxnn_Dk', 'jAuD1dW3Vkj9HHX1ZlDMFjshdTUOP6xOuOZSXqJapPplKCors6gRmGlxTsPgho9MCahjZBerWr0-qsJOQevmAg');
INSERT INTO public.audit_seals VALUES ('changes', 1, '2026-12-18 21:15:27.206+00', '', '01a28b02-7ed9-76c9-85bb-a5974299c7fd 2026-12-18T21:15:25.993Z DzsAltJO_vDVw55Ac9_UoSIYh3IvJVVqkvM6RqloTgw
01a28b02-7ed9-76c9-85bb-a917a7862c12 2026-12-18T21:15:25.993Z 40Yw1UWMVI6FINxokL7KHbTDhntvpv3PTBtIxEvGbcI
01a28b02-7eda-7486-bcb1-f90da3ee6be4 2026-12-18T21:15:25.993Z fdeBJ6iMPLEZPLa6xGZTA47YeVvksi1krna6Uq1-nes
01a28b02-7eda-7486-bcb1-fca5518dadaf 2026-12-18T21:15:25.993Z AxYo6Yqr8QZlFdVQnHw-FdVbk19ZKvALUjMHNnNpjO4
01a28b02-7eda-7486-bcb2-01c3dc81efe1 2026-12-18T21:15:25.993Z IuXCc8yOPGy3pA-3WKqQJNcG0Cs3g6Mc6uyaX-uHvo0
01a28b02-7eda-7486-bcb2-04070af3660d 2026-12-18T21:15:25.993Z ogbicVH1NhWOqKojNxPnexhaCJnHBpGhsIkgFF9uUPM
01a28b02-7eda-7486-bcb2-0875dfea29b5 2026-12-18T21:15:25.993Z iJjWvO3B0T6XwI32akZnx9zt8rjT23n-9ZzxDVdow2o
01a28b02-7eda-7486-bcb2-0e3901f8bf32 2026-12-18T21:15:25.993Z TSwYGkwLGf38hNBkIuYVKIb3r6P0dEOV-Oecss5W0ng
01a28b02-7eda-7486-bcb2-1293b3e37bf8 2026-12-18T21:15:25.993Z BXojVN1rIhG61ITP4jXnF8feBdNLjrCFelwJE0CyaCY
01a28b02-7eda-7486-bcb2-17bee853e505 2026-12-18T21:15:25.993Z eC5EEKkVoyT-U2eEY2wkXXM1-Y0G8O0gD1JihdPHx1k
01a28b02-7eda-7486-bcb2-18504e5683b4 2026-12-18T21:15:25.993Z InUTwEor5ePzAQKHmMabs8jY48njAcHNZ4tGctp2xWQ
01a28b02-7eda-7486-bcb2-1d94d2d62996 2026-12-18T21:15:25.993Z NLerIXV92SGT3kIA6iqHqA1doBsNGCQtuTIkVl7nHsU
01a28b02-7eda-7486-bcb2-21a91b7aed4d 2026-12-18T21:15:25.993Z 7LKajCSqF28oKWtNv4pfAF6kpuGs155V-0R0ODGAU2w
01a28b02-7eda-7486-bcb2-24e75ea75dbb 2026-12-18T21:15:25.993Z IGmiVgeZjlizj9kqrvBUOK-1175EjbPiY9Sl8eG0TZg
01a28b02-7eda-7486-bcb2-2bfef3912dfe 2026-12-18T21:15:25.993Z ARI-WKYdrsWbABvyjNxMpPvO0clJaU0AomWqOwPL9zA
01a28b02-7eda-7486-bcb2-2fe8a80542e7 2026-12-18T21:15:25.993Z 6WZsVbPlDYw0S8DN8VQQ7e0cR9UdNGcLjUf_13elP7c
01a28b02-7eda-7486-bcb2-31db5e952b99 2026-12-18T21:15:25.993Z JcXjSw-ucXhCRR6rbHsj3PGdp1_BwUNOzGBpWnMvdQ8
01a28b02-7eda-7486-bcb2-368f7222e392 2026-12-18T21:15:25.993Z uN9f39Sy5dCkxTpW0FZikW3tzyarBVHtr8wBSUIVZEw
01a28b02-7eda-7486-bcb2-3953051a425c 2026-12-18T21:15:25.993Z gDuZ92qvrUqScle-DRBof8dgcI7bb_pcob24U8jIcyo
01a28b02-7eda-7486-bcb2-3f6d64a4fb70 2026-12-18T21:15:25.993Z jn2tmJ-m7s-SZSlsNy2gH7OeKUZALAT2g6ZLRL0iPOc
01a28b02-7eda-7486-bcb2-43e9bfb2d001 2026-12-18T21:15:25.993Z CyiuXbhVEPRdWcOb8eoqfx6rF-ov5KIMSwsERqOZIaw
01a28b02-7eda-7486-bcb2-45d43c27375b 2026-12-18T21:15:25.993Z VTzh5GGwmeMrzGUmJOOX6tjhjhMrUy1sxbCbDf3pqLo
01a28b02-7eda-7486-bcb2-4a3a988acbc6 2026-12-18T21:15:25.993Z nJW1DSN3OxziE3gq71irud0Bj8XpmMLQG-Izuew9XTs
01a28b02-7eda-7486-bcb2-4c920c6ca1b2 2026-12-18T21:15:25.993Z kRfwgyuQbxUY_q3rTZj7Myjw72Z5OjgECgIztiMe6N0
01a28b02-7eda-7486-bcb2-50f2bad1a1b2 2026-12-18T21:15:25.993Z EvY3L9pCE9hO3mSnupFUqz2yIDKxSxHV6Bxd-Rh39hY
01a28b02-800b-72a3-894d-fbc0df9659e3 2026-12-18T21:15:26.602Z V9Fli-eSlcf82LO1DaeTgnpq1a5Nv4rlm2AHNZcjC8Y
01a28b02-813b-7725-ae0a-d85b32982b8e 2026-12-18T21:15:26.906Z BuN9HJ4fwqrYL6HbnXUl9WTEcPZC-1PqPKTYqlXf3hk
01a28b02-814c-706f-ae5b-c088cee3b362 2026-12-18T21:15:26.923Z ElYbbu7JtkkctB5UEWWlMGoi0r22oTVxOpt6PMcnX2w
01a28b02-81d1-71c6-884b-73e2785e92d0 2026-12-18T21:15:27.050Z 9MXpkLuvAbC1y99Dct-jrDIVScB0jHDg3_USjgvW1mQ
', 'iVl0ypR0O39AHrmRcZVVqN0--YBDdJOXmpUpFV2S5Pc', 'SvnBv3i6o4MSpldaHMmobkR8I_UlAuxCDFN3ciOnRbGA__GzM78CatZeUxuWNAgCYcRmHorvjerrl1wPvHf3Bg');
INSERT INTO public.automation_definitions VALUES ('NZy3g0-UXTQ5KpdaIWzb8crPzOev9VBozGVd_GJPbyQ', 'v1.h4YvrpAW6UUeJxIgHuAn1YFcTAnPe6eYPGVP8-wckDCs4RgeSxkuh1qR6dN0FgSiuXvNtwzsF2y2XUq4s0Oi2S7as52hZdUMD8MePI3qOZmtUx6QKhMAktY4gS7SiAZ7mf0FbLmsW-b0lfL9G2FkKIa65qtJUcwmpm4DJl_GnKVOTfULpFQ4hKlR9SNbaMwi', '2026-12-18 21:15:27.03+00');
INSERT INTO public.automation_runs VALUES ('01a28b02-81b7-704f-8a12-91b20880e4d1', '2026-12-18 21:15:27.032+00', 'onboard', 1, 'NZy3g0-UXTQ5KpdaIWzb8crPzOev9VBozGVd_GJPbyQ', 'webhook', '01a28b02-81b7-704f-8a12-8e26e2a7e50f', NULL, '{"email":"new@example.org"}', 'waiting', '[{"id":"add","type":"upsert_user","status":"succeeded","attempts":1,"started_at":"2026-12-18T21:15:27.038Z","input":{"user":"new@example.org"},"output":{"user":"new@example.org","created":true,"groups":[]},"repeatable":true,"finished_at":"2026-12-18T21:15:27.083Z"},{"id":"pause","type":"wait","status":"waiting","attempts":0,"started_at":"2026-12-18T21:15:27.084Z","input":{"seconds":31536000},"resume_at":"2027-12-18T21:15:27.084Z","repeatable":true}]', NULL, NULL, '2027-12-18 21:15:27.084822+00', NULL);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-18 21:00:00+00', 'Approval', 'hr_remove', '', 'DENIED', 1, 11.16, 11.16);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-18 21:00:00+00', 'Files', 'hr_lookup', '', 'DENIED', 1, 7.22, 7.22);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Approval', 'enforce', '', 'DENIED', 1, 10.837, 10.837);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Cards', 'enforce', '', 'ALLOWED', 1, 0.453, 0.453);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Fields', 'enforce', '', 'MUTATED', 1, 1.991, 1.991);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Files', 'enforce', '', 'ALLOWED', 1, 0.841, 0.841);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Files', 'enforce', '', 'DENIED', 1, 0.44, 0.44);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Limit', 'enforce', '', 'ALLOWED', 2, 20.046, 14.474);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'PII', 'shadow', '', 'ALLOWED', 2, 0.301, 0.251);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Refunds', 'enforce', '', 'ALLOWED', 2, 10.42, 9.576);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Rules', 'enforce', '', 'ALLOWED', 3, 0.20400000000000001, 0.068);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Scope', 'enforce', '', 'ALLOWED', 1, 0.015, 0.015);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Scope', 'enforce', '', 'MUTATED', 1, 0.077, 0.077);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-18 21:15:00+00', '', '', '', 'DENIED', 2, 18.38, 11.16);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-18 21:15:00+00', '', '', '', 'MUTATED', 1, 43.95, 43.95);
INSERT INTO public.config_changes VALUES ('01a28b02-7ed9-76c9-85bb-a5974299c7fd', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'projects', 'support', 'create', NULL, '{"name":"support","description":"Support desk"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7ed9-76c9-85bb-a917a7862c12', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'admin@example.org', 'create', NULL, '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb1-f90da3ee6be4', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'agent@example.org', 'create', NULL, '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb1-fca5518dadaf', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'gone@example.org', 'create', NULL, '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-01c3dc81efe1', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'oauth_providers', 'own', 'create', NULL, '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:40483/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:40483/token"},"pkce":{"enabled":true}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-04070af3660d', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'demo', 'create', NULL, '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","sessions":"shared","tools":{},"prefix":"demo_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-0875dfea29b5', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'hr', 'create', NULL, '{"name":"hr","url":"http://127.0.0.1:40483/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","sessions":"shared","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-0e3901f8bf32', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'grants', 'Support reads HR', 'create', NULL, '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-1293b3e37bf8', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'functions', 'no-big-refunds', 'create', NULL, '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-17bee853e505', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'extensions', 'dlp', 'create', NULL, '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:40483/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-18504e5683b4', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Fields', 'create', NULL, '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-1d94d2d62996', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Cards', 'create', NULL, '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-21a91b7aed4d', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Scope', 'create', NULL, '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-24e75ea75dbb', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Files', 'create', NULL, '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".env-*",".env~",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow","proc/*/environ"]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-2bfef3912dfe', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'PII', 'create', NULL, '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-2fe8a80542e7', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Limit', 'create', NULL, '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-31db5e952b99', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Refunds', 'create', NULL, '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-368f7222e392', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'DLP', 'create', NULL, '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-3953051a425c', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Hours', 'create', NULL, '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-3f6d64a4fb70', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Rules', 'create', NULL, '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-43e9bfb2d001', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Approval', 'create', NULL, '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-45d43c27375b', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Canary', 'create', NULL, '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-4a3a988acbc6', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'automations', 'onboard', 'create', NULL, '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"c912cfb9-be1d-4e0e-8fcc-24f23d0c6303","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-4c920c6ca1b2', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'tests', 'Limits are capped', 'create', NULL, '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-7eda-7486-bcb2-50f2bad1a1b2', '2026-12-18 21:15:25.993+00', 'GATEHOUSE_ADMIN_KEY', 'tool_catalogs', 'other', 'create', NULL, '{"name":"other","url":"http://127.0.0.1:40483","interval_s":300,"enabled":false}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-800b-72a3-894d-fbc0df9659e3', '2026-12-18 21:15:26.602+00', 'GATEHOUSE_ADMIN_KEY', 'password_links', 'admin@example.org', 'create', NULL, NULL, '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-813b-7725-ae0a-d85b32982b8e', '2026-12-18 21:15:26.906+00', 'admin@example.org', 'passwords', 'admin@example.org', 'update', NULL, NULL, '["password"]');
INSERT INTO public.config_changes VALUES ('01a28b02-814c-706f-ae5b-c088cee3b362', '2026-12-18 21:15:26.923+00', 'GATEHOUSE_ADMIN_KEY', 'keys', 'test', 'create', NULL, '{"id":"01a28b02-8148-70fa-b510-525f70e9232c","name":"test","kind":"agent","hint":"15mo","user":"agent@example.org","project":"support","role":null,"created_at":"2026-12-18T21:15:26.920Z"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28b02-81d1-71c6-884b-73e2785e92d0', '2026-12-18 21:15:27.05+00', 'automation onboard (run 01a28b02-81b7-704f-8a12-91b20880e4d1)', 'users', 'new@example.org', 'create', NULL, '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.function_versions VALUES ('no-big-refunds', 1, 'export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })', 'GATEHOUSE_ADMIN_KEY', '2026-12-18 21:15:26.279+00');
INSERT INTO public.installation VALUES (1, 5, '{"audit_retention_days":null,"audit_payloads":true}', 'v1.O5vAErQxc1ZLzTwvXaXfdtYJK9STxuH3HLzQYaQfcN6h_x0hOjHZPCKS60_WaoN4ul2fIgm9Xgl7Uh-BdJRtsE7h-phY9rw');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 1, '2026-12-18 21:15:26.958103+00', '2026-12-18 21:16:26.958103+00');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 2, '2026-12-18 21:15:26.998344+00', '2026-12-18 21:16:26.998344+00');
INSERT INTO public.resources VALUES ('projects', 'default', '{"name":"default"}', NULL, 0, '2026-12-18 21:15:25.366+00');
INSERT INTO public.resources VALUES ('projects', 'support', '{"name":"support","description":"Support desk"}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('users', 'admin@example.org', '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('users', 'agent@example.org', '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('users', 'gone@example.org', '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('oauth_providers', 'own', '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:40483/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:40483/token"},"pkce":{"enabled":true}}}', 'v1.-F5HHTHq2Cw0L7djtGujmPlSxKVpCVrdm8RCbl1drDXTbZy001hutmqaSvar6PY9X_NPFhIVg8G1qPqtxd7tE0s2LR23o0ynYQ', 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('servers', 'demo', '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","sessions":"shared","tools":{},"prefix":"demo_"}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('servers', 'hr', '{"name":"hr","url":"http://127.0.0.1:40483/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","sessions":"shared","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', 'v1.P9sZ58RxEGGuIuQYNDnQ-w9L2788nCVQl5GP7KO__mmmQa5hbpiLUgJYU7U22DPnj7axQaYmcHoMf30B5OsrLCnUk_0Nf-XwXLVrPFiv4TVs3q3E4di0Wr5eRSR3tAVPZLBR4H_RsheRS7lX1pSJV8ZKZ4gd6eifOp0g-M9FKie3', 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('grants', 'Support reads HR', '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('functions', 'no-big-refunds', '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('extensions', 'dlp', '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:40483/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', 'v1.X3zqfp3zxDGK3XUUeWahseh4l7o22krZnkb3KCjaETG_rHnApAtXBypcFWaBF6mqtewO04kes2kNq6MTqjtxrrm8cSLe2JhmgSs', 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Fields', '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Cards', '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Scope', '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Files', '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".env-*",".env~",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow","proc/*/environ"]}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'PII', '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Limit', '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Refunds', '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'DLP', '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Hours', '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Rules', '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Approval', '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('hooks', 'Canary', '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('automations', 'onboard', '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"c912cfb9-be1d-4e0e-8fcc-24f23d0c6303","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', 'v1.6Q2RTNqkdlR9vSScuanl7DywdW-hYYSOxxeFM3pCEEOyUGdLD9panj5imYCQQpeXzNMBBrV7hTebUoPuYFpB_Bx2Zsl8xBSQqMKhmZk', 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('tests', 'Limits are capped', '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', NULL, 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('tool_catalogs', 'other', '{"name":"other","url":"http://127.0.0.1:40483","interval_s":300,"enabled":false}', 'v1.Yc31xYVO9i_ianUE1k-XiEig9eLlDgaUuRSdYDbB83HW8pf-eswAVQ2ZNYMrwWfiaCbL-OgoXEmP2XE2aNpVH78', 1, '2026-12-18 21:15:25.993+00');
INSERT INTO public.resources VALUES ('users', 'new@example.org', '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', NULL, 5, '2026-12-18 21:15:27.05+00');
INSERT INTO public.server_listings VALUES ('hr', 'AR5C8J2bVyWRklHcuvzXQt-qjUtYOM44r9GJmqvBeCs', '{"version":"1.2.3","capabilities":{"tools":{"listChanged":true},"logging":{}},"tools":[{"name":"lookup","description":"The lookup tool","inputSchema":{"type":"object"}},{"name":"remove","description":"The remove tool","inputSchema":{"type":"object"}},{"name":"personal","description":"The personal tool","inputSchema":{"type":"object"}}],"prompts":[],"resources":[],"templates":[],"warnings":[],"personal":[],"pins":[]}');
INSERT INTO public.tool_calls VALUES ('01a28b02-815d-7438-9119-aefa256cab42', '2026-12-18 21:15:26.941+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a28b02-8148-70fa-b510-525f70e9232c', NULL, NULL, 'MUTATED', NULL, 43.95, '{"limit":50,"note":"a\u0000é","id":9007199254740993}', 'changed', '{"content":[{"type":"text","text":"{\"limit\":50,\"note\":\"a\\u0000é\",\"id\":9007199254740992,\"ssn\":\"[REDACTED]\"}"}]}', 'changed', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.068},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":14.474},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.251},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":9.576,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"MUTATED","shadow":false,"reason":"Capped at 50","changed":["/limit"],"duration_ms":0.077},{"name":"Files","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.841},{"name":"Fields","event":"post_tool_use","status":"MUTATED","shadow":false,"reason":"Redacted listed fields","changed":["/ssn"],"duration_ms":1.991},{"name":"Cards","event":"post_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.453}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,MUTATED,MUTATED:Scope,ALLOWED:Files,MUTATED:Fields,ALLOWED:Cards}');
INSERT INTO public.tool_calls VALUES ('01a28b02-8191-705c-922f-c5178b3f015a', '2026-12-18 21:15:26.993+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a28b02-8148-70fa-b510-525f70e9232c', NULL, NULL, 'DENIED', 'The call names a sensitive file or folder (.env)', 7.22, '{"path":".env"}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.068},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":5.572},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.05},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":0.844,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.015},{"name":"Files","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"The call names a sensitive file or folder (.env)","changed":[],"duration_ms":0.44}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,ALLOWED:Scope,DENIED,DENIED:Files}');
INSERT INTO public.tool_calls VALUES ('01a28b02-819b-74d8-8e70-b13d3efc110b', '2026-12-18 21:15:27.003+00', 'agent@example.org', 'support', 'hr_remove', 'hr', 'DANGEROUS', 'mcp', 'tools/call', '01a28b02-8148-70fa-b510-525f70e9232c', NULL, NULL, 'DENIED', 'Approval is pending (request 01a28b02-81a3-7675-b8a4-a92cbf4bd028). A person must review this call. Try again later with exactly the same input', 11.16, '{}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.068},{"name":"Approval","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"Approval is pending (request 01a28b02-81a3-7675-b8a4-a92cbf4bd028). A person must review this call. Try again later with exactly the same input","changed":[],"duration_ms":10.837,"approval_id":"01a28b02-81a3-7675-b8a4-a92cbf4bd028"}]', '{ALLOWED,ALLOWED:Rules,DENIED,DENIED:Approval}');
INSERT INTO public.webhook_deliveries VALUES ('01a28b02-81b7-704f-8a12-8e26e2a7e50f', '2026-12-18 21:15:27.032+00', 'onboard', 'c912cfb9-be1d-4e0e-8fcc-24f23d0c6303', 'd21450c2-3d58-4167-81a0-792071e610ac', 'd21450c2-3d58-4167-81a0-792071e610ac', 'sender', '127.0.0.1', 'accepted', 200, NULL, NULL, '01a28b02-81b7-704f-8a12-91b20880e4d1', '{"email":"new@example.org"}');
SELECT pg_catalog.setval('public.audit_receipts_id_seq', 9, true);
SELECT pg_catalog.setval('public.mcp_letters_id_seq', 1, false);
ALTER TABLE ONLY public._prisma_migrations
    ADD CONSTRAINT _prisma_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (user_id);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_horizon
    ADD CONSTRAINT audit_horizon_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_receipts
    ADD CONSTRAINT audit_receipts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_seals
    ADD CONSTRAINT audit_seals_pkey PRIMARY KEY (chain, seq);
ALTER TABLE ONLY public.automation_definitions
    ADD CONSTRAINT automation_definitions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.automation_runs
    ADD CONSTRAINT automation_runs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.call_stats
    ADD CONSTRAINT call_stats_pkey PRIMARY KEY (kind, period, subject, detail, user_id, status);
ALTER TABLE ONLY public.config_changes
    ADD CONSTRAINT config_changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.function_versions
    ADD CONSTRAINT function_versions_pkey PRIMARY KEY (name, version);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.mcp_letters
    ADD CONSTRAINT mcp_letters_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.mcp_sessions
    ADD CONSTRAINT mcp_sessions_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.oauth_connections
    ADD CONSTRAINT oauth_connections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.oauth_flows
    ADD CONSTRAINT oauth_flows_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.oauth_revocations
    ADD CONSTRAINT oauth_revocations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.password_links
    ADD CONSTRAINT password_links_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.rate_limit_hits
    ADD CONSTRAINT rate_limit_hits_pkey PRIMARY KEY (bucket, seq);
ALTER TABLE ONLY public.resources
    ADD CONSTRAINT resources_pkey PRIMARY KEY (section, name);
ALTER TABLE ONLY public.rest_executions
    ADD CONSTRAINT rest_executions_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.server_listings
    ADD CONSTRAINT server_listings_pkey PRIMARY KEY (server, address);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sign_in_attempts
    ADD CONSTRAINT sign_in_attempts_pkey PRIMARY KEY (bucket);
ALTER TABLE ONLY public.sign_in_records
    ADD CONSTRAINT sign_in_records_pkey PRIMARY KEY (kind, id_hash);
ALTER TABLE ONLY public.signed_in_clients
    ADD CONSTRAINT signed_in_clients_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sso_identities
    ADD CONSTRAINT sso_identities_pkey PRIMARY KEY (issuer, subject);
ALTER TABLE ONLY public.tool_calls
    ADD CONSTRAINT tool_calls_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.tool_catalog_listings
    ADD CONSTRAINT tool_catalog_listings_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (id);
CREATE UNIQUE INDEX api_keys_hash_key ON public.api_keys USING btree (hash);
CREATE INDEX approvals_run_id_idx ON public.approvals USING btree (run_id);
CREATE INDEX approvals_status_expires_at_idx ON public.approvals USING btree (status, expires_at);
CREATE INDEX approvals_subject_expires_at_idx ON public.approvals USING btree (subject, expires_at);
CREATE INDEX approvals_time_id_idx ON public.approvals USING btree ("time", id);
CREATE INDEX automation_runs_automation_due_at_idx ON public.automation_runs USING btree (automation, due_at);
CREATE INDEX automation_runs_automation_time_id_idx ON public.automation_runs USING btree (automation, "time", id);
CREATE INDEX automation_runs_time_id_idx ON public.automation_runs USING btree ("time", id);
CREATE INDEX config_changes_time_id_idx ON public.config_changes USING btree ("time", id);
CREATE INDEX mcp_letters_address_idx ON public.mcp_letters USING btree (address);
CREATE UNIQUE INDEX oauth_connections_slot_key ON public.oauth_connections USING btree (slot);
CREATE INDEX oauth_connections_time_id_idx ON public.oauth_connections USING btree ("time", id);
CREATE INDEX oauth_connections_user_id_idx ON public.oauth_connections USING btree (user_id);
CREATE INDEX oauth_flows_expires_at_idx ON public.oauth_flows USING btree (expires_at);
CREATE UNIQUE INDEX oauth_flows_share_key_key ON public.oauth_flows USING btree (share_key);
CREATE UNIQUE INDEX oauth_flows_state_hash_key ON public.oauth_flows USING btree (state_hash);
CREATE INDEX oauth_flows_user_id_idx ON public.oauth_flows USING btree (user_id);
CREATE INDEX rate_limit_hits_expires_at_idx ON public.rate_limit_hits USING btree (expires_at);
CREATE INDEX rest_executions_alive_at_idx ON public.rest_executions USING btree (alive_at);
CREATE INDEX sessions_user_id_idx ON public.sessions USING btree (user_id);
CREATE INDEX sign_in_records_grant_id_idx ON public.sign_in_records USING btree (grant_id);
CREATE INDEX sign_in_records_kind_anonymous_expires_at_idx ON public.sign_in_records USING btree (kind, anonymous, expires_at);
CREATE INDEX signed_in_clients_user_id_idx ON public.signed_in_clients USING btree (user_id);
CREATE UNIQUE INDEX sso_identities_user_id_issuer_key ON public.sso_identities USING btree (user_id, issuer);
CREATE INDEX tool_calls_hook_marks_idx ON public.tool_calls USING gin (hook_marks);
CREATE INDEX tool_calls_outcome_time_id_idx ON public.tool_calls USING btree (outcome, "time", id);
CREATE INDEX tool_calls_run_id_idx ON public.tool_calls USING btree (run_id);
CREATE INDEX tool_calls_time_id_idx ON public.tool_calls USING btree ("time", id);
CREATE INDEX tool_calls_tool_time_id_idx ON public.tool_calls USING btree (tool, "time", id);
CREATE INDEX tool_calls_user_id_time_id_idx ON public.tool_calls USING btree (user_id, "time", id);
CREATE UNIQUE INDEX webhook_deliveries_listener_id_used_id_key ON public.webhook_deliveries USING btree (listener_id, used_id);
CREATE INDEX webhook_deliveries_status_automation_time_id_idx ON public.webhook_deliveries USING btree (status, automation, "time", id);
CREATE INDEX webhook_deliveries_time_id_idx ON public.webhook_deliveries USING btree ("time", id);
ALTER TABLE ONLY public.sign_in_records
    ADD CONSTRAINT sign_in_records_grant_id_fkey FOREIGN KEY (grant_id) REFERENCES public.signed_in_clients(id) ON UPDATE CASCADE ON DELETE CASCADE;
