// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// Calls to the server.

const TIMEOUT_MS = 5000;
/** A change waits up to a minute for any cubicctl command that is under way. */
const CHANGE_TIMEOUT_MS = 70000;
const token = new URLSearchParams(location.search).get("token") ?? "";

/** A call that failed. Its status is the HTTP one, or 0 if no answer came. */
export class ApiError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Lets an ApiError through and rethrows the rest, which are bugs.
 * @param {unknown} error
 */
export function apiError(error) {
  if (error instanceof ApiError) return error;
  throw error;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {Record<string, string>} query
 * @param {object} [body]
 * @returns {Promise<Answer<any>>}
 */
async function call(method, path, query, body) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), method === "PUT" ? CHANGE_TIMEOUT_MS : TIMEOUT_MS);
  let response, json;
  try {
    response = await fetch(`api/${path}?${new URLSearchParams(query)}`, {
      method,
      headers: { Authorization: `Bearer ${encodeURIComponent(token)}` },
      body: JSON.stringify(body),
      signal: abort.signal,
    });
    json = await response.json();
  } catch {
    throw new ApiError(0, "The server does not answer.");
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new ApiError(response.status, json.error);
  const { headers } = response;
  return {
    json,
    time: Number(headers.get("X-Time")),
    total: Number(headers.get("X-Total-Count")),
    hidden: Number(headers.get("X-Hidden-Count")),
  };
}

/** @returns {Promise<Parameter[]>} */
export const getParameters = async () => (await call("GET", "parameters", {})).json;

/** @returns {Promise<Record<string, Values>>} */
export const getPresets = async () => (await call("GET", "presets", {})).json;

/** @returns {Promise<Machine>} */
export const getMachine = async () => (await call("GET", "machine", {})).json;

/** @returns {Promise<Answer<Profile[]>>} */
export const getProfiles = () => call("GET", "profiles", {});

/** @param {Record<string, string>} query @returns {Promise<Answer<Flow[]>>} */
export const getFlows = (query) => call("GET", "flows", query);

/** @param {number} limit @returns {Promise<Answer<Rule[]>>} */
export const getRules = (limit) => call("GET", "rules", { limit: `${limit}` });

/** @returns {Promise<Answer<Trial[]>>} */
export const getTrials = () => call("GET", "trials", {});

/**
 * Changes parameters, and returns all that are in force afterwards.
 * @param {string} name
 * @param {Values} changes
 * @returns {Promise<Values>}
 */
export const putProfile = async (name, changes) =>
  (await call("PUT", `profiles/${encodeURIComponent(name)}`, {}, changes)).json;

/**
 * The config file section that gives a profile these values.
 * @param {string} name
 * @param {Values} values
 * @returns {Promise<string>}
 */
export const getConfig = async (name, values) =>
  (await call("POST", `config/${encodeURIComponent(name)}`, {}, values)).json;

/**
 * The window over time, as [seconds, segments], for these parameters and for Reno.
 * @param {Record<string, string>} path
 * @param {Values} values
 * @returns {Promise<Record<"cubic" | "reno", [number, number][]>>}
 */
export const getPreview = async (path, values) =>
  (await call("POST", "preview", path, values)).json;

/**
 * Wraps a task so that only one run is in flight. Calls made meanwhile cause one more run, so the
 * last answer shown is always for the latest question, and they wait for it.
 * @param {() => Promise<void>} task
 */
export function coalesce(task) {
  /** @type {Promise<void> | undefined} */
  let running;
  let again = false;
  async function drain() {
    try {
      while (again) {
        again = false;
        await task();
      }
    } finally {
      running = undefined;
    }
  }
  return () => {
    again = true;
    return (running ??= drain());
  };
}
