// A log as a list of things that happened: packets, each with its fate, and notes of other events.

/**
 * A line of the log. xbeesim-log(5) says which keys each kind of event has.
 * @typedef {{
 *   event: string, node?: string, peer?: string, hex?: string, message?: string,
 *   fields?: Record<string, unknown>, reason?: string, text?: string, rule?: string,
 *   [key: string]: any
 * }} Line
 */

/**
 * A line with its `t_us` and `sent_us`, which are kept apart so that equal lines can be shared.
 * @typedef {{t: number, sent?: number, line: Line}} Entry
 */

/**
 * @typedef {object} Packet
 * @property {"packet"} kind
 * @property {number} t
 * @property {string} from
 * @property {string} to a node, an address or "broadcast"
 * @property {Line} line its `tx`; or its `rx`, if the sender's UART is out of sight
 * @property {Entry[]} receptions
 * @property {Entry[]} drops
 * @property {Entry} [status]
 * @property {boolean} isHeartbeat
 * @property {boolean} isRoutine more of what its sender was already sending
 * @property {boolean} isProbe a routine call to an address that has never answered
 */

/**
 * What led to a timeout: the last heartbeat that got through, and those that were sent after it.
 * @typedef {{heard: number, unheard: Packet[]}} Silence
 */

/** @typedef {{kind: "note", t: number, line: Line, silence?: Silence}} Note */
/** @typedef {Packet | Note} Item */
/** @typedef {{name: string, address?: string, role?: string | null, officiates?: boolean}} Actor */

/**
 * What was last seen from one node to another.
 * @typedef {{sent?: Packet, alike: number, latency?: number, beat?: Packet}} Stream
 */

export const BROADCAST = "broadcast";
const RX_WAS_BROADCAST = 0x06;
// How far back a sender's packets are searched for the one that a line is about.
const RECENT_PACKETS = 512;
// A heartbeat is news if it differs from this many equal ones; a stick that never rests is not.
const SETTLED_BEATS = 5;
const SOON_US = 1e6;
const LATENCY_STEP_US = 100_000;

/**
 * @template Key, Value
 * @param {Map<Key, Value>} map
 * @param {Key} key
 * @param {() => Value} create
 */
export function obtain(map, key, create) {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/**
 * "unknown" is a packet still on its way, or one whose receivers are out of sight.
 * @param {Packet} packet
 * @returns {"delivered" | "lost" | "unknown"}
 */
export function fateOf(packet) {
  if (packet.receptions.length) return "delivered";
  if (packet.drops.length || packet.status?.line.status) return "lost";
  return packet.status && packet.to !== BROADCAST ? "delivered" : "unknown";
}

/** @param {Packet} packet */
export function retriesOf(packet) {
  return Number(packet.status?.line.retries ?? 0);
}

/** @param {Packet} packet */
export function wasCorrupted(packet) {
  return packet.receptions.some(({ line }) => line.hex !== packet.line.hex);
}

/** @param {Packet} packet */
export function wasDuplicated({ receptions }) {
  if (receptions.length < 2) return false;
  return new Set(receptions.map(({ line }) => line.node)).size < receptions.length;
}

/** @param {Packet} packet whether more befell it than a retry, which no host can notice */
export function wasHarmed(packet) {
  const failed = packet.drops.length > 0 || Boolean(packet.status?.line.status);
  return failed || wasCorrupted(packet) || wasDuplicated(packet);
}

/** @param {Packet} packet from the sender's UART to the first receiver's, where both were seen */
export function latencyOf(packet) {
  const [first] = packet.receptions;
  return first && packet.line.event === "tx" ? first.t - packet.t : undefined;
}

export class Trace {
  /**
   * @param {Actor[]} actors the scenario's nodes
   * @param {string[]} heartbeats the messages that recur while paired
   */
  constructor(actors, heartbeats) {
    /** @type {Item[]} in order of time */
    this.items = [];
    /** Strangers are added as they speak. */
    this.actors = new Map(actors.map((actor) => [actor.name, actor]));
    /** @type {Map<string, Set<string>>} who has dealt with whom directly */
    this.contacts = new Map();
    /** @type {Map<string, string>} each node's first partner */
    this.partners = new Map();
    this.heartbeats = new Set(heartbeats);
    /** @type {Map<string, Packet[]>} */
    this.recent = new Map();
    /** @type {Map<string, Stream>} */
    this.streams = new Map();
    this.lastActionAt = -Infinity;
  }

  /** @param {Entry} entry the log's next line */
  add(entry) {
    const { event, node, peer } = entry.line;
    // An address that is only ever sent to may be nobody's, and gets no lane.
    const isAddressee = ["tx", "tx_status", "drop", "pair_request"].includes(event);
    this.introduce(node, isAddressee ? undefined : peer);
    if (event === "action") this.lastActionAt = entry.t;
    if (!node || !peer) this.addNote(entry);
    else if (event === "tx") this.addPacket(entry, node, peer);
    else if (event === "rx") this.addReception(entry, node, peer);
    else if (event === "tx_status") this.addStatus(entry, node);
    else if (event === "drop") this.addDrop(entry, node, peer);
    else this.addNote(entry);
  }

  /** @param {number} count of the newest items to keep */
  forgetAllBut(count) {
    this.items.splice(0, Math.max(this.items.length - count, 0));
  }

  /**
   * @private
   * @param {(string | undefined)[]} names
   */
  introduce(...names) {
    for (const name of names) {
      if (name && name !== BROADCAST && !this.actors.has(name)) this.actors.set(name, { name });
    }
  }

  /**
   * @private
   * @param {string} a
   * @param {string} b
   */
  connect(a, b) {
    if (b === BROADCAST) return;
    obtain(this.contacts, a, () => new Set()).add(b);
    obtain(this.contacts, b, () => new Set()).add(a);
  }

  /**
   * @private
   * @param {string} from
   * @param {string} to
   */
  stream(from, to) {
    return obtain(this.streams, `${from} ${to}`, () => /** @type {Stream} */ ({ alike: 0 }));
  }

  /**
   * A timeout is dated at its deadline, which may lie before lines that were logged earlier.
   * @private
   * @param {Item} item
   */
  insert(item) {
    let at = this.items.length;
    while (at > 0 && this.items[at - 1].t > item.t) at--;
    this.items.splice(at, 0, item);
  }

  /**
   * @private
   * @param {Entry} entry
   */
  addNote({ t, line }) {
    const { event, node, peer, reason } = line;
    /** @type {Note} */
    const note = { kind: "note", t, line };
    this.insert(note);
    if (!node || !peer) return;
    this.connect(node, peer);
    if (event === "paired" && !this.partners.has(node)) this.partners.set(node, peer);
    if (event !== "unpaired") return;

    const stream = this.stream(peer, node);
    const last = stream.beat;
    stream.beat = undefined;
    if (!last) return;
    last.isRoutine = false;
    const unheard = this.recent
      .get(peer)
      ?.filter((packet) => packet.isHeartbeat && packet.to === node && packet.t > last.t);
    if (unheard && reason === "timeout") note.silence = { heard: last.receptions[0].t, unheard };
  }

  /**
   * @private
   * @param {Entry} entry
   * @param {string} from
   * @param {string} to
   */
  addPacket({ t, line }, from, to) {
    const stream = this.stream(from, to);
    const previous = stream.sent?.line;
    const isAlike = (previous?.plain ?? previous?.hex) === (line.plain ?? line.hex);
    const isSoon = t - (stream.sent?.t ?? -Infinity) < SOON_US;
    const isHeartbeat = this.heartbeats.has(line.message ?? "");
    // An official's poll, or the answer to one: it recurs slowly, and nobody ordered it.
    const isPoll =
      isAlike &&
      !isSoon &&
      to !== BROADCAST &&
      t - this.lastActionAt > SOON_US &&
      [from, to].some((name) => this.actors.get(name)?.officiates);
    const isRoutine = isHeartbeat
      ? isSoon && previous?.message === line.message && (isAlike || stream.alike < SETTLED_BEATS)
      : isPoll || (isAlike && isSoon && to === BROADCAST);

    /** @type {Packet} */
    const packet = {
      kind: "packet",
      t,
      from,
      to,
      line,
      receptions: [],
      drops: [],
      isHeartbeat,
      isRoutine,
      isProbe: isPoll && !this.actors.has(to),
    };
    stream.alike = isAlike ? stream.alike + 1 : 1;
    stream.sent = packet;
    this.connect(from, to);
    this.insert(packet);
    if (line.event === "tx") {
      const recent = obtain(this.recent, from, () => []);
      if (recent.push(packet) > 2 * RECENT_PACKETS) recent.splice(0, RECENT_PACKETS);
    }
    return packet;
  }

  /**
   * The packet that a line is about. Real radios give no `sent_us`, and a fast port may hand over
   * two packets at once, so `fits` settles what the time does not.
   * @private
   * @param {string} from
   * @param {Entry} entry
   * @param {(packet: Packet) => boolean} fits
   */
  find(from, { t, sent }, fits) {
    const recent = this.recent.get(from) ?? [];
    const earliest = sent ?? t - SOON_US;
    let found;
    for (let at = recent.length - 1; at >= 0 && recent[at].t >= earliest; at--) {
      const packet = recent[at];
      if (sent === undefined && fits(packet)) return packet;
      if (packet.t === sent && (!found || fits(packet))) found = packet;
    }
    return found;
  }

  /**
   * @private
   * @param {Entry} entry
   * @param {string} node
   * @param {string} from
   */
  addReception(entry, node, from) {
    const { hex, options } = entry.line;
    const fits = (/** @type {Packet} */ packet) =>
      packet.line.hex === hex && packet.receptions.every(({ line }) => line.node !== node);
    const packet =
      this.find(from, entry, fits) ??
      this.addPacket(entry, from, options & RX_WAS_BROADCAST ? BROADCAST : node);
    packet.receptions.push(entry);
    if (!packet.isHeartbeat) return;

    const stream = this.stream(from, node);
    const latency = entry.t - packet.t;
    if (Math.abs(latency - (stream.latency ?? latency)) > LATENCY_STEP_US) packet.isRoutine = false;
    stream.latency = latency;
    stream.beat = packet;
  }

  /**
   * @private
   * @param {Entry} entry
   * @param {string} node
   */
  addStatus(entry, node) {
    const fits = (/** @type {Packet} */ packet) =>
      !packet.status && packet.line.frame_id === entry.line.frame_id;
    const packet = this.find(node, entry, fits);
    if (packet) packet.status = entry;
    else if (entry.line.status) this.addNote(entry);
  }

  /**
   * @private
   * @param {Entry} entry
   * @param {string} node
   * @param {string} peer
   */
  addDrop(entry, node, peer) {
    const fits = (/** @type {Packet} */ packet) => packet.line.hex === entry.line.hex;
    // A packet that reached nobody is its sender's loss.
    const packet = this.find(peer, entry, fits) ?? this.find(node, entry, fits);
    if (packet) packet.drops.push(entry);
    else this.addNote(entry);
  }
}
