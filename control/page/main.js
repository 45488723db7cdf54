"use strict";
// Follows the server, through restarts too, and hands the chosen camera to each part of the page.

/** @typedef {{run: string, cameras: Camera[], scenes: Listed[], faults: FaultType[], registers: ListedRegister[]}} Run */

/** @param {Camera} camera @returns {[text: string, tone: string]} */
function statusOf(camera) {
  if (!camera.plugged_in) {
    return ["Unplugged", "bad"];
  }
  if (!camera.attached) {
    return ["No host", ""];
  }
  return camera.streaming ? ["Streaming", "good"] : ["Attached", "warn"];
}

class Inspector {
  static #tickMs = 100;
  /** Registers and the other cameras are fetched at every so many ticks. */
  static #slowTicks = 4;
  /** After this long without an answer, what the page shows is no longer the present. */
  static #patienceMs = 2000;

  #client = new Client();
  #pictures = new Pictures(this.#client);
  #diagram = new Diagram();
  #plots = [
    new Plot("plot-rate", "Frame rate", "frames/s", (camera) => camera.frames_sent),
    new Plot("plot-bandwidth", "Bandwidth", "kB/s", (camera) => camera.host.bytes_received / 1000),
  ];
  #log = new Log(this.#client);
  #bridgeRegisters = new RegisterMap("bridge");
  #sensorRegisters = new RegisterMap("sensor");
  #poster = new Poster(this.#client);
  #scene = new SceneControls((...post) => this.#poster.post(...post));
  #faults = new FaultControls((...post) => this.#poster.post(...post));

  /** @type {Run | null} */
  #run = null;
  /** Of the camera that the page shows. */
  #busid = "";

  constructor() {
    byId("download", HTMLElement).onclick = () => this.#download();
    byId("login", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      this.#client.token = byId("token", HTMLInputElement).value.trim();
    };
    // A double click, or a key that is held, is one order.
    const controls = byId("controls", HTMLElement);
    controls.addEventListener("click", (event) => {
      if (event.detail > 1 && event.target instanceof HTMLButtonElement) {
        event.preventDefault();
        event.stopPropagation();
      }
    }, { capture: true });
    controls.onkeydown = (event) => !(event.repeat && event.key === "Enter");
    new ResizeObserver(() => this.#revealTab()).observe(byId("cameras", HTMLElement));
    // A browser has only six connections to a server for all its tabs.
    document.addEventListener("visibilitychange", () => this.#log.disconnect());
  }

  async follow() {
    for (let tick = 0; ; tick++) {
      try {
        if (!document.hidden || !this.#run) {
          await this.#refresh(tick % Inspector.#slowTicks === 0);
        }
        await pause(Inspector.#tickMs);
      } catch (error) {
        this.#showTrouble(error);
        tick = -1;
        await pause(500);
      }
    }
  }

  /** @param {boolean} all */
  async #refresh(all) {
    const run = all || !this.#run ? await this.#currentRun() : this.#run;
    const named = run.cameras.find(({ busid }) => `#${busid}` === location.hash);
    const chosen = named ?? run.cameras[0];
    byId("unknown-camera", HTMLElement).hidden = Boolean(named) || location.hash === "";
    setText(byId("unknown-camera", HTMLElement), `There is no camera ${location.hash.slice(1)}. This is ${chosen.busid}.`);
    if (chosen.busid !== this.#busid) {
      this.#choose(run, chosen);
    }
    const askedAt = performance.now();
    /** @type {Camera} */
    const camera = await this.#get(`/cameras/${this.#busid}`);
    for (const part of [this.#pictures, this.#diagram, ...this.#plots, this.#log, this.#faults]) {
      part.update(camera);
    }
    this.#scene.update(camera, askedAt);
    if (!byId("offline", HTMLElement).hidden) {
      this.#poster.reconnected();
    }
    this.#showStatus(...statusOf(camera));
    byId("main", HTMLElement).hidden = false;
    byId("offline", HTMLElement).hidden = byId("login", HTMLElement).hidden = true;

    if (all) {
      const { bridge, sensor } = await this.#get(`/cameras/${this.#busid}/registers`);
      this.#bridgeRegisters.update(bridge);
      this.#sensorRegisters.update(sensor);
    }
  }

  /** @param {string} path */
  async #get(path) {
    const alarm = setTimeout(() => this.#showTrouble(null), Inspector.#patienceMs);
    try {
      return await this.#client.get(path);
    } finally {
      clearTimeout(alarm);
    }
  }

  async #currentRun() {
    const { run, scenario } = await this.#get("");
    /** @type {Camera[]} */
    const cameras = await this.#get("/cameras");
    const tabs = byId("cameras", HTMLElement);
    if (!this.#run || run !== this.#run.run) {
      const [scenes, faults, registers] = await Promise.all(
        ["scenes", "faults", "registers"].map((topic) => this.#get(`/list/${topic}`)));
      this.#run = { run, cameras, scenes, faults, registers };
      this.#busid = "";
      setText(byId("scenario", HTMLElement), scenario);
      document.title = `${scenario} · ovcam`;
      tabs.hidden = cameras.length === 1;
      tabs.replaceChildren(...cameras.map(({ busid }) => make("label", {},
        make("input", { type: "radio", name: "camera", value: busid, onclick: () => location.replace(`#${busid}`) }),
        busid)));
    }
    tabs.querySelectorAll("label").forEach((tab, index) => {
      [tab.title, tab.dataset.tone] = statusOf(cameras[index]);
    });
    return this.#run;
  }

  /** @param {Run} run @param {Camera} camera */
  #choose(run, camera) {
    this.#busid = camera.busid;
    byId("cameras", HTMLElement).querySelectorAll("input").forEach((input) => {
      input.checked = input.value === camera.busid;
    });
    this.#revealTab();
    this.#poster.choose(camera.busid);
    this.#pictures.reset();
    this.#diagram.reset(camera);
    this.#plots.forEach((plot) => plot.reset());
    this.#log.reset(camera);
    this.#bridgeRegisters.reset(run.registers);
    this.#sensorRegisters.reset(run.registers);
    this.#scene.reset(run.scenes);
    this.#faults.reset(run.faults, camera);
  }

  #revealTab() {
    const tabs = byId("cameras", HTMLElement);
    const tab = tabs.querySelector(":checked")?.parentElement?.getBoundingClientRect();
    const { left, right } = tabs.getBoundingClientRect();
    if (tab && (tab.left < left || tab.right > right)) {
      tabs.scrollLeft += (tab.left + tab.right - left - right) / 2;
    }
  }

  /** @param {string} text @param {string} tone */
  #showStatus(text, tone) {
    const status = byId("status", HTMLElement);
    setText(status, text);
    status.dataset.tone = tone;
  }

  /** @param {unknown} error Null while a request is still waiting for its answer. */
  #showTrouble(error) {
    const needsToken = error instanceof Refused && error.status === 401;
    const [login, offline] = [byId("login", HTMLElement), byId("offline", HTMLElement)];
    this.#log.disconnect();
    this.#showStatus(needsToken ? "Locked" : error ? "Disconnected" : "No answer", "bad");
    byId("diagram", HTMLElement).classList.remove("flowing");
    byId("cameras", HTMLElement).querySelectorAll("label").forEach((tab) => {
      tab.title = tab.dataset.tone = "";
    });
    offline.hidden = needsToken;
    setText(offline, error instanceof Refused
      ? `ovcam refuses this page: ${error.message}`
      : "ovcam does not answer, so this is how things last were. This page reconnects by itself once it is back.");
    setText(byId("login-error", HTMLElement), this.#client.token ? "That is not this server's token." : "");
    if (needsToken && login.hidden) {
      byId("main", HTMLElement).hidden = true;
      login.hidden = false;
      byId("token", HTMLElement).focus();
    }
  }

  async #download() {
    try {
      const response = await this.#client.request(`/cameras/${this.#busid}/scenario`);
      const href = URL.createObjectURL(await response.blob());
      make("a", { href, download: `replay-${this.#busid}.json` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } catch (error) {
      this.#showTrouble(error);
    }
  }
}

/** The system's theme, until the button chooses one. The browser remembers that choice. */
function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const button = byId("theme", HTMLElement);
  const show = () => {
    const theme = localStorage.getItem("theme") ?? (system.matches ? "dark" : "light");
    document.documentElement.dataset.theme = theme;
    setText(button, theme === "dark" ? "Light theme" : "Dark theme");
    button.onclick = () => {
      localStorage.setItem("theme", theme === "dark" ? "light" : "dark");
      show();
    };
  };
  system.onchange = show;
  show();
}

followTheme();
new Inspector().follow();
