"use strict";
// The scene beside the picture that the host gets.
/* exported Pictures */

/** A canvas that shows one of a camera's PNG routes. */
class Monitor {
  #shown = "";
  #generation = 0;
  /** Why the server cannot decode the picture, if so. */
  damage = "";

  /** @param {Client} client @param {"scene" | "frame"} name */
  constructor(client, name) {
    this.client = client;
    this.name = name;
    this.canvas = byId(name, HTMLCanvasElement);
  }

  clear() {
    this.#shown = this.damage = "";
    this.#generation++;
    this.canvas.getContext("2d")?.clearRect(0, 0, this.canvas.width, this.canvas.height);
  }

  /** Fetches the picture unless `version` is that of the one it shows.
   * @param {string} busid @param {string} version */
  async refresh(busid, version) {
    if (version === this.#shown) {
      return;
    }
    const generation = this.#generation;
    try {
      const response = await this.client.request(`/cameras/${busid}/${this.name}.png`);
      const bitmap = await createImageBitmap(await response.blob());
      if (generation === this.#generation) {
        Object.assign(this.canvas, { width: bitmap.width, height: bitmap.height });
        this.canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
        [this.#shown, this.damage] = [version, ""];
      }
      bitmap.close();
    } catch (error) {
      // After any other failure, the next round asks again.
      if (error instanceof Refused && error.status === 409 && generation === this.#generation) {
        this.clear();
        [this.#shown, this.damage] = [version, error.message];
      }
    }
  }
}

class Pictures {
  /** @type {Camera | null} */
  #camera = null;
  #hints = "";

  /** @param {Client} client */
  constructor(client) {
    this.scene = new Monitor(client, "scene");
    this.frame = new Monitor(client, "frame");
    this.#follow();
  }

  reset() {
    this.#camera = null;
    this.scene.clear();
    this.frame.clear();
  }

  /** @param {Camera} camera */
  update(camera) {
    this.#camera = camera;
    const { scene, format, host } = camera;
    setText(byId("scene-note", HTMLElement), scene.source.replace(/.*\//, ""));
    setText(byId("scene-failure", HTMLElement), scene.failure ?? "");
    setText(byId("frame-failure", HTMLElement), this.frame.damage);
    setText(byId("frame-note", HTMLElement), host.frames_received === 0 ? "" :
      `${format.width} × ${format.height} · ${format.name}${format.compressed && camera.link === "usb" ? " · compressed" : ""}`);

    const message = Pictures.#whyNoPicture(camera);
    byId("waiting", HTMLElement).hidden = message === "";
    byId("waiting", HTMLElement).classList.toggle("over-picture", host.frames_received > 0);
    setText(byId("waiting-text", HTMLElement), message);
    const hints = camera.attached || !camera.plugged_in ? [] : camera.hints;
    if (this.#hints !== JSON.stringify(hints)) {
      this.#hints = JSON.stringify(hints);
      byId("hints", HTMLElement).replaceChildren(...hints.flatMap(({ purpose, command }) =>
        [make("dt", {}, purpose), make("dd", {}, make("code", {}, command))]));
    }
  }

  /** @param {Camera} camera */
  static #whyNoPicture(camera) {
    if (!camera.plugged_in) {
      return "A fault has unplugged the camera.";
    }
    if (!camera.attached) {
      return "No host is attached. In a terminal:";
    }
    if (camera.host.frames_received === 0) {
      return camera.streaming ? "No whole frame has arrived yet." : "The host has not asked for a picture yet.";
    }
    return camera.streaming || camera.link === "serial" ? "" : "The stream has stopped. This was its last frame.";
  }

  async #follow() {
    for (;;) {
      const started = performance.now();
      const camera = this.#camera;
      if (camera && !document.hidden) {
        await Promise.all([
          this.scene.refresh(camera.busid, `${camera.scene.cuts} ${camera.time_ms}`),
          camera.host.frames_received > 0 && this.frame.refresh(camera.busid, `${camera.host.frames_received}`),
        ]);
      }
      // Resting as long as it worked leaves a busy machine's time to the camera.
      await pause(Math.min(Math.max(performance.now() - started, 30), 1000));
    }
  }
}
