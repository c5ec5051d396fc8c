// Follows the station's events, and says at once when they stop.
import { call } from "./api.js";

const SILENCE_MS = 2500;
const RETRY_MS = 1000;

export function follow(onBench, onLost) {
  const source = new EventSource("/api/v1/events");
  let silence = setTimeout(lose, SILENCE_MS);

  source.addEventListener("error", lose);
  source.addEventListener("bench", (event) => {
    clearTimeout(silence);
    silence = setTimeout(lose, SILENCE_MS);
    onBench(JSON.parse(event.data));
  });

  function lose() {
    clearTimeout(silence);
    source.close();
    onLost();
    // A stream does not say why it ended; this call leads to sign-in if the session is over.
    call("GET", "/api/v1/bench").catch(() => {});
    setTimeout(() => follow(onBench, onLost), RETRY_MS);
  }
}
