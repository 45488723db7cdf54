"use strict";
// The controls for what happens in front of the camera: scene, light and the snapshot button.
/* exported StageControls */

class StageControls {
  #choice = byId("scene-choice", HTMLSelectElement);
  #file = byId("scene-file", HTMLInputElement);
  #light = {
    level: byId("light-level", HTMLInputElement),
    temperature: byId("light-temperature", HTMLInputElement),
    flicker: byId("light-flicker", HTMLSelectElement),
  };
  #cuts = 0;
  #lightShown = "";

  /** @param {PostEntry} post */
  constructor(post) {
    const errors = byId("scene-error", HTMLElement);
    byId("snapshot", HTMLElement).onclick = () => post({ button: "press", for: "200ms" }, errors);
    this.#choice.onchange = () => this.#showFileInput();
    byId("scene-form", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      const fade = byId("scene-fade", HTMLInputElement).value.trim();
      post({ scene: this.#choice.value || this.#file.value, fade: fade || undefined }, errors);
    };
    for (const [key, input] of Object.entries(this.#light)) {
      input.oninput = () => this.#labelSliders(Number(this.#light.level.value));
      input.onchange = () => post({ light: { [key]: Number(input.value) } }, errors);
    }
  }

  /** @param {Listed[]} patterns */
  reset(patterns) {
    this.#cuts = 0;
    this.#lightShown = "";
    this.#choice.replaceChildren(
      ...patterns.map(({ name, summary }) => make("option", { value: name, title: summary }, name)),
      make("option", { value: "" }, "A file…"));
  }

  /** Only a change at the camera moves a control, so that none jumps under the user's hand.
   * @param {Camera} camera */
  update({ scene, light }) {
    if (scene.cuts !== this.#cuts) {
      this.#cuts = scene.cuts;
      const isFile = scene.source.includes("/") || scene.source.includes(".");
      this.#choice.value = isFile ? "" : scene.source;
      this.#file.value = isFile ? scene.source : this.#file.value;
      this.#showFileInput();
    }
    if (JSON.stringify(light) !== this.#lightShown) {
      this.#lightShown = JSON.stringify(light);
      this.#light.level.value = String(light.level);
      this.#light.temperature.value = String(light.temperature);
      this.#light.flicker.value = String(light.flicker);
      this.#labelSliders(light.level);
    }
  }

  #showFileInput() {
    byId("scene-file-label", HTMLElement).hidden = this.#choice.value !== "";
  }

  /** @param {number} level It can be beyond the slider's end. */
  #labelSliders(level) {
    setText(byId("light-level-text", HTMLElement), `${Math.round(100 * level)}%`);
    setText(byId("light-temperature-text", HTMLElement), `${this.#light.temperature.value} K`);
  }
}
