const webhook = { type: "webhook", enabled: true, auth: "hmac", allowed_cidrs: [] };
const user = "{{ ctx.trigger.email }}";
const hasLeft = 'ctx.trigger.status == "terminated"';

const BLANK = { published: false, trigger: webhook, steps: [] };

/** Starting points. What only the admin knows, such as a tool or a server, is left empty. */
export const TEMPLATES = [
  {
    label: "Offboarding",
    name: "offboarding",
    description: "When HR says that someone left, suspend them, revoke their grants and open a ticket.",
    steps: [
      { id: "suspend", type: "set_user_status", if: hasLeft, user, status: "suspended" },
      { id: "revoke", type: "revoke_access", if: hasLeft, user },
      { id: "ticket", type: "call_tool", if: hasLeft, project: "default", input: {} },
    ],
  },
  {
    label: "Onboarding",
    name: "onboarding",
    description: "When someone is hired, add them to their department's group and grant them a server.",
    steps: [
      {
        id: "add",
        type: "upsert_user",
        user,
        name: "{{ ctx.trigger.name }}",
        add_groups: ["{{ ctx.trigger.department }}"],
      },
      { id: "grant", type: "grant_access", user },
    ],
  },
  {
    label: "Compromised account",
    name: "compromised-account",
    description: "When a security tool raises an alert, lock the account and tell the people on call.",
    steps: [
      { id: "suspend", type: "set_user_status", user, status: "suspended" },
      { id: "revoke", type: "revoke_access", user },
      { id: "alert", type: "http_request", method: "POST", body: { text: `Gatehouse suspended ${user}` } },
    ],
  },
  {
    label: "Temporary access",
    name: "temporary-access",
    description: "When someone asks for access, wait for a reviewer and grant it for an hour.",
    steps: [
      {
        id: "ask",
        type: "approval",
        requester: user,
        message: `${user} asks for an hour of access: {{ ctx.trigger.reason }}`,
      },
      { id: "grant", type: "grant_access", user, duration_s: 3600 },
    ],
  },
];

export function startingValues(template: string | null): object {
  const { label: _label, ...values } = TEMPLATES.find(({ name }) => name === template) ?? { label: "" };
  return { ...BLANK, ...values };
}
