// Keeps the player equal to its host's settings: the step, the horizon and the edition of the trace.
import { Run } from "./run.js";

const REPORT_INTERVAL = 200; // milliseconds between the steps that Python hears of during play

async function firstFrame(source) {
  const run = await Run.open(source);
  return run.frame(source.isLive ? run.last : run.origin + source.step);
}

/** `step` is what the settings said when the player was opened. */
export function share(player, settings, step, signal) {
  let [shared, timer, isAdopting, onNewer] = [step, null, false, null];
  const newest = () => settings.get("source") ?? player.run.source;
  // A step means something else in another edition.
  const isInStep = () => newest() === player.run.source && !player.run.source.isLive;

  function report() {
    timer = null;
    const own = player.step - player.run.origin;
    if (shared !== own && isInStep()) settings.set("step", (shared = own));
  }

  function obey() {
    if (!isInStep()) return;
    const { origin } = player.run;
    player.horizon = horizonOf(player.run, settings);
    if (settings.get("step") !== shared) player.jump(origin + (shared = settings.get("step")));
    else player.show(player.step);
  }

  async function adoptNewest() {
    if (isAdopting) return; // editions that come meanwhile are skipped, but for the last
    isAdopting = true;
    const isWanted = (source) => !(source.isLive && player.isHeld) && !signal.aborted;
    try {
      for (let source; (source = newest()) !== player.run.source && isWanted(source); ) {
        const opening = firstFrame(source);
        // The kernel does not answer for an edition that it has replaced.
        const replaced = new Promise((resolve) => (onNewer = resolve));
        const frame = await (source.isLive ? opening : Promise.race([opening, replaced]));
        if (!frame || !isWanted(source)) continue;
        const { run } = frame;
        shared = frame.step - run.origin;
        player.adopt(frame, horizonOf(run, settings));
      }
      obey();
    } catch (error) {
      player.update({ notice: `The trace could not be updated: ${error.message}` });
    } finally {
      isAdopting = false;
    }
  }

  player.addEventListener("change", () => {
    if (player.isPlaying) timer ??= setTimeout(report, REPORT_INTERVAL);
    else report();
  });
  settings.watch("horizon", obey);
  settings.watch("step", (value) => value !== shared && obey());
  settings.watch("source", () => {
    onNewer?.();
    adoptNewest();
  });
  signal.addEventListener("abort", () => player.update({ isPlaying: false }));
  adoptNewest();
}

export function horizonOf(run, settings) {
  return settings.get("horizon") === null ? null : run.origin + settings.get("horizon");
}
