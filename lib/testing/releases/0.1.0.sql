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
INSERT INTO public._prisma_migrations VALUES ('894efa4f-ec6b-4728-94b6-10bee010f945', '9fe7f671943a949c40d43ae2e8f528b20540e2f8dfd13f4079ba554e0f8ca7b5', '2026-12-18 21:06:09.532204+00', '20261218000000_core', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('4278739f-406c-4482-baaf-95ac219aef85', 'ee0b697677e509af3fb6baba4f4b2f7bb579dacac94de0e63e1dca8a2442c1a8', '2026-12-18 21:06:09.559394+00', '20261218000100_catalog', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('a55669e6-fe9e-4d8a-9b6d-d8576c9eed0f', 'd6bb3fa2f25022dc795a3d96ab4060db1f2f9c7b7a6d79f7d42bac6c40989a6d', '2026-12-18 21:06:09.572355+00', '20261218000100_seals', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('7c7bb89c-cfbb-47f4-b96b-ffc7d5fc107f', '78fcdc642aa184e1c3d5984d9546528eeb89d99a36a7b74392075a641d71acc8', '2026-12-18 21:06:09.585738+00', '20261218203000_approvals', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('a6ecfdd4-4d38-4a54-a3af-d93cf87108f2', '6b6cfedb2ffeade259fe2c85747eea7c9166d63da6876148c933dcbd5925453f', '2026-12-18 21:06:09.616837+00', '20261218203000_oauth', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('e9c09f45-942b-41a8-9577-c9d88cffb6a0', 'b6f7f3f2dc11d808c80afc443ee0a89eac84b3caecc4ecfa690bbf65225edad7', '2026-12-18 21:06:09.629734+00', '20261218203000_rate_limits_and_tool_catalogs', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('98bcaee4-ec8e-4061-bbe2-551a55a9a20c', '54bbb480d0f3e2a7eed7a924f13ac31bc4e75b5889142b282637ef9da0bde55b', '2026-12-18 21:06:09.65644+00', '20261218203500_automations', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('52101808-a07e-4a03-b72b-5420b41ca50a', '9b0e55115dfaf3b4e7cb7d3037813d9fce81d6b8ed5dbd5d37b0b0d7f5a5bbb0', '2026-12-18 21:06:09.666545+00', '20261218203500_function_versions', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public._prisma_migrations VALUES ('29174d91-c789-4bb9-8e68-9b23cb995a0d', 'fc8a6c837bcb773707c35bc4bb20db5c8ec1c062b966f922264236e5ffd9b53b', '2026-12-18 21:06:09.682068+00', '20261218210000_sign_in', NULL, NULL, '2026-12-18 21:06:09.462926+00', 1);
INSERT INTO public.accounts VALUES ('admin@example.org', 'scrypt$32768$8$3$1ImohK8QMnDpyDJ3swCoYA$IORRecxGjt1xQkdQKq_w713-Uyx_7gQ72wVpwv9ITWQ');
INSERT INTO public.api_keys VALUES ('01a28afa-2962-714d-8661-567d99ae4abc', 'test', 'agent', 'avpc5C7UIeS2v7OzMmMCFyBZ5ZD0GZXq8YaqA4sdPCQ', '2b0k', 'agent@example.org', 'support', NULL, '2026-12-18 21:06:20.13+00', NULL);
INSERT INTO public.approvals VALUES ('01a28afa-2bc9-7667-af3e-4e3fa7231485', '2026-12-18 21:06:20.745+00', 'lmAbP6ffgjS8U9VDhd_Xrw5s9O5kyDI7s8eWRoorRoE', 'pending', 3600, '2026-12-18 22:06:20.745+00', 'agent@example.org', '{}', 'support', 'hr_remove', 'DANGEROUS', 'Approval', 'v1.Q8xBVtLTKzelTbxwUWTPe8b5T7nAYK1srRrZDGmi', 2, '01a28afa-2ba4-7730-a0fd-2b7b6795cc22', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.audit_seals VALUES ('changes', 1, '2026-12-18 21:06:17.154+00', '', '01a28afa-18c2-76da-bdc2-4bc6ac914f91 2026-12-18T21:06:13.554Z QAVkG7MnizR7X5NgY_GIj8hDA8yochxZ0AJXFjkbGHU
01a28afa-18c2-76da-bdc2-4d685becb0e8 2026-12-18T21:06:13.554Z FTzq3d8-U95ro14q903O6voPRinRQvNLKdfLBPVIEmc
01a28afa-18c2-76da-bdc2-514f47469d8a 2026-12-18T21:06:13.554Z H3SmI-KOpsWwlWMjzyNG90RtyZfeFpCBjgqjxSia_WE
01a28afa-18c2-76da-bdc2-57889c794208 2026-12-18T21:06:13.554Z vKX98sjqtDuOPgFO97ETkj7aMUMq6NSGr8Ymy0W4Qa8
01a28afa-18c2-76da-bdc2-5b661a8cec03 2026-12-18T21:06:13.554Z uQuFA96bTuC1PWSLK82ICaPc3j0gdZzziEwpETRHaiQ
01a28afa-18c3-7401-9026-508345097f75 2026-12-18T21:06:13.554Z k2C6JhRP8SDRvYrjU3NoB2msganw9AjVRv_y60eOoTs
01a28afa-18c3-7401-9026-555988f3b1a0 2026-12-18T21:06:13.554Z _V2O5rIoYzkJjRPXrAY9PYANEcJfCMmDHiAK9QreNyI
01a28afa-18c5-74c6-a4fc-14526bd0e0f2 2026-12-18T21:06:13.554Z N_RrBvCIbfGg5Nkal-Dr2dG2L2X3M-GgA7H0_ee1nfg
01a28afa-18c5-74c6-a4fc-1bfad76e3938 2026-12-18T21:06:13.554Z JGLyBZ5AqAKB4oY7aV243BLliA5XiOI_A7PpEg9OZYE
01a28afa-18c5-74c6-a4fc-1f06b9d11846 2026-12-18T21:06:13.554Z OSRkfVuJbfAy47RBn00aLSo6WW2k7CLbONPAZZ241IE
01a28afa-18c5-74c6-a4fc-226bba98bf05 2026-12-18T21:06:13.554Z _j9ke7rnoNRyHD01auBKxHYfUQjdE-6KbP7hBwmy1lY
01a28afa-18c5-74c6-a4fc-25f7743570c8 2026-12-18T21:06:13.554Z gtBdc9H_uwQh_IfSxpRk9W658IBUrdNK4HhiIBmEKTU
01a28afa-18c5-74c6-a4fc-28c6860a9207 2026-12-18T21:06:13.554Z 0TqL8PLEGUXW8wtpIdUPRJnzc2nZ7G3qEmN9QoETN80
01a28afa-18c5-74c6-a4fc-2e1c934cac5e 2026-12-18T21:06:13.554Z EKbdHWbXP8xAUoaYPqrnZ-0YJ4B1M_6kLcMwqLpIk_s
01a28afa-18c5-74c6-a4fc-310afb095afa 2026-12-18T21:06:13.554Z kB1TU-wZFzrzGhF7dhqwHyAgl4AkYLPRr7MiAy-tpu8
01a28afa-18c5-74c6-a4fc-37862f76c219 2026-12-18T21:06:13.554Z _q99-9436QgX8FdbBEv5564cI4N_lL5NVG-WwR_LqRQ
01a28afa-18c5-74c6-a4fc-3ab00edb2101 2026-12-18T21:06:13.554Z 9XUN_5-0V_peYdWAHqgOLATtyAKz5W9ZmXdnJoYLQvg
01a28afa-18c5-74c6-a4fc-3e92e731a04b 2026-12-18T21:06:13.554Z 7-ZCFRjAQ2NvLUjYrcwVwViocLlnTXUBx-vNMCHq6cE
01a28afa-18c5-74c6-a4fc-40c5e4bdc186 2026-12-18T21:06:13.554Z F3Ky8fePf_-gA1gEsLivld5b--AQM4kapk596by0p_w
01a28afa-18c5-74c6-a4fc-45839c86e572 2026-12-18T21:06:13.554Z YVKQLfi66R82TylfkguEcH2sqKFCse1z-Y8-VG6lSgQ
01a28afa-18c6-73d2-927c-769775a8b6f3 2026-12-18T21:06:13.554Z 6bw4GRGUdHQVGK3WVlSWgo1uPdi-gfLgzKJVAMYrh6Q
01a28afa-18c6-73d2-927c-78182b7a3cff 2026-12-18T21:06:13.554Z jpF8TeHDVRJfnqn2eFOIz-OKJwQWSoj3lI0-VApRg4c
01a28afa-18c6-73d2-927c-7f4312a25017 2026-12-18T21:06:13.554Z _-S3GafA2X2w7hwK_cSikq531cCDjLHb_KGP_g0c4gQ
01a28afa-18c6-73d2-927c-804f0ca64de8 2026-12-18T21:06:13.554Z 86zbTQX2St1OHtCedcy-9SJ2hx58JZhgOPRQTpiHdbI
01a28afa-18c6-73d2-927c-85c865ce8228 2026-12-18T21:06:13.554Z HZuNVnE4rf9w4mpAk4ytjHVSbesDtORqnFTg4DbTLR0
', 'WHcMwQNMC682vjtYD8YZmIYL_mZhH00DcLxzIdWARE8', 'bGV_tZGwOJoq3rky4uNG9EEGA6uKEcHEKABupBPbE3e4H96o4FqwQnHpxxXWo29WsJpCEp8xw2wahUD3ac2zDg');
INSERT INTO public.audit_seals VALUES ('changes', 2, '2026-12-18 21:06:19.318+00', 'WHcMwQNMC682vjtYD8YZmIYL_mZhH00DcLxzIdWARE8', '01a28afa-1fc8-76ac-8e64-4011dfc02536 2026-12-18T21:06:17.645Z tXG5spc-W82oUsCpdeDSm0enaVSyk6WU5eSqjxXEa1U
', 'cP3BdWjg79wQuJhuKozwUH387l7NHifWXxHcyTaCd2s', '6ehIWnOs46QBPlKuZNljEBAZsDJ10_LwaWrLSzHpm8bZFmdV_U6vpegp91Gt-Oj6ZJWFHd5RONXVxbKSUzntBg');
INSERT INTO public.audit_seals VALUES ('calls', 1, '2026-12-18 21:06:21.519+00', '', '01a28afa-2a18-7344-ae7f-3c03be319ac3 2026-12-18T21:06:20.312Z YUsuSWrIvF7NYKKvdOrr3ZioKQxFx6ARD1Ntvz86kic pending
01a28afa-2a18-7344-ae7f-3c03be319ac3 2026-12-18T21:06:20.312Z _1hWL3CGXFU26xA4QInjudDYdzWS8y5GvNZQGxquWSc
01a28afa-2b58-7219-b605-68e22680d422 2026-12-18T21:06:20.632Z K2xtqcfB_dJCS-ozbAFHrO30EcPhlSjCU7kUFay7gY8
01a28afa-2ba4-7730-a0fd-2b7b6795cc22 2026-12-18T21:06:20.708Z zpar3wHVX1y4BsLLML8cMe7mQj85Rz4HZtbCyECBWqA
', 'NIUOOlAvq4V4fdUt830H8N1eBdKFTBddJKj5Wwy3XfE', '1081YeRfIAlEIC73L09s5-fR86axed5E1o3RExGmwTL_yamQRhuKapSZ9oSEnWgIaX8UQ6ccDsr_G7ImpJPhAg');
INSERT INTO public.audit_seals VALUES ('changes', 3, '2026-12-18 21:06:21.691+00', 'cP3BdWjg79wQuJhuKozwUH387l7NHifWXxHcyTaCd2s', '01a28afa-292c-71a0-8238-2e108e890bd5 2026-12-18T21:06:20.074Z 0Drtfxy9GCDX2bPVoQ4lPb8YWuzVy5P1AiL7W_yZVpI
01a28afa-299d-73f7-b6e4-adae175d00f5 2026-12-18T21:06:20.175Z m9Q0Hwcy-hYeBUGzCstbn1bynAeU9ea7YKppO3X_hT4
', 'm9gVFTf0ACO0vn5EfhKRIdaTih5G7ixYZq4PaVextJs', 'ygb9RAh9-zrntlmTzMaQKNeMmDn9Wo4UsG9gnV6feLXlujI6Phe3_u_KJNH3U8c3pfiP-1A_2f2fEeu7u_W0DA');
INSERT INTO public.audit_seals VALUES ('changes', 4, '2026-12-18 21:06:22.136+00', 'm9gVFTf0ACO0vn5EfhKRIdaTih5G7ixYZq4PaVextJs', '01a28afa-2dfd-7624-b2a9-1019bbeab8f9 2026-12-18T21:06:21.245Z IdhgteimjSd1niAVQUxouIGwH8bTlyPsGvTEvcfIU2A
', 'UDZ7zVY_q5XbXd9ZF4wXlX5iwoJsOGQFtPo7GzTGh_I', '8-tnUsAwK_ZVERa-1JnGkv7s0xxH_1otalXzwCTojeX5LPb7Ie5xeMaK_X_6_ZtV368SXN4g00TItYJ1v4w4Cg');
INSERT INTO public.automation_definitions VALUES ('OhINtc9gNliA7if-Vk8yUjXh3TjaZyZPidJy7XAvdAY', 'v1.PtYtLTLDOtqKDIlr5GDbcLhTEkX4WwIVcVS_v5jQLKaaden4fwdqOUrKOTPjYcBc8Gy2pzSoDrLQxc1jaoejbuW9JbOXiFW6cinvZP9LERJ01vR38ntn4-nebfbFgPEdZSXr6frnAyG8lF-UWBAxyMl5iy7WHURCbxJETpn9IdrhsCAZ3exBEsaINoNDnQZ6', '2026-12-18 21:06:21.009+00');
INSERT INTO public.automation_runs VALUES ('01a28afa-2d1b-74f2-9dca-1efd652b0b97', '2026-12-18 21:06:21.086+00', 'onboard', 1, 'OhINtc9gNliA7if-Vk8yUjXh3TjaZyZPidJy7XAvdAY', 'webhook', '01a28afa-2d1b-74f2-9dca-1ad44203d616', NULL, '{"email":"new@example.org"}', 'waiting', '[{"id":"add","type":"upsert_user","status":"succeeded","attempts":1,"started_at":"2026-12-18T21:06:21.137Z","input":{"user":"new@example.org"},"output":{"user":"new@example.org","created":true,"groups":[]},"repeatable":true,"finished_at":"2026-12-18T21:06:21.541Z"},{"id":"pause","type":"wait","status":"waiting","attempts":0,"started_at":"2026-12-18T21:06:21.554Z","input":{"seconds":31536000},"resume_at":"2027-12-18T21:06:21.554Z","repeatable":true}]', NULL, NULL, '2027-12-18 21:06:21.572586+00', NULL);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-18 21:00:00+00', 'Files', 'hr_lookup', '', 'DENIED', 1, 28.09, 28.09);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Cards', 'enforce', '', 'ALLOWED', 1, 3.051, 3.051);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Fields', 'enforce', '', 'MUTATED', 1, 2.256, 2.256);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Files', 'enforce', '', 'ALLOWED', 1, 0.459, 0.459);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Files', 'enforce', '', 'DENIED', 1, 0.276, 0.276);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Limit', 'enforce', '', 'ALLOWED', 2, 97.44200000000001, 75.997);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'PII', 'shadow', '', 'ALLOWED', 2, 0.389, 0.291);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Refunds', 'enforce', '', 'ALLOWED', 2, 57.300000000000004, 51.484);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Scope', 'enforce', '', 'ALLOWED', 1, 0.024, 0.024);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Scope', 'enforce', '', 'MUTATED', 1, 0.102, 0.102);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-18 21:06:00+00', '', '', '', 'MUTATED', 1, 278.86, 278.86);
INSERT INTO public.call_stats VALUES ('denial', '2026-12-18 21:00:00+00', 'Approval', 'hr_remove', '', 'DENIED', 1, 118.77, 118.77);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Approval', 'enforce', '', 'DENIED', 1, 118.337, 118.337);
INSERT INTO public.call_stats VALUES ('hook', '2026-12-18 21:00:00+00', 'Rules', 'enforce', '', 'ALLOWED', 3, 0.327, 0.109);
INSERT INTO public.call_stats VALUES ('outcome', '2026-12-18 21:06:00+00', '', '', '', 'DENIED', 2, 146.85999999999999, 118.77);
INSERT INTO public.config_changes VALUES ('01a28afa-18c2-76da-bdc2-4bc6ac914f91', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'projects', 'support', 'create', NULL, '{"name":"support","description":"Support desk"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c2-76da-bdc2-4d685becb0e8', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'admin@example.org', 'create', NULL, '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c2-76da-bdc2-514f47469d8a', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'agent@example.org', 'create', NULL, '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c2-76da-bdc2-57889c794208', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'users', 'gone@example.org', 'create', NULL, '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c2-76da-bdc2-5b661a8cec03', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'oauth_providers', 'own', 'create', NULL, '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:37791/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:37791/token"},"pkce":{"enabled":true}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c3-7401-9026-508345097f75', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'demo', 'create', NULL, '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","tools":{},"prefix":"demo_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c3-7401-9026-555988f3b1a0', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'servers', 'hr', 'create', NULL, '{"name":"hr","url":"http://127.0.0.1:37791/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-14526bd0e0f2', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'grants', 'Support reads HR', 'create', NULL, '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-1bfad76e3938', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'functions', 'no-big-refunds', 'create', NULL, '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-1f06b9d11846', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'extensions', 'dlp', 'create', NULL, '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:37791/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-226bba98bf05', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Fields', 'create', NULL, '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-25f7743570c8', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Cards', 'create', NULL, '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-28c6860a9207', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Scope', 'create', NULL, '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-2e1c934cac5e', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Files', 'create', NULL, '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow"]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-310afb095afa', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'PII', 'create', NULL, '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-37862f76c219', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Limit', 'create', NULL, '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-3ab00edb2101', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Refunds', 'create', NULL, '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-3e92e731a04b', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'DLP', 'create', NULL, '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-40c5e4bdc186', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Hours', 'create', NULL, '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c5-74c6-a4fc-45839c86e572', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Rules', 'create', NULL, '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c6-73d2-927c-769775a8b6f3', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Approval', 'create', NULL, '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c6-73d2-927c-78182b7a3cff', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'hooks', 'Canary', 'create', NULL, '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c6-73d2-927c-7f4312a25017', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'automations', 'onboard', 'create', NULL, '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"51cc6c48-da76-4b8f-8859-7a7510659b07","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c6-73d2-927c-804f0ca64de8', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'tests', 'Limits are capped', 'create', NULL, '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-18c6-73d2-927c-85c865ce8228', '2026-12-18 21:06:13.554+00', 'GATEHOUSE_ADMIN_KEY', 'tool_catalogs', 'other', 'create', NULL, '{"name":"other","url":"http://127.0.0.1:37791","interval_s":300,"enabled":false}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-1fc8-76ac-8e64-4011dfc02536', '2026-12-18 21:06:17.645+00', 'GATEHOUSE_ADMIN_KEY', 'password_links', 'admin@example.org', 'create', NULL, NULL, '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-292c-71a0-8238-2e108e890bd5', '2026-12-18 21:06:20.074+00', 'admin@example.org', 'passwords', 'admin@example.org', 'update', NULL, NULL, '["password"]');
INSERT INTO public.config_changes VALUES ('01a28afa-299d-73f7-b6e4-adae175d00f5', '2026-12-18 21:06:20.175+00', 'GATEHOUSE_ADMIN_KEY', 'keys', 'test', 'create', NULL, '{"id":"01a28afa-2962-714d-8661-567d99ae4abc","name":"test","kind":"agent","hint":"2b0k","user":"agent@example.org","project":"support","role":null,"created_at":"2026-12-18T21:06:20.130Z"}', '[]');
INSERT INTO public.config_changes VALUES ('01a28afa-2dfd-7624-b2a9-1019bbeab8f9', '2026-12-18 21:06:21.245+00', 'automation onboard (run 01a28afa-2d1b-74f2-9dca-1efd652b0b97)', 'users', 'new@example.org', 'create', NULL, '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', '[]');
INSERT INTO public.function_versions VALUES ('no-big-refunds', 1, 'export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })', 'GATEHOUSE_ADMIN_KEY', '2026-12-18 21:06:15.668+00');
INSERT INTO public.installation VALUES (1, 5, '{"audit_retention_days":null,"audit_payloads":true}', 'v1.Ji1stY90sytDbBH4J8FV-1NPB9r1He_DayQW13mff8Vc1gx7xG98g085RjTnF4Cs6bp_TMnZOv3T_L2HyU5wSWVDhr26TtU');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 1, '2026-12-18 21:06:20.396949+00', '2026-12-18 21:07:20.396949+00');
INSERT INTO public.rate_limit_hits VALUES ('p3xHp6ZgqVJjCZAB_1iYAS', 2, '2026-12-18 21:06:20.650917+00', '2026-12-18 21:07:20.650917+00');
INSERT INTO public.resources VALUES ('projects', 'default', '{"name":"default"}', NULL, 0, '2026-12-18 21:06:09.463+00');
INSERT INTO public.resources VALUES ('projects', 'support', '{"name":"support","description":"Support desk"}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('users', 'admin@example.org', '{"id":"admin@example.org","role":"super_admin","status":"active","groups":[],"attributes":{}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('users', 'agent@example.org', '{"id":"agent@example.org","role":"member","status":"active","groups":["support"],"attributes":{"team":"eu","badge":9007199254740993}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('users', 'gone@example.org', '{"id":"gone@example.org","role":"member","status":"suspended","groups":[],"attributes":{}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('oauth_providers', 'own', '{"id":"own","client_id":"fixture","oauth2":{"authorization_request":{"endpoint":"http://127.0.0.1:37791/authorize","params":{"prompt":"consent"}},"token_request":{"endpoint":"http://127.0.0.1:37791/token"},"pkce":{"enabled":true}}}', 'v1.vg58juP9I8A1JgldoP6eD57zMY5C4Hgynjksv3WiAmgFvfoekln87fWtYe02FrxxIccpJ42upqliXPgXQY4i4wOyvkr019pUog', 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('servers', 'demo', '{"name":"demo","builtin":"demo","access":"everyone","timeout_ms":60000,"on_change":"flag","tools":{},"prefix":"demo_"}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('servers', 'hr', '{"name":"hr","url":"http://127.0.0.1:37791/mcp","headers":{"Authorization":null},"secrets":{"TOKEN":null},"access":"granted","timeout_ms":60000,"on_change":"quarantine","tools":{"remove":{"classification":"DANGEROUS"},"personal":{"auth":{"provider":"own","scopes":["read"]}}},"prefix":"hr_"}', 'v1.nCUrfxK_NsAzPFSLoPA5GK4JVABDBqo69ELIbUsr_1oa85YGFDIuiE1R3aINA04ixAtNhFbh_0GbDJi9KqcZcEh0tycOkllwtbHzApA0u3k6MQhDKoDdTiSKi4uaM-M527RVOJ1I8lr1mcsaFXBN18M3Vm_ni7LEcnpKV5VO9duS', 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('grants', 'Support reads HR', '{"name":"Support reads HR","group":"support","server":"hr","expires_at":null}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('functions', 'no-big-refunds', '{"name":"no-big-refunds","source":"export default ({ input }) => ({ deny: input.amount > 500, reason: ''Too much'' })","timeout_ms":60000,"allowed_hosts":[],"version":1}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('extensions', 'dlp', '{"name":"dlp","project":null,"endpoints":{"pre":"http://127.0.0.1:37791/pre"},"auth":{"type":"bearer"},"timeout_ms":5000,"retries":0,"cache_ttl_s":60,"inputs_override":"replace"}', 'v1.IwPOftdJninUsU6xHozwb80xG0nFdfgZZa2oM2Y8fs0BEofU0DD5FD5KYINd0_-X_cq_ptBWM7R9HedEvXMk0TzCzAI89ar2FLQ', 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Fields', '{"name":"Fields","event":"post_tool_use","pattern":"pii_field_redaction","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["ssn"],"placeholder":"[REDACTED]"}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Cards', '{"name":"Cards","event":"post_tool_use","pattern":"credit_card_blocking","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"after","failure_mode":"closed","timeout_ms":null,"options":{}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Scope', '{"name":"Scope","event":"pre_tool_use","pattern":"query_scope_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"fields":["limit","page_size","count","max_results"],"max":50}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Files', '{"name":"Files","event":"pre_tool_use","pattern":"sensitive_file_guard","priority":100,"enabled":true,"mode":"enforce","project":"support","phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"patterns":[".env",".env.*",".envrc","*.pem","*.key","*.p12","*.pfx","*.jks","*.ppk","id_rsa","id_dsa","id_ecdsa","id_ed25519",".ssh/",".aws/",".kube/",".gnupg/",".azure/",".config/gcloud/",".docker/config.json",".npmrc",".netrc",".pypirc",".pgpass",".git-credentials",".htpasswd","etc/shadow"]}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'PII', '{"name":"PII","event":"pre_tool_use","pattern":"pii_detection","priority":100,"enabled":true,"mode":"shadow","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"mode":"block","types":["email"],"custom_patterns":[]}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Limit', '{"name":"Limit","event":"pre_tool_use","pattern":"rate_limit","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"max_calls":1000,"window_s":60,"per":"user"}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Refunds', '{"name":"Refunds","event":"pre_tool_use","function":"no-big-refunds","filter":"ctx.toolkit == \"hr\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'DLP', '{"name":"DLP","event":"pre_tool_use","extension":"dlp","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"open","timeout_ms":null}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Hours', '{"name":"Hours","event":"pre_tool_use","pattern":"write_authorization","filter":"ctx.toolkit == \"demo\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"blocked_classifications":["WRITE","DESTRUCTIVE","DANGEROUS"],"business_hours":{"timezone":"Europe/London","start":"22:00","end":"06:00","days":["mon","fri"]}}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Rules', '{"name":"Rules","event":"access","pattern":"rules","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"default_action":"allow","rules":[{"toolkit":"demo","tool":"delete_*","action":"deny"}]}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Approval', '{"name":"Approval","event":"pre_tool_use","pattern":"require_approval","filter":"ctx.classification == \"DANGEROUS\"","priority":100,"enabled":true,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"wait_s":0,"expires_s":3600}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('hooks', 'Canary', '{"name":"Canary","event":"pre_tool_use","pattern":"experiment","priority":100,"enabled":false,"mode":"enforce","project":null,"phase":"before","failure_mode":"closed","timeout_ms":null,"options":{"variants":[{"name":"old","weight":90,"server":"hr"},{"name":"new","weight":10,"server":"demo"}],"include":[],"exclude":[]}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('automations', 'onboard', '{"name":"onboard","published":true,"trigger":{"type":"webhook","enabled":true,"auth":"hmac","allowed_cidrs":["127.0.0.0/8"],"listener_id":"51cc6c48-da76-4b8f-8859-7a7510659b07","secret_generated":false},"steps":[{"id":"add","type":"upsert_user","user":"{{ ctx.trigger.email }}"},{"id":"pause","type":"wait","seconds":31536000}],"version":1}', 'v1.ebrnHQIZ90AvztmkHtHVJcbONpq5CdB4X4g23xAJ9sZVhx6HQcRCe7Z7gjmJ6Rs6nU_lv7WqfX-6jv29IAOeM29LYKZZIrVvXRkSMnk', 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('tests', 'Limits are capped', '{"name":"Limits are capped","tool":"demo_search_tickets","user":"agent@example.org","project":"default","input":{"query":"x","limit":900},"expect":{"outcome":"MUTATED"}}', NULL, 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('tool_catalogs', 'other', '{"name":"other","url":"http://127.0.0.1:37791","interval_s":300,"enabled":false}', 'v1.FwLa98San9XoVJ3ojwbI6_wgUWp8XHx1EyHC-hjYOOvPn09N460JpuJ-T4Lh39SgJFdnfCCR9h-l-YOgR389FLY', 1, '2026-12-18 21:06:13.554+00');
INSERT INTO public.resources VALUES ('users', 'new@example.org', '{"id":"new@example.org","role":"member","status":"active","groups":[],"attributes":{}}', NULL, 5, '2026-12-18 21:06:21.245+00');
INSERT INTO public.server_listings VALUES ('hr', 'sBwV2qWn2_oiYwqhBhoOunDf0zW8itZQnjP9ZxVqpd4', '{"version":"1.2.3","capabilities":{"tools":{"listChanged":true},"logging":{}},"tools":[{"name":"lookup","description":"The lookup tool","inputSchema":{"type":"object"}},{"name":"remove","description":"The remove tool","inputSchema":{"type":"object"}},{"name":"personal","description":"The personal tool","inputSchema":{"type":"object"}}],"prompts":[],"resources":[],"templates":[],"warnings":[],"personal":[],"pins":[]}');
INSERT INTO public.tool_calls VALUES ('01a28afa-2a18-7344-ae7f-3c03be319ac3', '2026-12-18 21:06:20.312+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a28afa-2962-714d-8661-567d99ae4abc', NULL, 'MUTATED', NULL, 278.86, '{"limit":50,"note":"a\u0000é","id":9007199254740993}', 'changed', '{"content":[{"type":"text","text":"{\"limit\":50,\"note\":\"a\\u0000é\",\"id\":9007199254740992,\"ssn\":\"[REDACTED]\"}"}]}', 'changed', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.109},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":75.997},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.291},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":51.484,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"MUTATED","shadow":false,"reason":"Capped at 50","changed":["/limit"],"duration_ms":0.102},{"name":"Files","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.459},{"name":"Fields","event":"post_tool_use","status":"MUTATED","shadow":false,"reason":"Redacted listed fields","changed":["/ssn"],"duration_ms":2.256},{"name":"Cards","event":"post_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":3.051}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,MUTATED,MUTATED:Scope,ALLOWED:Files,MUTATED:Fields,ALLOWED:Cards}');
INSERT INTO public.tool_calls VALUES ('01a28afa-2b58-7219-b605-68e22680d422', '2026-12-18 21:06:20.632+00', 'agent@example.org', 'support', 'hr_lookup', 'hr', 'WRITE', 'mcp', 'tools/call', '01a28afa-2962-714d-8661-567d99ae4abc', NULL, 'DENIED', 'The call names a sensitive file or folder (.env)', 28.09, '{"path":".env"}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.109},{"name":"Limit","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":21.445},{"name":"PII","event":"pre_tool_use","status":"ALLOWED","shadow":true,"reason":"","changed":[],"duration_ms":0.098},{"name":"Refunds","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"Too much","changed":[],"duration_ms":5.816,"function_version":1},{"name":"Scope","event":"pre_tool_use","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.024},{"name":"Files","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"The call names a sensitive file or folder (.env)","changed":[],"duration_ms":0.276}]', '{ALLOWED,ALLOWED:Rules,ALLOWED:Limit,ALLOWED:PII,ALLOWED:Refunds,ALLOWED:Scope,DENIED,DENIED:Files}');
INSERT INTO public.tool_calls VALUES ('01a28afa-2ba4-7730-a0fd-2b7b6795cc22', '2026-12-18 21:06:20.708+00', 'agent@example.org', 'support', 'hr_remove', 'hr', 'DANGEROUS', 'mcp', 'tools/call', '01a28afa-2962-714d-8661-567d99ae4abc', NULL, 'DENIED', 'Approval is pending (request 01a28afa-2bc9-7667-af3e-4e3fa7231485). A person must review this call. Try again later with exactly the same input', 118.77, '{}', 'whole', NULL, 'omitted', '[{"name":"Rules","event":"access","status":"ALLOWED","shadow":false,"reason":"","changed":[],"duration_ms":0.109},{"name":"Approval","event":"pre_tool_use","status":"DENIED","shadow":false,"reason":"Approval is pending (request 01a28afa-2bc9-7667-af3e-4e3fa7231485). A person must review this call. Try again later with exactly the same input","changed":[],"duration_ms":118.337,"approval_id":"01a28afa-2bc9-7667-af3e-4e3fa7231485"}]', '{ALLOWED,ALLOWED:Rules,DENIED,DENIED:Approval}');
INSERT INTO public.webhook_deliveries VALUES ('01a28afa-2d1b-74f2-9dca-1ad44203d616', '2026-12-18 21:06:21.086+00', 'onboard', '51cc6c48-da76-4b8f-8859-7a7510659b07', 'd1237780-d6bf-48e6-a820-9dfacb3dc668', 'd1237780-d6bf-48e6-a820-9dfacb3dc668', 'sender', '127.0.0.1', 'accepted', 200, NULL, NULL, '01a28afa-2d1b-74f2-9dca-1efd652b0b97', '{"email":"new@example.org"}');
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
