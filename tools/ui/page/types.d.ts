// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
// The shapes of the API's answers, and of the part of Chart.js that the page uses.

type Value = number | boolean | string;
type Values = Record<string, Value>;

interface Parameter {
  key: string;
  type: "decimal" | "auto_decimal" | "count" | "switch" | "choice";
  help: string;
  default: Value;
  min: number;
  max: number;
  choices: string[];
}

interface Machine {
  hostname: string;
  kernel: string;
  absent: string[];
  others: string[];
}

/** New values that a profile's parameters were seen to take. */
interface Change {
  time: number;
  name: string;
  text: string;
}

interface Profile {
  name: string;
  generation: number;
  state: string;
  default?: boolean;
  max_flows?: number;
  flows?: number;
  params?: Values;
  totals?: Record<string, number>;
}

interface Flow {
  key: string;
  name: string;
  netns: number;
  mptcp_token: number;
  src: string;
  sport: number;
  dst: string;
  dport: number;
  phase: string;
  cwnd: number;
  ssthresh: number;
  w_max: number;
  srtt_us: number;
  bytes_acked: number;
  updated_us: number;
  rate_bps: number | null;
  congestion_events: number;
  timeouts: number;
  undos: number;
  app_limited: boolean;
}

interface Point {
  x: number;
  y: number;
}

interface Dataset {
  label: string;
  data: Point[];
  [style: string]: unknown;
}

interface Scale {
  bottom: number;
  getPixelForValue(value: number): number;
}

declare class Chart {
  static defaults: { font: { family: string; size: number } };
  static getChart(id: string): Chart;
  constructor(canvas: HTMLCanvasElement, config: object);
  ctx: CanvasRenderingContext2D;
  chartArea: { left: number; right: number; top: number; bottom: number };
  data: { datasets: Dataset[] };
  options: {
    layout: { padding: { bottom: number } };
    scales: Record<"x" | "y", { min?: number; max?: number }>;
  };
  scales: Record<"x" | "y", Scale>;
  update(mode: "none"): void;
  destroy(): void;
}
