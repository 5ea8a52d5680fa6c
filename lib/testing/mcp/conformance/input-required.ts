import { CLIENT_CAPABILITIES_META_KEY, ProtocolError } from "@modelcontextprotocol/server";
import type { ToolHandler } from "../fixture-server";
import { form, roots, sampling } from "./content";

const name = form("What is your name?", { name: { type: "string" } });
const confirm = form("Please confirm", { ok: { type: "boolean" } });

/** Asks each set of questions in turn, until all of it is answered. With `state`, it checks that this comes back. */
export function inRounds(rounds: Record<string, object>[], state?: string): ToolHandler {
  return (_input, { mcpReq: { inputResponses = {}, requestState } }) => {
    const given = requestState<string>();
    let round = given === undefined ? 0 : rounds.findIndex((_, index) => given === `${state}-${index}`);
    if (round === -1) throw new ProtocolError(-32602, "The request state is not ours");
    if (Object.keys(rounds[round]).every((key) => inputResponses[key])) round++;
    if (round === rounds.length) return `${given ? "state-ok " : ""}${JSON.stringify(inputResponses)}`;
    return {
      resultType: "input_required",
      inputRequests: rounds[round],
      ...(state && { requestState: `${state}-${round}` }),
    };
  };
}

export const inputRequiredTools: Record<string, ToolHandler> = {
  test_input_required_result_elicitation: inRounds([{ user_name: name }]),
  test_input_required_result_sampling: inRounds([{ capital_question: sampling("What is the capital of France?") }]),
  test_input_required_result_list_roots: inRounds([{ client_roots: roots }]),
  test_input_required_result_request_state: inRounds([{ confirm }], "state"),
  test_input_required_result_tampered_state: inRounds([{ confirm }], "sealed"),
  test_input_required_result_multiple_inputs: inRounds(
    [{ user_name: name, greeting: sampling("Greet"), client_roots: roots }],
    "all",
  ),
  test_input_required_result_multi_round: inRounds(
    [{ step1: name }, { step2: form("Colour?", { color: { type: "string" } }) }],
    "step",
  ),
  test_input_required_result_capabilities(input, context) {
    const { elicitation } = context.mcpReq.envelope?.[CLIENT_CAPABILITIES_META_KEY] ?? {};
    return inRounds([{ question: elicitation ? name : sampling("Say anything") }])(input, context);
  },
  test_missing_capability: inRounds([{ question: sampling("Say anything") }]),
  test_streaming_elicitation: inRounds([{ confirm }]),
};
