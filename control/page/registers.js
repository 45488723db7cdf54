"use strict";
// One chip's registers by field name, with changes highlighted.
/* exported RegisterMap */

/** A register or a field on the page. */
class RegisterValue {
  static #highlightMs = 4000;

  element = make("span", { className: "value" });
  #changedAt = -Infinity;
  /** @type {number | null} */
  #value = null;

  /** True if it stands out. @param {string} text @param {number} value @param {number} reset */
  show(text, value, reset) {
    if (this.#value !== null && this.#value !== value) {
      this.#changedAt = performance.now();
    }
    this.#value = value;
    setText(this.element, text);
    const isFresh = performance.now() - this.#changedAt < RegisterValue.#highlightMs;
    this.element.classList.toggle("fresh", isFresh);
    return this.element.classList.toggle("set", value !== reset) || isFresh;
  }
}

class RegisterMap {
  #filter = byId("register-filter", HTMLInputElement);
  #changedOnly = byId("register-changed", HTMLInputElement);
  /** @type {((registers: Register[]) => void)[]} */
  #updates = [];
  /** @type {ListedRegister[]} */
  #listed = [];

  /** @param {string} id */
  constructor(id) {
    this.root = byId(id, HTMLElement);
  }

  /** @param {ListedRegister[]} listed */
  reset(listed) {
    this.#listed = listed;
    this.#updates = [];
    this.root.replaceChildren();
  }

  /** @param {Chip} chip */
  update({ chip, registers }) {
    if (this.#updates.length === 0) {
      const listed = this.#listed.filter((entry) => entry.chip === chip);
      const headings = [chip.toUpperCase(), "Register", "Value", "Fields"];
      this.root.replaceChildren(make("table", {},
        make("thead", {}, make("tr", {}, ...headings.map((text) => make("th", { scope: "col" }, text)))),
        make("tbody", {}, ...listed.map((entry) => this.#row(entry, registers)))));
    }
    this.#updates.forEach((update) => update(registers));
  }

  /** @param {ListedRegister} entry @param {Register[]} registers */
  #row(entry, registers) {
    const first = registers.findIndex(({ address }) => address === entry.address);
    const fields = entry.fields.filter(({ name }) => name in registers[first].fields);
    // A table has its bytes in the place of fields.
    const isTable = entry.count > 1;
    const whole = new RegisterValue();
    const parts = Array.from({ length: isTable ? entry.count : fields.length }, () => new RegisterValue());
    const row = make("tr", { title: entry.summary },
      make("td", {}, hex(entry.address)),
      make("th", { scope: "row" }, entry.name),
      make("td", {}, isTable ? "" : whole.element),
      make("td", {}, ...parts.map((part) => part.element)));
    const words = [hex(entry.address), entry.name, ...fields.map(({ name }) => name)].join(" ").toLowerCase();

    this.#updates.push((now) => {
      const standOut = parts.map((part, index) => {
        const { value, reset, fields: values } = now[first + (isTable ? index : 0)];
        if (isTable) {
          return part.show(hex(value).slice(2), value, reset);
        }
        const { name, high, low } = fields[index];
        return part.show(`${name}=${values[name]}`, values[name], (reset & ((2 << high) - 1)) >> low);
      });
      standOut.push(whole.show(hex(now[first].value), now[first].value, now[first].reset));
      row.hidden = !words.includes(this.#filter.value.trim().toLowerCase()) ||
        (this.#changedOnly.checked && !standOut.includes(true));
    });
    return row;
  }
}
