# A document that release 0.2.0 accepts. Never edit it. UPSTREAM is the origin of a test server on loopback.
version: 1
settings: { audit_retention_days: null, audit_payloads: true }
projects: [{ name: support, description: Support desk }]
users:
  - { id: admin@example.org, role: super_admin }
  - { id: agent@example.org, groups: [support], attributes: { team: eu, badge: 9007199254740993 } }
  - { id: gone@example.org, status: suspended }
oauth_providers:
  - id: own
    client_id: fixture
    client_secret: fixture-client-secret
    oauth2:
      authorization_request: { endpoint: "${env:UPSTREAM}/authorize", params: { prompt: consent } }
      token_request: { endpoint: "${env:UPSTREAM}/token" }
      pkce: { enabled: true }
servers:
  - { name: demo, builtin: demo }
  - name: hr
    url: ${env:UPSTREAM}/mcp
    headers: { Authorization: "Bearer ${secret:TOKEN}" }
    secrets: { TOKEN: fixture-server-token }
    access: granted
    on_change: quarantine
    tools:
      remove: { classification: DANGEROUS }
      personal: { auth: { provider: own, scopes: [read] } }
grants:
  - { name: Support reads HR, group: support, server: hr }
functions:
  - name: no-big-refunds
    source: "export default ({ input }) => ({ deny: input.amount > 500, reason: 'Too much' })"
extensions:
  - name: dlp
    endpoints: { pre: "${env:UPSTREAM}/pre" }
    auth: { type: bearer, token: fixture-extension-token }
hooks:
  - { name: Fields, event: post_tool_use, pattern: pii_field_redaction, options: { fields: [ssn] } }
  - { name: Cards, event: post_tool_use, pattern: credit_card_blocking, phase: after }
  - { name: Scope, event: pre_tool_use, pattern: query_scope_limit, options: { max: 50 } }
  - { name: Files, event: pre_tool_use, pattern: sensitive_file_guard, project: support }
  - { name: PII, event: pre_tool_use, pattern: pii_detection, mode: shadow, options: { mode: block, types: [email] } }
  - { name: Limit, event: pre_tool_use, pattern: rate_limit, options: { max_calls: 1000, window_s: 60, per: user } }
  - { name: Refunds, event: pre_tool_use, function: no-big-refunds, filter: 'ctx.toolkit == "hr"' }
  - { name: DLP, event: pre_tool_use, extension: dlp, failure_mode: open, enabled: false }
  - name: Hours
    event: pre_tool_use
    pattern: write_authorization
    filter: ctx.toolkit == "demo"
    options: { business_hours: { timezone: Europe/London, start: "22:00", end: "06:00", days: [mon, fri] } }
  - name: Rules
    event: access
    pattern: rules
    options: { default_action: allow, rules: [{ toolkit: demo, tool: "delete_*", action: deny }] }
  - name: Approval
    event: pre_tool_use
    pattern: require_approval
    filter: ctx.classification == "DANGEROUS"
    options: { wait_s: 0 }
  - name: Canary
    event: pre_tool_use
    pattern: experiment
    enabled: false
    options: { variants: [{ name: old, weight: 90, server: hr }, { name: new, weight: 10, server: demo }] }
automations:
  - name: onboard
    published: true
    trigger: { type: webhook, auth: hmac, secret: fixture-webhook-secret, allowed_cidrs: [127.0.0.0/8] }
    steps:
      - { id: add, type: upsert_user, user: "{{ ctx.trigger.email }}" }
      - { id: pause, type: wait, seconds: 31536000 }
tests:
  - name: Limits are capped
    tool: demo_search_tickets
    user: agent@example.org
    input: { query: x, limit: 900 }
    expect: { outcome: MUTATED }
tool_catalogs:
  - { name: other, url: "${env:UPSTREAM}", api_key: fixture-catalog-key, enabled: false }
