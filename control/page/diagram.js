"use strict";
// The block diagram, with each block's live state.
/* exported Diagram */

/**
 * @typedef {{figure: string, detail: string, fill?: Fill}} Reading
 * @typedef {{title: string, read: (camera: Camera) => Reading, struckBy?: RegExp, has?: (camera: Camera) => boolean}} Block
 *   `struckBy` is tried on each active fault's "seam/name". `has` leaves out a block that a bridge lacks.
 */

/** @param {{width: number, height: number}} size */
const sizeText = ({ width, height }) => (width > 0 ? `${width}×${height}` : "–");

/** @param {number} bytes */
const kilobytes = (bytes) => `${(bytes / 1000).toFixed(bytes < 100000 ? 1 : 0)} kB`;

/** @param {Fill} fill */
const percentOf = ({ used, size }) => (size > 0 ? Math.round((100 * used) / size) : 0);

/** @type {Block["read"]} */
const readSensor = ({ sensor }) => ({
  figure: `${sensor.frames_per_second.toFixed(1)} fps`,
  detail: `${sensor.name.toUpperCase()}\n${sensor.exposure_ms.toFixed(1)} ms, gain ${sensor.gain.toFixed(1)}`,
});

/** @type {Block["read"]} */
const readWindow = ({ format }) => ({ figure: sizeText(format), detail: format.name });

/** @type {Block["read"]} */
const readMemory = ({ memory, frames_skipped }) => ({
  figure: `${percentOf(memory)}% full`,
  detail: `${Math.round(memory.size / 1024)} KiB\n${frames_skipped} skipped`,
  fill: memory,
});

/** @type {Block["read"]} */
const readBuffer = ({ memory }) => ({ figure: kilobytes(memory.used), detail: `of ${kilobytes(memory.size)}`, fill: memory });

/** @type {Block["read"]} */
const readLine = ({ bytes_sent, fifo }) => ({ figure: kilobytes(bytes_sent), detail: `sent\n${fifo.used} B waiting` });

/** @type {Block["read"]} */
const readCoder = ({ format }) => (format.compressed
  ? { figure: `${format.compression_ratio.toFixed(1)} : 1`, detail: "last frame" }
  : { figure: "Off", detail: "raw data" });

/** @type {Block["read"]} */
const readFifo = ({ fifo, bytes_sent }) => (fifo.size > 0
  ? { figure: `${fifo.used} B`, detail: `of ${fifo.size} B`, fill: fifo }
  : { figure: kilobytes(bytes_sent), detail: "sent" });

/** @type {Block["read"]} */
const readHost = ({ host }) => ({
  figure: counted(host.frames_received, "frame"),
  detail: `${host.frames_discarded} discarded`,
});

/** @type {Block} */
const sensorBlock = { title: "Sensor", read: readSensor, struckBy: /^SCCB\/|\/(sensor-|dead-|vsync-|bad-exposure)/ };

/** From the sensor, through the bridge, to the host. @type {Record<Camera["link"], Block[]>} */
const dataPaths = {
  usb: [
    sensorBlock,
    { title: "Camera I/F", read: readWindow, struckBy: /\/(stuck-register|brown-out)/ },
    { title: "Memory", read: readMemory, struckBy: /\/dram-/, has: ({ memory }) => memory.size > 0 },
    { title: "Compression", read: readCoder, struckBy: /\/(missing-eoi|corrupt-jpeg)/ },
    { title: "Endpoint", read: readFifo, struckBy: /^(frames|packets)\// },
    { title: "USB host", read: readHost, struckBy: /^(control pipe|device)\// },
  ],
  serial: [
    sensorBlock,
    { title: "Down-sampler", read: readWindow, struckBy: /\/(stuck-register|brown-out)/ },
    { title: "JPEG engine", read: readCoder, struckBy: /\/(missing-eoi|corrupt-jpeg)/ },
    { title: "Buffer", read: readBuffer },
    { title: "Serial port", read: readLine, struckBy: /^serial (commands|line)\/|\/(checksum|short)-/ },
    { title: "Host", read: ({ host }) => ({ figure: counted(host.frames_received, "picture"), detail: "" }), struckBy: /^device\// },
  ],
};

class Diagram {
  #root = byId("diagram", HTMLElement);
  #led = make("span", { id: "led", className: "led" });
  /** @type {((camera: Camera) => void)[]} */
  #updates = [];

  /** @param {Camera} camera */
  reset(camera) {
    this.#updates = [];
    const [first, ...rest] = dataPaths[camera.link].filter(({ has }) => has?.(camera) ?? true);
    const last = /** @type {Block} */ (rest.pop());
    this.#root.replaceChildren(
      this.#draw("div", first),
      make("div", { className: "chip" },
        make("p", {}, camera.bridge.toUpperCase(), this.#led),
        make("ol", {}, ...rest.map((block) => this.#draw("li", block)))),
      this.#draw("div", last));
  }

  /** @param {Camera} camera */
  update(camera) {
    this.#root.classList.toggle("flowing", camera.attached && camera.streaming);
    this.#led.classList.toggle("on", camera.led);
    setText(this.#led, camera.led ? "LED on" : "LED off");
    const reason = camera.host.discard_reason;
    setText(byId("clock", HTMLElement),
      `${reason ? `Last discard: ${reason} · ` : ""}Camera time ${(camera.time_ms / 1000).toFixed(1)} s`);
    this.#updates.forEach((update) => update(camera));
  }

  /** @param {"div" | "li"} tag @param {Block} block */
  #draw(tag, { title, read, struckBy }) {
    const [figure, level, detail] = [make("b"), make("div"), make("p")];
    const gauge = make("div", { className: "gauge" }, level);
    const faults = make("p", { className: "faults" });
    const box = make(tag, { className: "block" }, make("h3", {}, title), figure, gauge, detail, faults);
    this.#updates.push((camera) => {
      const reading = read(camera);
      setText(figure, reading.figure);
      setText(detail, reading.detail);
      gauge.hidden = !reading.fill;
      level.style.width = `${reading.fill ? percentOf(reading.fill) : 0}%`;
      const names = new Set(camera.active_faults
        .filter(({ seam, fault, strikes }) => strikes > 0 && struckBy?.test(`${seam}/${fault}`))
        .map(({ fault }) => fault));
      setText(faults, [...names].join("\n"));
      box.classList.toggle("struck", names.size > 0);
    });
    return box;
  }
}
