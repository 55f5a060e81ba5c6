// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The history of the plotted flows. Nothing here touches the page.

/**
 * @typedef {object} Sample  Unknown values are NaN.
 * @property {number} time seconds since 1970, by the server's clock
 * @property {string} phase
 * @property {number} cwnd
 * @property {number} ssthresh
 * @property {number} w_max
 * @property {number} rate_bps
 * @property {number} srtt_ms
 * @property {number} congestion_events since the sample before, as are the next two
 * @property {number} timeouts
 * @property {number} undos
 *
 * @typedef {object} Track  A flow, or the total of an MPTCP connection.
 * @property {string} id the flow's key, or a name for the total
 * @property {boolean} total
 * @property {Flow} flow the latest record; for a total, that of one subflow
 * @property {string} colour the name of a theme colour
 * @property {boolean} closed
 * @property {Sample[]} samples
 * @property {{time: number, flow: Flow}[]} recent records that throughput is measured over
 */

export const MAX_FLOWS = 8;
const NO_SSTHRESH = 0x7fffffff;
export const HISTORY_S = 300;
const RATE_WINDOW_S = 1;
/** A longer silence, as when the tab was hidden, is drawn as a gap. */
const GAP_S = 3;

/**
 * Names the MPTCP connection of a subflow; "" for plain TCP.
 * @param {Flow} flow
 */
export const connectionOf = (flow) => (flow.mptcp_token ? `${flow.netns}-${flow.mptcp_token}` : "");

/** @param {number} time @returns {Sample} */
const blank = (time) => ({
  time,
  phase: "",
  cwnd: NaN,
  ssthresh: NaN,
  w_max: NaN,
  rate_bps: NaN,
  srtt_ms: NaN,
  congestion_events: 0,
  timeouts: 0,
  undos: 0,
});

/**
 * Throughput over about the last second. A record is rewritten only once per round trip, so its
 * own clock times the bytes; but one that has stopped changing belongs to an idle flow.
 * @param {Track["recent"]} recent
 */
function throughput(recent) {
  const first = recent[0];
  const last = recent[recent.length - 1];
  const waited = last.time - first.time;
  if (waited < RATE_WINDOW_S / 2) return NaN;
  const bits = 8 * (last.flow.bytes_acked - first.flow.bytes_acked);
  const elapsed = (last.flow.updated_us - first.flow.updated_us) / 1e6;
  return bits / (elapsed > waited / 2 && elapsed < waited * 2 ? elapsed : waited);
}

/** @param {Track} track @param {Sample} sample */
function append(track, sample) {
  const { samples } = track;
  const last = samples[samples.length - 1];
  if (last && sample.time - last.time > GAP_S) samples.push(blank(last.time));
  samples.push(sample);
  while (samples[0].time < sample.time - HISTORY_S) samples.shift();
}

/** @param {Track} track @param {Flow} flow @param {number} time */
function recordFlow(track, flow, time) {
  const { recent } = track;
  // What happened during a gap has no time to be marked at.
  if (recent.length && time - recent[recent.length - 1].time > GAP_S) recent.length = 0;
  const before = recent.length ? track.flow : flow;
  const window_s = Math.max(RATE_WINDOW_S, (2 * flow.srtt_us) / 1e6);
  recent.push({ time, flow });
  while (recent.length > 2 && recent[1].time <= time - window_s) recent.shift();
  track.flow = flow;
  append(track, {
    time,
    phase: flow.phase,
    cwnd: flow.cwnd,
    ssthresh: flow.ssthresh < NO_SSTHRESH ? flow.ssthresh : NaN,
    w_max: flow.w_max || NaN,
    rate_bps: throughput(recent),
    srtt_ms: flow.srtt_us / 1000 || NaN,
    congestion_events: Math.max(flow.congestion_events - before.congestion_events, 0),
    timeouts: Math.max(flow.timeouts - before.timeouts, 0),
    undos: Math.max(flow.undos - before.undos, 0),
  });
}

export class Recorder {
  /** @type {Track[]} */
  tracks = [];
  /** @type {Track[]} The latest to be dropped, so that unticking by mistake loses nothing. */
  #dropped = [];

  /** @param {string} id */
  track(id) {
    return this.tracks.find((track) => track.id === id);
  }

  /** The tracks of flows that are still open. */
  open() {
    return this.tracks.filter((track) => !track.total && !track.closed);
  }

  /**
   * Starts following a flow, in place of a closed one if need be. False if there is no room.
   * @param {Flow} flow
   */
  add(flow) {
    if (this.track(flow.key)) return true;
    const flows = this.tracks.filter((track) => !track.total);
    if (flows.length === MAX_FLOWS) {
      const closed = flows.find((track) => track.closed);
      if (!closed) return false;
      this.#drop((track) => track === closed);
    }
    let slot = 0;
    while (this.tracks.some((track) => track.colour === `flow-${slot}`)) slot++;
    const connection = connectionOf(flow);
    if (connection && !this.track(`mptcp-${connection}`))
      this.#start(`mptcp-${connection}`, true, flow, "text");
    this.#start(flow.key, false, flow, `flow-${slot}`);
    return true;
  }

  /**
   * Stops following a flow, or the whole MPTCP connection that it is part of.
   * @param {string} id
   */
  remove(id) {
    const flow = this.track(id)?.flow;
    const connection = flow && connectionOf(flow);
    this.#drop((track) => (connection ? connectionOf(track.flow) === connection : track.id === id));
  }

  /**
   * Takes the server's answer for the flows `asked`; one that is missing from it has closed.
   * @param {string[]} asked
   * @param {Flow[]} flows
   * @param {number} time
   */
  record(asked, flows, time) {
    for (const track of this.open().filter(({ id }) => asked.includes(id))) {
      const flow = flows.find(({ key }) => key === track.id);
      if (flow) recordFlow(track, flow, time);
      else track.closed = true;
    }
    for (const total of this.tracks.filter((track) => track.total)) {
      const open = this.open().filter(
        ({ flow }) => connectionOf(flow) === connectionOf(total.flow),
      );
      const parts = open.flatMap(({ samples }) => samples.slice(-1));
      total.closed = !open.length;
      if (!parts.length) continue;
      const rates = parts.map((part) => part.rate_bps).filter(Number.isFinite);
      append(total, {
        ...blank(time),
        cwnd: parts.reduce((sum, part) => sum + part.cwnd, 0),
        rate_bps: rates.length ? rates.reduce((sum, part) => sum + part) : NaN,
      });
    }
  }

  /** A copy that later samples do not change. */
  snapshot() {
    return this.tracks.map((track) => ({ ...track, samples: [...track.samples] }));
  }

  /** @param {string} id @param {boolean} total @param {Flow} flow @param {string} colour */
  #start(id, total, flow, colour) {
    const samples = this.#dropped.find((track) => track.id === id)?.samples ?? [];
    this.tracks.push({ id, total, flow, colour, closed: false, samples, recent: [] });
  }

  /**
   * Removes tracks, and any total left with no subflow.
   * @param {(track: Track) => boolean} unwanted
   */
  #drop(unwanted) {
    const rest = this.tracks.filter((track) => !unwanted(track));
    this.#dropped = [...this.tracks.filter(unwanted), ...this.#dropped].slice(0, 2 * MAX_FLOWS);
    const connections = rest.filter(({ total }) => !total).map(({ flow }) => connectionOf(flow));
    this.tracks = rest.filter(
      ({ total, flow }) => !total || connections.includes(connectionOf(flow)),
    );
  }
}
