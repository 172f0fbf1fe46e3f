// The daemon's routes, and the shapes of their JSON. xbeesim-console(7) describes both.

/**
 * @typedef {object} NodeStatus
 * @property {string} name
 * @property {string} address
 * @property {string | null} role
 * @property {boolean} officiates
 * @property {string} host
 * @property {boolean} powered
 * @property {string | null} team
 * @property {string | null} partner
 * @property {string | null} state
 * @property {Record<string, string>} states
 * @property {number | null} heard_us
 * @property {string | null} heartbeat
 * @property {Record<string, unknown>} fields
 * @property {Record<string, unknown> | null} with
 * @property {number} violations
 */

/**
 * @typedef {object} Pair
 * @property {[string, string | null]} nodes
 * @property {"paired" | "one-sided" | "requested"} state
 * @property {number} since_us
 * @property {string | null} team
 * @property {string | null} evidence
 * @property {number | null} rssi_dbm
 * @property {number | null} loss
 * @property {number | null} heartbeat_age_us
 */

/**
 * @typedef {object} Outcome
 * @property {"done" | "failed" | "refused" | "pending"} state
 * @property {string} text
 * @property {number} t_us
 * @property {string | null} [action]
 * @property {string | null} [node]
 * @property {string} [to]
 * @property {string[]} [acknowledged]
 * @property {string[]} [missing]
 */

/**
 * @typedef {object} Status
 * @property {string | null} name
 * @property {string | null} protocol
 * @property {number} t_us
 * @property {number | null} timeout_us
 * @property {string} [log_failure]
 * @property {{phase: string | null, goal: string | null, clock_us: number, running: boolean,
 *   length_us: number | null}} match
 * @property {Record<string, string>} states
 * @property {NodeStatus[]} nodes
 * @property {{node: string, kind: string, path: string | null, state: string,
 *   text: string | null}[]} ports
 * @property {Pair[]} pairs
 * @property {{severity: string, node: string | null, rule: string, text: string, count: number,
 *   first_us: number, last_us: number}[]} findings
 * @property {Request[]} conditions
 * @property {Outcome[]} outcomes
 */

/**
 * @typedef {object} Param
 * @property {string} name
 * @property {string} help
 * @property {boolean} required
 * @property {string} kind
 * @property {number} [least]
 * @property {number} [most]
 * @property {string[]} [choices]
 * @property {string[]} [roles]
 * @property {string | number | boolean} [default]
 */

/**
 * @typedef {object} Action
 * @property {string} do
 * @property {string} help
 * @property {boolean} asks_first
 * @property {string | null} node
 * @property {string | null} role
 * @property {boolean} officiates
 * @property {Param[]} params
 */

/**
 * @typedef {{name: string, help: string, kind: string, least?: number, most?: number}} Field
 * @typedef {{name: string, heartbeat: boolean, from: string[], fields: Field[]}} Message
 * @typedef {{messages: Message[], roles: {name: string}[]}} Protocol
 * @typedef {{do: string, [key: string]: unknown}} Request
 */

// A daemon that is stopped or a network that is gone may never say so.
const PATIENCE_MS = 3000;

/** The daemon answered, and would not serve the request. */
export class Refusal extends Error {}

/** @param {string} route */
export function routeAddress(route) {
  const token = new URLSearchParams(location.search).get("token");
  return `/api/${route}${token ? `?${new URLSearchParams({ token })}` : ""}`;
}

/** @param {string} route */
export async function getJson(route) {
  const response = await fetch(routeAddress(route), { signal: AbortSignal.timeout(PATIENCE_MS) });
  const json = await response.json();
  if (!response.ok) throw new Refusal(json.text);
  return json;
}

/**
 * @param {Request} request
 * @returns {Promise<Outcome>} once the action has ended
 */
export async function postAction(request) {
  const response = await fetch(routeAddress("act"), {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(request),
  });
  return response.json();
}
