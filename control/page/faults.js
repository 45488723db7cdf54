"use strict";
// A form for each fault of the catalogue, and the faults that are active.
/* exported FaultControls */

class FaultControls {
  #form = byId("fault-form", HTMLFormElement);
  #choice = byId("fault-choice", HTMLSelectElement);
  #errors = byId("fault-error", HTMLElement);
  #done = byId("fault-done", HTMLElement);
  /** @type {FaultType[]} */
  #types = [];
  /** @type {Map<string, HTMLElement>} */
  #activeRows = new Map();

  /** @param {PostEntry} post */
  constructor(post) {
    this.post = post;
    this.#choice.onchange = () => this.#showForm();
    this.#form.oninput = () => this.#showEntry();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      this.#post(this.#entry(), `Injected ${this.#choice.value}.`);
    };
    byId("clear-all", HTMLElement).onclick = () => this.#post({ clear: "all" }, "Cleared all faults.");
  }

  /** A fault may be over before the page can list it, so it says what was done.
   * @param {object} entry @param {string} done */
  async #post(entry, done) {
    setText(this.#done, "");
    if (await this.post(entry, this.#errors)) {
      setText(this.#done, done);
    }
  }

  /** @param {FaultType[]} catalogue @param {Camera} camera */
  reset(catalogue, camera) {
    setText(this.#done, "");
    const before = this.#choice.value;
    this.#types = catalogue.filter(({ bridges }) => bridges.includes(camera.bridge));
    const seams = new Set(this.#types.map(({ seam }) => seam));
    this.#choice.replaceChildren(...[...seams].map((label) => make("optgroup", { label },
      ...this.#types.filter(({ seam }) => seam === label)
        .map(({ name }) => make("option", { selected: name === before }, name)))));
    // What the user has typed stays, if this camera has the fault too.
    if (this.#choice.value !== before) {
      this.#showForm();
    }
  }

  /** @param {Camera} camera */
  update({ active_faults }) {
    /** @type {Map<string, number>} */
    const totals = new Map();
    active_faults.forEach(({ fault, strikes }) => totals.set(fault, strikes + (totals.get(fault) ?? 0)));
    setChildren(byId("active-faults", HTMLElement), [...totals].map(([name, strikes]) => {
      const row = this.#activeRows.get(name) ?? this.#activeRow(name);
      setText(row.children[1], strikes > 0 ? counted(strikes, "strike") : "no strike yet");
      return row;
    }));
  }

  /** @param {string} name */
  #activeRow(name) {
    const onclick = () => {
      this.#post({ clear: name }, `Cleared ${name}.`);
      this.#choice.focus();  // the button is about to go
    };
    const row = make("li", {}, make("b", {}, name), make("span"),
      make("button", { type: "button", ariaLabel: `Clear ${name}`, onclick }, "Clear"));
    this.#activeRows.set(name, row);
    return row;
  }

  get #type() {
    return /** @type {FaultType} */ (this.#types.find(({ name }) => name === this.#choice.value));
  }

  #showForm() {
    const type = this.#type;
    /** @param {string} name @param {string} placeholder @param {string} title */
    const limit = (name, placeholder, title) =>
      make("label", { title }, name, make("input", { name, placeholder, autocomplete: "off" }));
    setText(byId("fault-summary", HTMLElement), type.summary);
    setText(this.#errors, "");
    setText(this.#done, "");
    byId("fault-fields", HTMLElement).replaceChildren(
      ...type.parameters.map((parameter) => make("label", { className: "parameter" },
        make("span", {}, parameter.name), FaultControls.#input(parameter), make("small", {}, parameter.summary))),
      limit("count", String(type.default_count || "no limit"), `How many ${type.unit} it strikes`),
      limit("for", "no limit", "How long it lasts, such as 500ms"),
      limit("probability", "1", "That it strikes at each chance, from 0 to 1"));
    this.#showEntry();
  }

  /** @param {FaultParameter} parameter @returns {HTMLElement} */
  static #input({ name, type, choices, default: fallback, min, max }) {
    const options = type === "flag" ? ["true", "false"] : choices;
    if (options) {
      // Left at its default, it stays out of the entry.
      return make("select", { name },
        make("option", { value: "" }, fallback ?? "not set"),
        ...options.filter((option) => option !== fallback).map((option) => make("option", {}, option)));
    }
    const example = type === "integer" ? `${min} to ${max}` : type.endsWith("register") ? "address or name" : type;
    return make("input", { name, placeholder: fallback ?? example, autocomplete: "off" });
  }

  /** Values stay text, which the server reads as it would in a scenario. */
  #entry() {
    /** @type {Record<string, string | string[]>} */
    const entry = { fault: this.#choice.value };
    new FormData(this.#form).forEach((value, name) => {
      const text = String(value).trim();
      const isList = this.#type.parameters.some((one) => one.name === name && one.type === "bytes");
      if (text !== "") {
        entry[name] = isList ? text.split(/[\s,[\]]+/).filter(Boolean) : text;
      }
    });
    return entry;
  }

  /** As YAML. A scenario's entry needs an `at`, which a live one does not. */
  #showEntry() {
    /** @param {string} text */
    const scalar = (text) => (/^\w([\w .+-]*\w)?$/.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text));
    const pairs = Object.entries({ at: "attach", ...this.#entry() })
      .map(([key, value]) => `${key}: ${Array.isArray(value) ? `[${value.map(scalar).join(", ")}]` : scalar(value)}`);
    setText(byId("fault-entry", HTMLElement), `{${pairs.join(", ")}}`);
  }
}
