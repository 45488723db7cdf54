"use strict";
// The rate of one of a camera's counters over the last while.
/* exported Plot */

class Plot {
  static #spanMs = 30000;
  /** Long enough that whole frames do not make the rate jump. */
  static #smoothingMs = { usb: 1500, serial: 6000 };

  /** @type {{wall: number, time: number, count: number, rate: number}[]} */
  #samples = [];
  #figure = make("b");
  #top = make("span");
  #line = Plot.#shape("polyline");
  #area = Plot.#shape("polygon");

  /** @param {string} id @param {string} title @param {string} unit
   * @param {(camera: Camera) => number} count */
  constructor(id, title, unit, count) {
    this.count = count;
    const drawing = Plot.#shape("svg");
    drawing.setAttribute("viewBox", "0 0 100 100");
    drawing.setAttribute("preserveAspectRatio", "none");
    drawing.setAttribute("aria-hidden", "true");
    drawing.append(this.#area, this.#line);
    byId(id, HTMLElement).append(
      make("header", {}, make("h2", {}, title), make("span", { className: "note" }, this.#figure, ` ${unit}`)),
      make("div", { className: "chart" }, drawing, this.#top, make("span", {}, "0")),
      make("p", { className: "axis" }, make("span", {}, `${Plot.#spanMs / 1000} s ago`), make("span", {}, "now")));
  }

  /** @param {string} tag */
  static #shape(tag) {
    return document.createElementNS("http://www.w3.org/2000/svg", tag);
  }

  reset() {
    this.#samples = [];
  }

  /** @param {Camera} camera */
  update(camera) {
    const [wall, time, count] = [performance.now(), camera.time_ms, this.count(camera)];
    this.#samples = this.#samples.filter((sample) => sample.wall > wall - Plot.#spanMs);
    const base = this.#samples.find((sample) => sample.wall > wall - Plot.#smoothingMs[camera.link]) ?? this.#samples.at(-1);
    // The camera's time runs ahead on the fast clock, and stops with the stream.
    const rate = base ? (1000 * (count - base.count)) / Math.max(time - base.time, wall - base.wall, 1) : 0;
    this.#samples.push({ wall, time, count, rate });

    const top = Plot.#roundUp(1.1 * Math.max(1, ...this.#samples.map((sample) => sample.rate)));
    const points = this.#samples.map((sample) =>
      [100 - (100 * (wall - sample.wall)) / Plot.#spanMs, 100 - (100 * sample.rate) / top]);
    this.#line.setAttribute("points", points.join(" "));
    this.#area.setAttribute("points", `${points[0][0]},100 ${points.join(" ")} 100,100`);
    setText(this.#top, String(top));
    setText(this.#figure, rate.toFixed(rate < 100 ? 1 : 0));
  }

  /** @param {number} value */
  static #roundUp(value) {
    const decade = 10 ** Math.floor(Math.log10(value));
    return decade * ([2, 4, 6, 8].find((step) => step * decade >= value) ?? 10);
  }
}
