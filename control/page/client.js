"use strict";
// Talks to the API.
/* exported Client, Poster */

class Refused extends Error {
  /** @param {number} status @param {{error: string, problems?: {message: string}[]}} body */
  constructor(status, body) {
    super(body.problems?.map((problem) => problem.message).join("\n") ?? body.error);
    this.status = status;
  }
}

class Client {
  constructor() {
    // The address bar and the history are no place for the token.
    const given = new URLSearchParams(location.search).get("token");
    if (given !== null) {
      this.token = given.replaceAll(" ", "+");
      history.replaceState(null, "", location.pathname + location.hash);
    }
  }

  get token() {
    return sessionStorage.getItem("token") ?? "";
  }

  set token(token) {
    sessionStorage.setItem("token", token);
  }

  /** @param {string} path @param {Record<string, string>} query */
  #url(path, query = {}) {
    const all = this.token ? { ...query, token: this.token } : query;
    return `api/v1${path}?${new URLSearchParams(all)}`;
  }

  /** @param {string} path @param {RequestInit} options */
  async request(path, options = {}) {
    const response = await fetch(this.#url(path), { signal: AbortSignal.timeout(15000), ...options });
    if (!response.ok) {
      throw new Refused(response.status, await response.json());
    }
    return response;
  }

  /** @param {string} path */
  async get(path) {
    return (await this.request(path)).json();
  }

  /** @param {string} busid @param {object} entry */
  async post(busid, entry) {
    await this.request(`/cameras/${busid}/events`, { method: "POST", body: JSON.stringify(entry) });
  }

  /** @param {string} busid @param {number} after */
  events(busid, after) {
    return new EventSource(this.#url("/events", { camera: busid, after: String(after), strikes: "latest" }));
  }
}

/** Posts the user's entries one after another, so that they take effect in the order of the clicks. */
class Poster {
  static #unanswered = "ovcam did not answer, so this may not have taken effect.";

  #queue = Promise.resolve(false);
  /** Bodies that have no answer yet. @type {Set<string>} */
  #waiting = new Set();
  /** @type {Set<HTMLElement>} */
  #errors = new Set();
  #busid = "";

  /** @param {Client} client */
  constructor(client) {
    this.client = client;
  }

  /** An error is about one camera. @param {string} busid */
  choose(busid) {
    this.#busid = busid;
    this.#errors.forEach((element) => setText(element, ""));
  }

  /** The server answers again, and the page shows what has taken effect. */
  reconnected() {
    [...this.#errors].filter(({ textContent }) => textContent === Poster.#unanswered)
      .forEach((element) => setText(element, ""));
  }

  /** @type {PostEntry} */
  post(entry, errors) {
    const busid = this.#busid;
    const key = JSON.stringify([busid, entry]);
    // A second click on a slow server asks for no second fault.
    if ("fault" in entry && this.#waiting.has(key)) {
      return Promise.resolve(false);
    }
    this.#waiting.add(key);
    this.#errors.add(errors);
    /** @param {string} problem */
    const settle = (problem) => {
      this.#waiting.delete(key);
      if (busid === this.#busid) {
        setText(errors, problem);
      }
      return busid === this.#busid && problem === "";
    };
    this.#queue = this.#queue.then(() => this.client.post(busid, entry)).then(
      () => settle(""),
      (error) => settle(error instanceof Refused ? error.message : Poster.#unanswered));
    return this.#queue;
  }
}
