// The two places where a view runs. Both give it a source of resources and settings that it can share.
import { el } from "./dom.js";
import { changedSource, kernelLine, kernelSource, pageSource } from "./source.js";
import { Stage } from "./stage.js";

const PATIENCE = 2000; // milliseconds before the kernel's silence is mentioned

/** For a trace so large that not even its first step came with the widget. */
function showStandIn(stage, picture) {
  stage.say(
    "This trace is too large to travel with the page, so it cannot be played until its kernel answers. " +
      "If this page has none, run the notebook again; to_html writes a page that needs no kernel.",
  );
  const src = URL.createObjectURL(new Blob([picture], { type: "image/png" }));
  stage.signal.addEventListener("abort", () => URL.revokeObjectURL(src));
  stage.element.append(el("img.stand-in", { src, alt: "The search tree, as a still picture" }));
}

async function start(mount, element, source, settings, signal) {
  const stage = new Stage(element, signal, "Maple explorer");
  stage.setTheme(settings.get("theme"));
  settings.watch("theme", (theme) => stage.setTheme(theme));
  stage.say("Loading the trace…");
  if (source.picture?.byteLength)
    setTimeout(() => stage.painters.length || showStandIn(stage, source.picture), PATIENCE);
  try {
    await mount(stage, source, settings);
  } catch (error) {
    stage.say(`The trace could not be shown: ${error.message}`);
    throw error;
  }
}

/** Shows a view in an element of a page without Python. Setting the settings that it returns moves the view. */
export function openIn(element, mount, values, source = pageSource) {
  const watchers = {};
  const settings = {
    get: (name) => values[name],
    set(name, value) {
      values[name] = value;
      for (const react of watchers[name] ?? []) react(value);
    },
    watch: (name, react) => (watchers[name] ??= []).push(react),
  };
  start(mount, element, source, settings, new AbortController().signal);
  return settings;
}

/** A widget's traits as settings. Its "source" is that of the newest edition of its trace. */
function widgetSettings(model, signal) {
  const line = kernelLine(model, signal);
  let [key, newest] = [null, null];
  function source() {
    const [opening, changes] = [model.get("_opening"), model.get("_changes")];
    if (key?.edition !== opening.edition) newest = key = kernelSource(line, opening, signal);
    if (changes?.base === key.edition && changes.edition > newest.edition)
      newest = changedSource(key, changes);
    return newest;
  }
  const get = (name) => (name === "source" ? source() : model.get(name));
  return {
    get,
    set(name, value) {
      if (signal.aborted || model.get(name) === value) return;
      model.set(name, value);
      model.save_changes();
    },
    watch(name, react) {
      const listener = () => signal.aborted || react(get(name));
      for (const trait of name === "source" ? ["_opening", "_changes"] : [name]) {
        model.on(`change:${trait}`, listener);
        signal.addEventListener("abort", () => model.off(`change:${trait}`, listener));
      }
    },
  };
}

/** The module that anywidget loads. The view starts afresh when Python gives the widget another trace. */
export function asWidget(mount) {
  function render({ model, el: element }) {
    let [life, series] = [null, null];
    function open() {
      if (series === model.get("_opening").series) return;
      series = model.get("_opening").series;
      life?.abort();
      const { signal } = (life = new AbortController());
      const settings = widgetSettings(model, signal);
      start(mount, element, settings.get("source"), settings, signal);
    }
    model.on("change:_opening", open);
    open();
    return () => life.abort();
  }
  return { render };
}
