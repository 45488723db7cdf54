// What the page reads of the API's JSON. docs/openapi.yaml explains it.

interface Fill { used: number; size: number }
interface ActiveFault { fault: string; seam: string; strikes: number }

interface Camera {
  busid: string;
  link: "usb" | "serial";
  bridge: string;
  attached: boolean;
  plugged_in: boolean;
  streaming: boolean;
  led: boolean;
  time_ms: number;
  frames_sent: number;
  frames_skipped: number;
  bytes_sent: number;
  driver_mistakes: number;
  format: { width: number; height: number; name: string; compressed: boolean; compression_ratio: number };
  memory: Fill;
  fifo: Fill;
  sensor: { name: string; width: number; height: number; frames_per_second: number; exposure_ms: number; gain: number; sensitivity: number };
  scene: { source: string; cuts: number; fade: { from: string; progress: number } | null; failure: string | null };
  light: { level: number; temperature: number; flicker: number };
  host: { bytes_received: number; frames_received: number; frames_discarded: number; discard_reason: string | null };
  active_faults: ActiveFault[];
  hints: { purpose: string; command: string }[];
}

interface Register { address: number; name: string; value: number; reset: number; fields: Record<string, number> }
interface Chip { chip: string; registers: Register[] }

interface Listed { name: string; summary: string }
interface ListedRegister extends Listed {
  chip: string;
  address: number;
  count: number;
  fields: { name: string; high: number; low: number }[];
}
interface FaultParameter extends Listed { type: string; default?: string; choices?: string[]; min?: number; max?: number }
interface FaultType extends Listed {
  seam: string;
  unit: string;
  bridges: string[];
  default_count: number;
  parameters: FaultParameter[];
}

interface TraceLine { time_ms: number; camera: string; kind: string; [key: string]: unknown }

/** Posts a timeline entry to the chosen camera, and shows any refusal in `errors`. True if the camera on the page has taken it. */
type PostEntry = (entry: object, errors: HTMLElement) => Promise<boolean>;
