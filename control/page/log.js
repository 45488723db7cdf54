"use strict";
// The event log, with the driver's mistakes on top.
/* exported Log */

/** @typedef {{id: number, line: TraceLine, text: string, row?: HTMLElement}} Logged */

class Log {
  /** Of each kind, so that a flood of one kind pushes out no other. */
  static #kept = 1000;
  static #shown = 200;
  /** Hidden at first, since they would scroll all else away. */
  static #noisy = { usb: ["frame"], serial: ["register", "sccb"] };
  static #hexKeys = new Set(["address", "value", "index", "id", "sub_address", "data"]);

  #filter = byId("log-filter", HTMLInputElement);
  #pause = byId("log-pause", HTMLInputElement);
  #mistakeCount = byId("mistake-count", HTMLElement);
  /** @type {Map<string, {box: HTMLInputElement, events: Logged[]}>} */
  #kinds = new Map();
  /** @type {EventSource | null} */
  #source = null;
  #lastId = 0;
  #drawnTo = 0;
  #hasGap = false;
  /** The events of each kind when the log was paused. @type {Map<string, Logged[]> | null} */
  #paused = null;

  /** @param {Client} client */
  constructor(client) {
    this.client = client;
    byId("events", HTMLElement).addEventListener("input", () => this.#draw());
    this.#mistakeCount.onclick = () => byId("mistakes", HTMLElement).focus();
  }

  /** @param {Camera} camera */
  reset(camera) {
    this.disconnect();
    this.#lastId = this.#drawnTo = 0;
    this.#hasGap = this.#pause.checked = false;
    const names = [camera.link, "register", "sccb", "frame", "timeline", "fault", "notice", "mistake"];
    const before = this.#kinds.has(camera.link) ? this.#kinds : new Map();
    this.#kinds = new Map(names.map((name) => {
      const checked = before.get(name)?.box.checked ?? !Log.#noisy[camera.link].includes(name);
      return [name, { box: make("input", { type: "checkbox", value: name, checked }), events: [] }];
    }));
    byId("log-kinds", HTMLElement).replaceChildren(...[...this.#kinds]
      .filter(([name]) => name !== "mistake")
      .map(([name, { box }]) => make("label", {}, box, name)));
    this.#draw();
  }

  disconnect() {
    this.#source?.close();
    this.#source = null;
  }

  /** @param {Camera} camera */
  update(camera) {
    if (!this.#source && !document.hidden) {
      this.#source = this.client.events(camera.busid, this.#lastId);
      this.#source.onmessage = ({ lastEventId, data }) => this.#add(Number(lastEventId), JSON.parse(data));
      this.#source.onerror = () => this.disconnect();
      this.#source.addEventListener("gap", () => {
        this.#hasGap = true;
      });
    }
    this.#mistakeCount.hidden = camera.driver_mistakes === 0;
    setText(this.#mistakeCount, counted(camera.driver_mistakes, "driver mistake"));
    if (this.#drawnTo !== this.#lastId && !this.#pause.checked) {
      this.#draw();
    }
  }

  /** @param {number} id @param {TraceLine} line */
  #add(id, line) {
    this.#lastId = id;
    const events = this.#kinds.get(line.kind)?.events ?? [];
    if (line.phase === "strike") {
      // A fault may strike a thousand times a second. Its latest strike has the count.
      const before = events.findLastIndex((event) => event.line.fault === line.fault && event.line.line === line.line);
      if (events[before]?.line.phase === "strike") {
        events.splice(before, 1);
      }
    }
    if (events.push({ id, line, text: Log.#describe(line) }) > Log.#kept) {
      events.shift();
    }
  }

  /** @param {TraceLine} line */
  static #describe({ time_ms: _time, camera: _camera, kind, ...details }) {
    if (kind === "mistake" || kind === "notice") {
      return `${details.rule}: ${details.message}`;
    }
    if (kind === "register") {
      const { access, chip, address, name, value, fields } = details;
      return `${access} ${chip} ${hex(Number(address))} ${name} = ${hex(Number(value))} (${Log.#pairs(Object(fields))})`;
    }
    // Line 0 only means that the entry was live.
    return Log.#pairs({ ...details, line: details.line || undefined });
  }

  /** @param {Record<string, unknown>} details */
  static #pairs(details) {
    return Object.entries(details).filter(([, value]) => value !== undefined).map(([key, value]) => {
      const text = typeof value === "object" ? JSON.stringify(value) : value;
      return key === "event" ? text : `${key}=${typeof value === "number" && Log.#hexKeys.has(key) ? hex(value) : text}`;
    }).join(" ");
  }

  #draw() {
    if (this.#pause.checked) {
      this.#paused ??= new Map([...this.#kinds].map(([name, { events }]) => [name, [...events]]));
    } else {
      this.#paused = null;
      this.#drawnTo = this.#lastId;
    }
    const words = this.#filter.value.toLowerCase().split(/\s+/);
    /** @param {boolean} mistakes */
    const chosen = (mistakes) => [...this.#kinds]
      .filter(([name, { box }]) => box.checked && (name === "mistake") === mistakes)
      .flatMap(([name, { events }]) => (this.#paused?.get(name) ?? events).filter(({ text }) =>
        mistakes || words.every((word) => `${name} ${text}`.toLowerCase().includes(word))))
      .sort((a, b) => b.id - a.id);
    const [mistakes, events] = [chosen(true), chosen(false)];
    setChildren(byId("mistakes", HTMLElement), mistakes.slice(0, Log.#shown).map(Log.#row));
    setChildren(byId("log", HTMLElement), events.slice(0, Log.#shown).map(Log.#row));
    setText(byId("log-note", HTMLElement), [
      events.length === 0 ? (this.#lastId === 0 ? "Nothing has happened yet." : "No event matches.") : "",
      events.length > Log.#shown ? `The newest ${Log.#shown} of ${events.length} that match.` : "",
      this.#hasGap ? "The server had dropped some older events; --trace keeps all." : "",
    ].join(" ").trim());
  }

  /** @param {Logged} event */
  static #row(event) {
    const { kind, time_ms } = event.line;
    event.row ??= make("li", {},
      make("time", {}, `${(time_ms / 1000).toFixed(3)} s`), make("b", {}, kind), make("span", {}, event.text));
    event.row.dataset.kind = kind;
    return event.row;
  }
}
